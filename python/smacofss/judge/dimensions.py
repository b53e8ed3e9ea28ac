"""Stress against dimensions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Floats
from ..engine import ADVICE, warn
from ..fit import as_data
from ..plots.style import BLUE, prepare
from ..result import Result
from .runs import refit, run_each

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Scree:
    ndims: list[int]
    stress: Floats
    stress1: Floats
    results: list[Result] = field(repr=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        ax = prepare(ax, f"Scree plot: {self.results[0].model}", "Dimensions", "Stress-1", (5.6, 4))
        ax.plot(self.ndims, self.stress1, "o-", color=BLUE, clip_on=False)
        ax.set_xticks(self.ndims)
        ax.set_ylim(bottom=0)
        return ax


def scree(
    data: Any,
    ndims: Iterable[int] | None = None,
    *,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Scree:
    """Fit in each of `ndims` dimensions; by default 1 to 6. `options` are those of `smacof`."""
    data = as_data(data, options)
    chosen = list(range(1, min(7, data.nobj)) if ndims is None else ndims)
    results = run_each(
        "scree",
        lambda k, _: refit(data, {**options, "ndim": chosen[k]}, seed),
        len(chosen),
        seed,
        workers,
        progress,
    )
    for text in dict.fromkeys(text for result in results for text in result.warnings):
        if not ADVICE.match(text):
            where = ", ".join(str(result.ndim) for result in results if text in result.warnings)
            warn(f"with ndim {where}: {text}")
    stress = np.array([result.stress for result in results])
    return Scree(chosen, stress, np.sqrt(stress), results)
