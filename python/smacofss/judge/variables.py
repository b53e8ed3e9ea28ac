"""External variables as arrows on a map."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Floats
from ..engine import SmacofError
from ..external import as_variables
from ..models import refusal
from ..plots.maps import configuration_plot, plane
from ..plots.overlays import draw_arrows
from ..result import Result
from .runs import run_each

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class FittedVariables:
    """For each variable: the unit direction in which it rises fastest, R², and a permutation p."""

    names: list[str]
    directions: Floats
    r2: Floats
    pvalues: Floats
    result: Result = field(repr=False)

    def plot(self, ax: Axes | None = None, *, dim1: int = 0, dim2: int = 1, **choices: Any) -> Axes:
        """The map with an arrow for each variable, as long as its correlation."""
        ax = configuration_plot(
            self.result, ax, dim1=dim1, dim2=dim2, **{"arrows": False, **choices}
        )
        arrows = plane(self.directions, dim1, dim2) * np.sqrt(self.r2)[:, None]
        draw_arrows(ax, plane(self.result.conf, dim1, dim2), arrows, self.names)
        return ax


def _side(result: Result, side: str | None) -> slice:
    if (side is None) != (result.nrow is None) or side not in (None, "rows", "columns"):
        advice = 'give side="rows" or "columns"' if result.nrow else "only unfolding has a side"
        raise refusal(f"fit_variables with side={side!r}", result.model_name, advice)
    return slice(result.nrow, None) if side == "columns" else slice(result.nrow)


def fit_variables(
    result: Result,
    variables: Any,
    permutations: int = 999,
    *,
    side: str | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> FittedVariables:
    """Regress each column of a DataFrame, mapping or array on the map. NaN rows are left out.

    After unfolding, `side` says whether the variables describe the "rows" or the "columns".
    """
    part = _side(result, side)
    labels, conf = result.labels[part] if side else result.labels, result.conf[part]
    given = as_variables(variables, labels, "variables")
    values, names = given.values, given.names

    def regress(k: int, random: np.random.Generator) -> tuple[Floats, float, float]:
        known = np.isfinite(values[:, k])
        if known.sum() <= result.ndim + 1 or not np.ptp(values[known, k]):
            raise SmacofError(f"{names[k]} is constant or has too few values; leave it out")
        x, y = (part - part.mean(axis=0) for part in (conf[known], values[known, k]))
        inverse = np.linalg.pinv(x)

        def explained(column: Floats) -> float:
            return float((column @ x) @ (inverse @ column) / (y @ y))

        r2, slope = explained(y), inverse @ y
        as_high = sum(explained(random.permutation(y)) >= r2 - 1e-12 for _ in range(permutations))
        return slope / (np.linalg.norm(slope) or 1), r2, (1 + as_high) / (1 + permutations)

    fits = run_each("variables", regress, len(names), seed, workers, progress)
    directions, r2, pvalues = map(np.array, zip(*fits, strict=True))
    return FittedVariables(names, directions, r2, pvalues, result)
