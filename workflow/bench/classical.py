"""Classical scaling beside scikit-learn's."""

from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.manifold import ClassicalMDS

from measure import Bench, timed

SIZES = [2000, 5000, 10_000]  # up to 2,000 ours finds all eigenvalues too


def _counts(nobj: int) -> Any:
    """Counts of species along a few gradients: far from Euclidean, and of full rank."""
    random = np.random.default_rng(0)
    sites = random.normal(size=(nobj, 4)) * [0.8, 0.6, 0.4, 0.3]
    return random.poisson(3 * np.exp(sites @ random.normal(size=(4, 60))))


def _compare(bench: Bench, nobj: int) -> dict[str, Any]:
    delta = pdist(_counts(nobj), "braycurtis")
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


def classical_landmarks(bench: Bench) -> list[dict[str, Any]]:
    """Classical scaling with --fast, beside the plain --fast fit: Bray-Curtis on 60 species"""
    rows = []
    for nobj in (60_000, 600_000):
        np.save(path := bench.scratch / "counts.npy", _counts(nobj))
        plain, ours = (
            bench.best(path, "--metric=braycurtis", "--fast", f"--model={model}", repeats=2)
            for model in ("plain", "classical")
        )
        rows.append(
            {
                "objects": f"{nobj:,}",
                "classical, s": f"{ours.seconds:.2f}",
                "plain, s": f"{plain.seconds:.2f}",
                "times the plain fit": f"{ours.seconds / plain.seconds:.1f}",
            }
        )
    return rows
