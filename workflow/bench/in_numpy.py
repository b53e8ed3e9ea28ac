"""Iterations of INDSCAL and of unfolding in NumPy, to measure ours against.

`Tools` are two steps that can be written plainly, or tuned with SciPy and for data without ties.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import cdist

from problems import Floats

KAPPA = 4


@dataclass
class Tools:
    distances: Callable[[Floats, Floats], Floats]
    order: Callable[[Floats, Floats], Any]  # of each row's cells, from dissimilarities and d


PLAIN = Tools(
    lambda x, y: np.sqrt(((x[:, None] - y) ** 2).sum(axis=2)),
    lambda delta, d: np.lexsort([d, delta]),
)


def tuned(delta: Floats) -> Tools:
    order = delta.argsort()
    return Tools(cdist, lambda _delta, _d: order)


def monotone(tools: Tools, delta: Floats, d: Floats) -> Floats:
    fit = np.empty_like(d)
    for out, row, order in zip(fit, d, tools.order(delta, d), strict=True):
        out[order] = isotonic_regression(row[order]).x
    return fit


def indscal(tools: Tools, x: Floats, c: Floats, delta: Floats, ordinal: bool) -> Floats:
    """`delta` has a condensed row for each subject."""
    upper = np.triu(np.ones((len(x), len(x)), bool), 1)
    maps = x * c[:, None]
    d = np.array([tools.distances(z, z)[upper] for z in maps])
    dhat = monotone(tools, delta, d) if ordinal else delta
    ratios = dhat / d / np.sqrt(np.mean(dhat**2, axis=1, keepdims=True))
    pulled, half = np.empty_like(maps), np.zeros(upper.shape)
    for k, z in enumerate(maps):
        half[upper] = ratios[k]
        ratio = half + half.T
        pulled[k] = ratio.sum(axis=1)[:, None] * z - ratio @ z
    c = np.einsum("ia,kia->ka", x, pulled) / (len(x) * np.sum(x**2, axis=0))
    return np.asarray(np.einsum("kia,ka->ia", pulled, c) / (len(x) * np.sum(c**2, axis=0)))


def anchored(tools: Tools, delta: Floats, d: Floats) -> Floats:
    """Each row of `d` is a part. `delta` stands in for the anchor and the last disparities."""
    b = np.sum(delta * d, axis=1, keepdims=True) / np.sum(d**2, axis=1, keepdims=True)
    fit = monotone(tools, delta, b * d + KAPPA * delta)
    return np.asarray(fit / np.sqrt(np.mean(fit**2, axis=1, keepdims=True)))


def unfolding(tools: Tools, x: Floats, y: Floats, delta: Floats, ordinal: bool) -> Floats:
    """`delta` has a row for each part."""
    d = tools.distances(x, y)
    parts = d.reshape(delta.shape)
    dhat = anchored(tools, delta, parts) if ordinal else delta
    b = np.sum(dhat * parts, axis=1, keepdims=True) / np.sum(parts**2, axis=1, keepdims=True)
    ratio, weight = (b * dhat).reshape(d.shape) / d, np.broadcast_to(b**2, (len(x), 1))
    rows = ratio.sum(axis=1)[:, None] * x - ratio @ y
    columns = ratio.sum(axis=0)[:, None] * y - ratio.T @ x
    return np.vstack([rows / weight / len(y), (columns + rows.sum(axis=0) / len(y)) / weight.sum()])
