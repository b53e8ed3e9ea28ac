"""Stress against dimensions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Floats
from ..engine import ADVICE, warn
from ..files import count_objects
from ..fit import READING, as_data, as_features, is_path, keeps_features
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
        if any(result.is_sampled for result in self.results):
            errors = [2 * result.stress1_error for result in self.results]
            ax.errorbar(self.ndims, self.stress1, errors, fmt="none", color=BLUE, capsize=5)
            ax.set_ylabel("Stress-1, sampled, ± 2 standard errors")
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
    if not keeps_features(data, options):
        data = as_data(data, options)
    elif not is_path(data):
        data = as_features(data, options)
    if ndims is None:
        reading = {name: options.get(name) for name in READING}
        ndims = range(1, min(7, count_objects(data, reading) if is_path(data) else data.nobj))
    chosen = list(ndims)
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
