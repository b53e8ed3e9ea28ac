"""A plain full-matrix SMACOF in NumPy, in the style of R's smacofSym().

It stands in for R in the timing tables, and is the tests' independent computation.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist, squareform

Array: TypeAlias = NDArray[Any]


@dataclass
class Fit:
    conf: Array
    stress: float
    niter: int


def laplacian(values: Array) -> Array:
    """Off-diagonal -values, from a condensed matrix, and zero row sums."""
    square = squareform(values)
    return np.asarray(np.diag(square.sum(axis=1)) - square)


def top_coordinates(matrix: Array, ndim: int) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors[:, ::-1][:, :ndim] * np.sqrt(values[::-1][:ndim].clip(0)))


def torgerson(delta: Array, ndim: int) -> Array:
    squares = squareform(np.where(np.isnan(delta), np.nanmean(delta), delta)) ** 2
    centring = np.eye(len(squares)) - 1 / len(squares)
    return top_coordinates(-centring @ squares @ centring / 2, ndim)


def monotone(delta: Array, distance: Array, weight: Array, ties: str) -> Array:
    """The weighted monotone regression of the distances on δ."""
    if ties == "primary":
        order = np.lexsort((distance, delta))
        fitted = np.empty_like(distance)
        fitted[order] = isotonic_regression(distance[order], weights=weight[order]).x
        return fitted
    block = np.unique(delta, return_inverse=True)[1]
    mass = np.bincount(block, weight)
    mean = np.bincount(block, weight * distance) / mass
    fitted = isotonic_regression(mean, weights=mass).x[block]
    return fitted if ties == "secondary" else np.asarray(distance + fitted - mean[block])


def smacof(
    delta: Array,
    weight: Array | None = None,
    ndim: int = 2,
    ties: str | None = None,
    start: Array | None = None,
    itmax: int = 1000,
    eps: float = 1e-10,
) -> Fit:
    """`delta` and `weight` are condensed, with NaN for a missing pair. `ties` makes it ordinal."""
    present = ~np.isnan(delta)
    w = np.where(present, 1.0 if weight is None else weight, 0)
    x = torgerson(delta, ndim) if start is None else start
    dhat = np.where(present, delta, 0) / np.sqrt(np.nansum(w * delta**2))
    inverse = np.linalg.inv(laplacian(w) + w.mean()) - 1 / (w.mean() * len(x) ** 2)
    d = pdist(x)
    scale = (w * dhat) @ d / (w @ d**2)
    x, d = scale * x, scale * d
    stress, gain, niter = w @ (dhat - d) ** 2, np.inf, 0
    while niter < itmax and gain >= eps:
        x = inverse @ (laplacian(np.divide(w * dhat, d, out=np.zeros_like(d), where=d > 0)) @ x)
        d = pdist(x)
        if ties:
            dhat[present] = monotone(delta[present], d[present], w[present], ties)
            dhat /= np.sqrt(w @ dhat**2)
        now = w @ (dhat - d) ** 2
        stress, gain, niter = now, stress - now, niter + 1
    return Fit(x, float(stress), niter)
