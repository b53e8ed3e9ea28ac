"""Data without structure that is otherwise like the data, in its weights too.

Weights that follow δ must move with it, and weights that belong to the objects must stay. Otherwise
the data differs from its shuffles in more than structure, and noise is found significant.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._types import Floats, Indices

MOST_STEPS = 200
MOST_EXTREMA = 4
LEAST_F = 3  # weights that are independent of δ reach it a few times in a hundred
NEGLIGIBLE = 1e-9


def _is_function_of(delta: Floats, weights: Floats) -> bool:
    """Whether the weights lie on a curve over δ with fewer extrema than chance gives."""
    order = np.argsort(delta)
    steps, tied = np.diff(weights[order]), np.diff(delta[order]) == 0
    steps[np.abs(steps) <= NEGLIGIBLE * weights[order][1:]] = 0
    turns = np.count_nonzero(np.diff(np.sign(steps[steps != 0])))
    return not steps[tied].any() and bool(turns <= min(MOST_EXTREMA, len(delta) // 10))


def _less_object_effects(values: Floats, i: Indices, j: Indices) -> Floats:
    """The residuals of the least squares fit aᵢ + aⱼ, by conjugate gradients."""
    nobj = int(i.max()) + 1

    def per_object(pairs: Floats) -> Floats:
        return np.asarray(np.bincount(i, pairs, nobj) + np.bincount(j, pairs, nobj), float)

    gradient = direction = per_object(values)
    enough = NEGLIGIBLE**2 * (values @ values)
    for _ in range(MOST_STEPS):
        if (size := gradient @ gradient) <= enough:
            break
        change = direction[i] + direction[j]
        values = values - size / (change @ change) * change
        gradient = per_object(values)
        direction = gradient + (gradient @ gradient) / size * direction
    return values


def _orthonormal(*columns: Any) -> Floats:
    """Centred, orthonormal columns with the same span, apart from constants."""
    table = np.column_stack(columns)
    left, singular, _ = np.linalg.svd(table - table.mean(axis=0), full_matrices=False)
    return np.asarray(left[:, singular > NEGLIGIBLE * np.sqrt(len(table))])


def _regress(net: Floats, curves: Floats, i: Indices, j: Indices) -> tuple[Floats, Floats]:
    """The part of `net`, which is free of object effects, that `curves` explain, and the rest."""
    design = np.column_stack([_less_object_effects(curve, i, j) for curve in curves.T])
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    unique_names = singular > np.sqrt(NEGLIGIBLE)
    slopes = right[unique_names].T @ (net @ left[:, unique_names] / singular[unique_names])
    return curves @ slopes, net - design @ slopes


def weights_after_shuffle(
    delta: Floats, weights: Floats, i: Indices, j: Indices
) -> Callable[[Indices], Floats]:
    """A function from an order to the weights that suit `delta[order]` on the pairs i > j.

    log w is split by regression into a function of δ, which moves, and the objects' effects and a
    remainder, which stay. The remainder keeps its size, and is made uncorrelated with each shuffle
    as it is with δ. That blurs it a little for each term of the function, so the function is a
    line unless an F test asks for a curve.
    """
    if _is_function_of(delta, weights):
        return lambda order: weights[order]
    logs, share = np.log(weights), delta / (delta.max() or 1)
    if not (line := _orthonormal(share)).size:
        return lambda _: weights
    net = _less_object_effects(logs, i, j)
    curves = _orthonormal(
        np.log(np.where(share > 0, share, 1)), share == 0, share, share**2, share**3
    )
    moving, remainder = _regress(net, curves, i, j)
    terms = curves.shape[1]
    spare, left = len(delta) - len(np.union1d(i, j)) - terms, remainder @ remainder
    if spare * (net @ net - left) <= LEAST_F * terms * left:
        curves = line
        moving, remainder = _regress(net, line, i, j)
    staying = logs - moving - remainder

    def shuffled(order: Indices) -> Floats:
        moved = curves[order]
        rest = remainder - moved @ (remainder @ moved)
        rest *= np.linalg.norm(remainder) / (np.linalg.norm(rest) or 1)
        return np.asarray(np.exp(staying + moving[order] + rest))

    return shuffled
