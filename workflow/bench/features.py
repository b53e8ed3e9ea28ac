"""Seeded data of any size, for the benchmarks of --fast."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from problems import Floats

SEED = 17
ROWS_AT_ONCE = 10_000


def clusters(nobj: int, width: int) -> Floats:
    """Twenty Gaussian clusters, as wide as their centres are spread."""
    random = np.random.default_rng(SEED)
    centres, points = random.standard_normal((20, width)), random.standard_normal((nobj, width))
    member = random.integers(len(centres), size=nobj)
    for k, centre in enumerate(centres):
        points[member == k] += centre
    return points


def community(nobj: int, species: int) -> Floats:
    """Poisson counts of species that each peak somewhere on three gradients of falling length."""
    random = np.random.default_rng(SEED)
    lengths = np.array([1, 0.7, 0.4])
    optima = lengths * random.uniform(-0.2, 1.2, (species, 3))
    tolerance, height = random.uniform(0.2, 0.6, species), random.lognormal(2, 1.2, species)
    counts = np.empty((nobj, species))
    for part in np.array_split(counts, 1 + nobj // ROWS_AT_ONCE):
        sites = lengths * random.random((len(part), 1, 3))
        away = np.linalg.norm(sites - optima, axis=2) / tolerance
        part[:] = random.poisson(height * np.exp(-(away**2) / 2))
    return counts


def far_outliers(nobj: int) -> Floats:
    points = clusters(nobj, 20)
    points[:5] *= 30
    return points


def heavy_tails(nobj: int) -> Floats:
    return np.random.default_rng(SEED).standard_t(2, (nobj, 20))


def tree_with_hubs(nobj: int) -> Floats:
    """The square matrix of paths in a tree whose nodes mostly hang on its first few."""
    children = np.arange(1, nobj)
    parents = (children * np.random.default_rng(SEED).random(nobj - 1) ** 8).astype(int)
    tree = coo_array((np.ones(nobj - 1), (children, parents)), shape=(nobj, nobj)).tocsr()
    return np.asarray(shortest_path(tree, directed=False, unweighted=True))


def some_of(nobj: int, count: int) -> np.typing.NDArray[np.int64]:
    return np.sort(np.random.default_rng(SEED).permutation(nobj)[:count])
