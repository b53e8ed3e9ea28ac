"""External variables as arrows on a map."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Floats
from ..arrays import as_floats
from ..engine import SmacofError
from ..matching import match, numbered, per_object, row_labels
from ..plots.maps import configuration_plot, plane
from ..plots.style import RED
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
        from ..plots.labels import Labels

        ax = configuration_plot(self.result, ax, dim1=dim1, dim2=dim2, **choices)
        points = plane(self.result.conf, dim1, dim2)
        centre = points.mean(axis=0)
        arrows = plane(self.directions, dim1, dim2) * np.sqrt(self.r2)[:, None]
        tips = centre + 0.8 * np.abs(points - centre).max() * arrows
        for tip in tips:
            ax.annotate(
                "", tip, centre, arrowprops={"arrowstyle": "->", "color": RED, "shrinkA": 0}
            )
        ax.update_datalim(centre + 1.4 * (tips - centre))  # room for the names
        ax.autoscale_view()
        shafts = np.linspace(centre + 0 * tips, tips, 40).reshape(-1, 2)
        Labels(ax, tips, self.names, 2, np.vstack([shafts, points[:1000]]), fontsize=9, color=RED)
        return ax


def _in_map_order(table: Any, result: Result, name: str) -> Floats:
    if isinstance(table, Mapping):
        table = per_object(table, result.labels, name)
    values = np.atleast_1d(as_floats(table, name))
    order = match(result.labels, row_labels(table), len(values), name, once=False)
    return values.reshape(len(values), -1)[order]


def _columns(variables: Any, result: Result) -> tuple[Floats, list[str]]:
    if isinstance(variables, list | tuple) and any(hasattr(v, "to_frame") for v in variables):
        raise SmacofError("variables is a list of Series; give a DataFrame, or a dict of them")
    if isinstance(variables, Mapping) and all(map(np.isscalar, variables.values())):
        return _in_map_order(variables, result, "variables"), numbered(1)
    if isinstance(variables, Mapping):
        names = [str(name) for name in variables]
        columns = [_in_map_order(column, result, str(name)) for name, column in variables.items()]
        return np.column_stack(columns), names
    if hasattr(variables, "to_frame"):
        variables = variables.to_frame()
    values = _in_map_order(variables, result, "variables")
    return values, [str(name) for name in getattr(variables, "columns", numbered(values.shape[1]))]


def fit_variables(
    result: Result,
    variables: Any,
    permutations: int = 999,
    *,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> FittedVariables:
    """Regress each column of a DataFrame, mapping or array on the map. NaN rows are left out."""
    values, names = _columns(variables, result)

    def regress(k: int, random: np.random.Generator) -> tuple[Floats, float, float]:
        known = np.isfinite(values[:, k])
        if known.sum() <= result.ndim + 1 or not np.ptp(values[known, k]):
            raise SmacofError(f"{names[k]} is constant or has too few values; leave it out")
        x, y = (part - part.mean(axis=0) for part in (result.conf[known], values[known, k]))
        inverse = np.linalg.pinv(x)

        def explained(column: Floats) -> float:
            return float((column @ x) @ (inverse @ column) / (y @ y))

        r2, slope = explained(y), inverse @ y
        as_high = sum(explained(random.permutation(y)) >= r2 - 1e-12 for _ in range(permutations))
        return slope / (np.linalg.norm(slope) or 1), r2, (1 + as_high) / (1 + permutations)

    fits = run_each("variables", regress, len(names), seed, workers, progress)
    directions, r2, pvalues = map(np.array, zip(*fits, strict=True))
    return FittedVariables(names, directions, r2, pvalues, result)
