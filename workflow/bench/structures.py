"""Seeded dissimilarities with a planted structure, as each field makes it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist, squareform

from problems import Floats


@dataclass
class Planted:
    delta: Floats
    error: Callable[[Floats], float]  # of a map: 0 for the truth, and near 1 for noise


def _around(points: Floats, delta: Floats) -> Planted:
    """A map's error is its Procrustes disparity from the points."""
    return Planted(delta, lambda conf: float(procrustes(points, conf)[2]))


def _survey(random: Generator, nobj: int, niche: float, peak: float) -> tuple[Floats, Floats]:
    """Sites on two gradients, and counts of species with bell-shaped responses to them."""
    sites = random.random((nobj, 2)) * [1.5, 1]
    optima = random.random((300, 2)) * [1.8, 1.3] - 0.15
    counts = random.poisson(peak * np.exp(-cdist(sites, optima, "sqeuclidean") / (2 * niche**2)))
    found = counts.any(axis=1)
    return sites[found], counts[found].astype(float)


def short_gradients(random: Generator, nobj: int) -> Planted:
    sites, counts = _survey(random, nobj, 0.3, 5)
    return _around(sites, pdist(counts, "braycurtis"))


def long_gradients(random: Generator, nobj: int) -> Planted:
    """Two pairs in three share no species."""
    sites, counts = _survey(random, nobj, 0.1, 20)
    return _around(sites, pdist(counts, "braycurtis"))


def sparse_presence(random: Generator, nobj: int) -> Planted:
    """A site has about a dozen of the 300 species."""
    sites, counts = _survey(random, nobj, 0.2, 0.45)
    return _around(sites, pdist(counts > 0, "jaccard"))


def unequal_clusters(random: Generator, nobj: int) -> Planted:
    """Of 80%, 12%, 5% and 3% of the objects, seen in 20 noisy features."""
    member = np.searchsorted([0.8, 0.92, 0.97], (np.arange(nobj) + 0.5) / nobj)
    points = np.array([[0, 0], [5, 0], [0, 5], [-4, -3]])[member] + random.normal(size=(nobj, 2))
    return _around(points, pdist(np.c_[points, 0.5 * random.normal(size=(nobj, 18))]))


def ratings(random: Generator, nobj: int) -> Planted:
    """One noisy judge, on a scale of three levels."""
    points = random.normal(size=(nobj, 2))
    felt = pdist(points) * random.lognormal(0, 0.25, nobj * (nobj - 1) // 2)
    return _around(points, 1.0 + np.digitize(felt, np.quantile(felt, [0.2, 0.5])))


def tree(random: Generator, nobj: int) -> Planted:
    """Path lengths in a tree of six clades.

    No map is true to a tree, so the error is the share of leaves whose nearest neighbour on the map
    is of another clade.
    """
    paths, clade = np.zeros((nobj + 1, nobj + 1)), np.arange(-1, nobj)
    for node in range(1, nobj + 1):
        parent = 0 if node <= 6 else int(random.integers(1, node))
        paths[node, :node] = paths[:node, node] = paths[parent, :node] + random.exponential() + 0.1
        clade[node] = clade[parent] if parent else node

    def error(conf: Floats) -> float:
        nearest = (squareform(pdist(conf)) + np.diag(np.full(nobj, np.inf))).argmin(axis=1)
        return float(np.mean(clade[1:][nearest] != clade[1:]))

    return Planted(squareform(paths[1:, 1:]), error)


STRUCTURES: dict[str, Callable[[Generator, int], Planted]] = {
    "short gradients": short_gradients,
    "long gradients": long_gradients,
    "sparse presence": sparse_presence,
    "unequal clusters": unequal_clusters,
    "three-level ratings": ratings,
    "tree": tree,
}


def plant(name: str, nobj: int, seed: int) -> Planted:
    return STRUCTURES[name](np.random.default_rng(seed), nobj)
