"""The geometry of a group of points in the plane."""

from statistics import NormalDist

import numpy as np

from .._types import Floats

FLAT = 1e-6  # of a hull's width: a bulge below it is left out, or a circle would keep every point
CORNERS = 120


def hull(points: Floats) -> Floats:
    """The corners of the convex hull, clockwise, by Quickhull. Points on a line give its ends."""
    x, y = points.T
    left, right = points[x == x.min()], points[x == x.max()]
    first, last = left[left[:, 1].argmin()], right[right[:, 1].argmax()]
    least = FLAT * max(np.ptp(x), np.ptp(y))
    corners, edges = [], [(last, first, x, y), (first, last, x, y)]
    while edges:
        start, end, x, y = edges.pop()
        along = end - start
        height = along[0] * (y - start[1]) - along[1] * (x - start[0])
        outside = height > least * np.hypot(*along)
        if outside.any():
            top = np.array([x[height.argmax()], y[height.argmax()]])
            x, y = x[outside], y[outside]
            edges += [(top, end, x, y), (start, top, x, y)]
        else:
            corners.append(start)
    return np.array(corners)


def ellipse(points: Floats, level: float) -> Floats:
    """It holds the share `level` of a normal distribution with the points' mean and covariance."""
    variances, axes = np.linalg.eigh(np.cov(points.T))
    radii = np.sqrt(-2 * np.log1p(-level) * variances.clip(0))  # χ² with two degrees of freedom
    angles = np.linspace(0, 2 * np.pi, CORNERS, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(points.mean(axis=0) + circle * radii @ axes.T)


def interval(points: Floats, level: float) -> Floats:
    """The ellipse of a one-dimensional map."""
    reach = NormalDist().inv_cdf((1 + level) / 2) * points.std(axis=0, ddof=1)
    return np.asarray(points.mean(axis=0) + np.outer([-1, 1], reach))
