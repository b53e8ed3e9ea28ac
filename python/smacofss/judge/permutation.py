"""Is stress lower than that of data without structure?"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.sources import as_data
from .._types import Floats, Indices
from ..data import Data
from ..fit import run_fit
from ..models import is_robust
from ..plots.style import BLUE, RED, legend, prepare
from ..result import Result
from .runs import first_fit, needs_one_matrix, refit, run_each, warn_once_each
from .shuffling import weights_after_shuffle

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAME_STRESS = 1e-9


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


def _fitted_pairs(data: Data, options: dict[str, Any]) -> Indices:
    """The positions of the pairs that are present, less those between two held objects."""
    weights = data.stored_weights
    present = ~np.isnan(data.stored_delta) & (True if weights is None else weights > 0)
    if options.get("fix") is not None:
        used = run_fit(data, {**options, "itmax": 0, "pairs": "yes", "checkpoint": None}, True)
        i, j = data.stored_objects()
        keys = used.per_pair("iind") * data.nobj + used.per_pair("jind")
        present &= np.isin(i * data.nobj + j, keys)
    return np.flatnonzero(present)


def _tolerance(delta: Floats, result: Result) -> float:
    """Stresses this close are equal. A gross error inflates Σ δ², and so shrinks a robust one."""
    if not is_robust(result.settings):
        return SAME_STRESS
    relative = delta / delta.max()
    usual = relative.clip(max=10 * np.median(relative[relative > 0]))
    return float(SAME_STRESS * (usual @ usual) / (relative @ relative))


def permutation_test(
    data: Any,
    permutations: int = 99,
    *,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> PermutationTest:
    """Fit the data, and then its dissimilarities shuffled among the pairs that are present.

    Weights move with δ as far as they depend on it. An `xinit` would favour the data, so it serves
    for `result` and `stress` alone: the p-value is that of the test without it. Likewise a
    robust loss without a `loss_scale` takes that of each shuffle, as it did that of the data.
    """
    needs_one_matrix("permutation_test", options)
    data = as_data(data, options)
    result = first_fit(data, options, seed)
    observed = result if options.pop("xinit", None) is None else refit(data, options, seed)
    at = _fitted_pairs(data, options)
    if data.stored_weights is not None:
        i, j = (ends[at] for ends in data.stored_objects())
        weights_for = weights_after_shuffle(data.stored_delta[at], data.stored_weights[at], i, j)

    def shuffled(_: int, random: np.random.Generator) -> tuple[float, list[tuple[str, str]]]:
        order = random.permutation(len(at))
        delta, weights = data.stored_delta.copy(), None
        delta[at] = delta[at[order]]
        if data.stored_weights is not None:
            weights = data.stored_weights.copy()
            weights[at] = weights_for(order)
        fit = refit(replace(data, stored_delta=delta, stored_weights=weights), options, seed)
        return fit.stress, fit.coded_warnings()

    fits = run_each("permutations", shuffled, permutations, seed, workers, progress)
    warn_once_each([warnings for _, warnings in fits], "shuffles", result)
    null = np.array([stress for stress, _ in fits])
    as_low = np.count_nonzero(null <= observed.stress + _tolerance(data.stored_delta[at], result))
    return PermutationTest(result.stress, float((1 + as_low) / (1 + permutations)), null, result)
