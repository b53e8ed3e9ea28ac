"""The cost of dissimilarities from features."""

from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

import smacofss as ss
from measure import Bench, fastest

OBJECTS, FEATURES = 4000, 300
METRICS = ["euclidean", "cosine", "correlation", "cityblock", "braycurtis", "chebyshev", "canberra"]


def metrics(bench: Bench) -> list[dict[str, Any]]:
    """A whole run with no iteration on 4,000 objects by 300 features, beside pdist"""
    table = np.random.default_rng(0).lognormal(size=(OBJECTS, FEATURES))
    path, rows = bench.scratch / "table.npy", []
    np.save(path, table)
    for metric in METRICS:
        runs = [
            bench.run(path, f"--metric={metric}", "--init=random", "--itmax=0") for _ in range(3)
        ]
        ours = min(run.seconds for run in runs)
        theirs = fastest(partial(pdist, table, metric), 2)
        found = ss.make_data(table[:500], metric=metric).stored_delta
        rows.append(
            {
                "metric": metric,
                "smacofss, s": f"{ours:.3f}",
                "SciPy, s": f"{theirs:.2f}",
                "times as fast": f"{theirs / ours:.1f}",
                "relative difference": f"{abs(found / pdist(table[:500], metric) - 1).max():.0e}",
            }
        )
    return rows
