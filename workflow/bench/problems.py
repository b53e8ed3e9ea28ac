"""The benchmarks' data, as condensed dissimilarities. All of it is seeded."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist, squareform
from sklearn import datasets

import smacofss as ss

Floats = NDArray[np.float64]


def digits() -> Floats:
    return np.asarray(pdist(datasets.load_digits().data))


def distinct(delta: Floats) -> Floats:
    """The same dissimilarities with every tie broken."""
    return delta * (1 + 1e-7 * np.random.default_rng(0).random(delta.size))


def seven_levels(delta: Floats) -> Floats:
    return np.asarray(np.ceil(7 * delta / delta.max()))


def cloud(nobj: int) -> Floats:
    """Points in ten dimensions of falling spread."""
    return np.random.default_rng(0).normal(size=(nobj, 10)) * np.linspace(3, 1, 10)


def clusters() -> Floats:
    return np.asarray(
        pdist(datasets.make_blobs(1500, 20, centers=12, cluster_std=3, random_state=0)[0])
    )


def swiss_roll() -> Floats:
    return np.asarray(pdist(datasets.make_swiss_roll(1500, noise=0.3, random_state=0)[0]))


def small_world() -> Floats:
    """Shortest paths in a ring of 1,500 with 150 shortcuts."""
    ring = np.arange(1500)
    shortcuts = np.random.default_rng(0).integers(1500, size=(2, 150))
    ends = np.hstack([[ring, (ring + 1) % 1500], [ring, (ring + 2) % 1500], shortcuts])
    graph = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(1500, 1500)).tocsr()
    return np.asarray(squareform(shortest_path(graph, directed=False, unweighted=True)))


def species_counts(nobj: int = 1500) -> Floats:
    """Bray-Curtis dissimilarities of 60 species along three gradients."""
    random = np.random.default_rng(0)
    sites, optima = random.random((nobj, 1, 3)), random.random((60, 3))
    abundance = 20 * np.exp(-((sites - optima) ** 2).sum(axis=2) / 0.15)
    return np.asarray(pdist(random.poisson(abundance), "braycurtis"))


def breast_cancer() -> Floats:
    features = datasets.load_breast_cancer().data
    return np.asarray(pdist(features / features.std(axis=0)))


KINDS: dict[str, Callable[[], Floats]] = {
    "digits": digits,
    "clusters": clusters,
    "Swiss roll": swiss_roll,
    "graph distances": small_world,
    "Bray-Curtis": species_counts,
    "breast cancer": breast_cancer,
}


def nearest_pairs(nobj: int, count: int) -> ss.Data:
    """Random points in a square, with their `count` shortest distances."""
    points = np.random.default_rng(0).random((nobj, 2))
    radius = 1.1 * np.sqrt(2 * count / np.pi) / nobj
    i, j = KDTree(points).query_pairs(radius, output_type="ndarray").T
    delta = np.linalg.norm(points[i] - points[j], axis=1)
    kept = np.argsort(delta)[:count]
    return ss.from_pairs(i[kept], j[kept], delta[kept], nobj=nobj)
