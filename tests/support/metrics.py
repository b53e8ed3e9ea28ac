"""The metrics by SciPy, or by their definitions."""

import numpy as np
from scipy.spatial.distance import pdist

SCIPY = ["euclidean", "cityblock", "cosine", "correlation", "braycurtis", "jaccard", "chebyshev"]
SCIPY += ["canberra", "hamming", "jensenshannon"]


def over(x, unit):
    return np.divide(x, unit, out=np.zeros_like(x), where=unit > 0)


def reference(x, metric):
    if metric == "ruzicka":
        return pdist(x, lambda a, b: 1 - np.minimum(a, b).sum() / np.maximum(a, b).sum())
    if metric == "gower":
        return pdist(over(x, np.ptp(x, axis=0)), "cityblock") / x.shape[1]
    return pdist(x != 0 if metric == "jaccard" else x, metric)
