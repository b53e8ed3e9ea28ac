"""Classical scaling beside scikit-learn's."""

from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.manifold import ClassicalMDS

from measure import Bench, timed

SIZES = [2000, 5000, 10_000]  # up to 2,000 ours finds all eigenvalues too


def _braycurtis(nobj: int) -> Any:
    """Counts of species along a few gradients: far from Euclidean, and of full rank."""
    random = np.random.default_rng(0)
    sites = random.normal(size=(nobj, 4)) * [0.8, 0.6, 0.4, 0.3]
    return pdist(random.poisson(3 * np.exp(sites @ random.normal(size=(4, 60)))), "braycurtis")


def _compare(bench: Bench, nobj: int) -> dict[str, Any]:
    delta = _braycurtis(nobj)
    run = bench.best(bench.store(delta), "--model=classical", repeats=2)
    square = squareform(delta)
    seconds, theirs = timed(lambda: ClassicalMDS(2, metric="precomputed").fit_transform(square))
    signs = np.sign((run.result.conf * theirs).sum(0))
    difference = abs(run.result.conf - signs * theirs).max() / abs(theirs).max()
    if not difference < 1e-6:
        raise RuntimeError(f"the maps of {nobj} objects differ by {difference:.0e}")
    return {
        "objects": f"{nobj:,}",
        "ours, s": f"{run.seconds:.2f}",
        "scikit-learn, s": f"{seconds:.2f}",
        "times as fast": f"{seconds / run.seconds:.1f}",
        "largest difference": f"{difference:.0e}",
    }


def classical(bench: Bench) -> list[dict[str, Any]]:
    """Classical scaling of Bray-Curtis dissimilarities, beside scikit-learn's ClassicalMDS"""
    return [_compare(bench, nobj) for nobj in SIZES]
