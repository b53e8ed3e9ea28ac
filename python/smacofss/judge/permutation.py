"""Is stress lower than that of data without structure?"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Floats
from ..fit import as_data
from ..plots.style import BLUE, RED, legend, prepare
from ..result import Result
from .runs import first_fit, refit, run_each

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class PermutationTest:
    """`null` is the stress of each shuffle. `pvalue` counts the data as one of them."""

    stress: float
    pvalue: float
    null: Floats = field(repr=False)
    result: Result = field(repr=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        title = f"Permutation test: {self.result.model}\np = {self.pvalue:.3g}"
        ax = prepare(ax, title, "Stress-1", "Shuffles", (5.6, 4))
        ax.hist(np.sqrt(self.null), bins="auto", color=BLUE)
        line = ax.axvline(self.result.stress1, color=RED)
        ax.margins(y=0.25)
        legend(ax, [line, ax.patches[-1]], ["The data", "Shuffled"], loc="upper center", ncols=2)
        return ax


def permutation_test(
    data: Any,
    permutations: int = 99,
    *,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> PermutationTest:
    """Fit the data, and then its dissimilarities shuffled among the pairs that are present."""
    data = as_data(data, options)
    result = first_fit(data, options, seed)
    weights = data.stored_weights
    present = ~np.isnan(data.stored_delta) & (True if weights is None else weights > 0)

    def shuffled(_: int, random: np.random.Generator) -> float:
        delta = data.stored_delta.copy()
        delta[present] = random.permutation(delta[present])
        return refit(replace(data, stored_delta=delta), options, seed).stress

    null = np.array(run_each("permutations", shuffled, permutations, seed, workers, progress))
    as_low = np.count_nonzero(null <= result.stress + 1e-9)
    return PermutationTest(result.stress, float((1 + as_low) / (1 + permutations)), null, result)
