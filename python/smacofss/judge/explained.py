"""How much of a map goes with variables and factors, and how often shuffled objects do as well.

All that are known for equally many objects share their shuffles, so that one matrix product tests
thousands, and a p-value does not depend on what else is tested.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._types import Floats, Indices

CELLS = 1 << 21  # in the largest array of a job
MOST_COLUMNS = 1024
TIE = 1e-12


@dataclass(frozen=True, eq=False)
class Test:
    """`r2_after` takes a row for each shuffle, and gives a row of R² for each."""

    r2: Floats
    r2_after: Callable[[Indices], Floats]


def _centred(values: Floats) -> Floats:
    return np.asarray(values - values.mean(axis=0))


def regress(conf: Floats, values: Floats) -> tuple[Floats, Test]:
    """The unit direction in which each column rises fastest, and their test."""
    left, singular, right = np.linalg.svd(_centred(conf), full_matrices=False)
    spanned = singular > 1e-12 * singular[0]
    basis, y = np.ascontiguousarray(left.T[spanned]), _centred(values)
    y /= np.abs(y).max(axis=0)  # or the squares might overflow
    y /= np.linalg.norm(y, axis=0)
    along = basis @ y
    slopes = (along.T / singular[spanned]) @ right[spanned]
    lengths = np.linalg.norm(slopes, axis=1, keepdims=True)

    def r2_after(orders: Indices) -> Floats:
        r2 = np.zeros((len(orders), y.shape[1]))
        for axis in basis:
            r2 += np.square(axis.take(orders) @ y)
        return r2

    return slopes / np.where(lengths > 0, lengths, 1), Test((along**2).sum(axis=0), r2_after)


def fit_centroids(conf: Floats, codes: Indices) -> tuple[Floats, Test]:
    """The centroid of each level, and the test of the share of the scatter that is between them."""
    sizes, grouped = np.bincount(codes), np.argsort(codes, kind="stable")
    starts, axes = np.cumsum(sizes) - sizes, np.ascontiguousarray(_centred(conf).T)
    axes /= np.linalg.norm(axes) or 1

    def r2_after(orders: Indices) -> Floats:
        squares = sum(np.add.reduceat(axis.take(orders), starts, axis=1) ** 2 for axis in axes)
        return np.asarray(squares @ (1 / sizes[:, None]))

    centroids = np.add.reduceat(conf[grouped], starts) / sizes[:, None]
    return centroids, Test(r2_after(grouped[None])[0], r2_after)


def pvalues(tests: list[Test], nobj: int, permutations: int, seed: int) -> Floats:
    """The permutation p-values of these tests, concatenated. Each test has `nobj` objects."""
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[nobj]))
    step = max(CELLS // max(nobj, MOST_COLUMNS), 1)
    as_high = [np.zeros(len(test.r2)) for test in tests]
    for done in range(0, permutations, step):
        orders = np.tile(np.arange(nobj), (min(step, permutations - done), 1))
        random.permuted(orders, axis=1, out=orders)
        for test, count in zip(tests, as_high, strict=True):
            count += (test.r2_after(orders) >= test.r2 - TIE).sum(axis=0)
    return np.asarray((1 + np.concatenate(as_high)) / (1 + permutations))


def batches(known: Any) -> Iterator[list[list[int]]]:
    """Columns that are known for equally many objects, in groups that are known for the same."""
    counts = known.sum(axis=0)
    for count in np.unique(counts):
        columns, most = np.flatnonzero(counts == count), np.clip(CELLS // count, 1, MOST_COLUMNS)
        for first in range(0, len(columns), most):
            patterns: dict[bytes, list[int]] = {}
            for k in columns[first : first + most].tolist():
                patterns.setdefault(known[:, k].tobytes(), []).append(k)
            yield list(patterns.values())
