"""Seeded data with gross errors, and the points that they come from."""

import numpy as np
from scipy.spatial.distance import pdist, squareform


def with_typos(value, count=1, nobj=60, noise=0.03, seed=0):
    """Condensed distances below 1, of which `count` are mistyped."""
    random = np.random.default_rng(seed)
    points = random.random((nobj, 2)) * 0.7
    delta = pdist(points) * np.exp(noise * random.normal(size=nobj * (nobj - 1) // 2))
    delta[random.choice(delta.size, count, replace=False)] = value
    return delta, points


def one_typo(value):
    random = np.random.default_rng(0)
    points = random.random((120, 2)) * 0.7
    delta = pdist(points) * np.exp(0.03 * random.normal(size=7140))
    delta[5] = value
    return delta, points


def with_bad_rows(values, count):
    """The first `count` objects have `values`, one or one for each object, as their row."""
    delta, points = with_typos(0, count=0)
    square = squareform(delta)
    square[:count], square[:, :count] = values, np.reshape(values, (-1, 1))
    return square[np.triu_indices(len(points), 1)], points
