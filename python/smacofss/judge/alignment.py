"""Procrustes alignment of two maps."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.coordinates import labelled_coordinates
from .._types import Floats
from ..errors import SmacofError
from ..matching import chosen, match, numbered
from ..plots.maps import MOST_LABELLED, equal_scales, plane
from ..plots.style import BLUE, GREY, RED, legend, prepare

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Alignment:
    """`aligned` = `scale` × source @ `rotation` + `shift`, in the order of `target`.

    `disparity` is the share of the target's sum of squares that is left, as SciPy's is.
    """

    disparity: float
    scale: float
    rotation: Floats
    shift: Floats
    labels: list[str] = field(repr=False)
    target: Floats = field(repr=False)
    aligned: Floats = field(repr=False)

    @property
    def residuals(self) -> Floats:
        """How far each object is from its place in the target."""
        return np.asarray(np.linalg.norm(self.target - self.aligned, axis=1))

    @cached_property
    def congruence(self) -> float:
        """Tucker's coefficient of the maps' distances d and e: Σ d e / √(Σ d² Σ e²)."""
        sums = np.zeros((2, 2))
        maps = np.stack([self.target, self.aligned]).transpose(0, 2, 1).copy()
        for k in range(1, len(self.target)):  # a row at a time, to spare memory
            distances = np.linalg.norm(maps[:, :, :k] - maps[:, :, k, None], axis=1)
            sums += distances @ distances.T
        return min(1.0, float(sums[0, 1] / np.sqrt(sums[0, 0]) / np.sqrt(sums[1, 1])))

    @property
    def alienation(self) -> float:
        """√(1 − congruence²), which tells good matches apart better."""
        return float(np.sqrt(1 - self.congruence**2))

    def plot(self, ax: Axes | None = None, *, dim1: int = 0, dim2: int = 1) -> Axes:
        from ..plots.labels import Labels

        title = f"Procrustes alignment\ndisparity {self.disparity:.4f}"
        ax = prepare(ax, title, f"Dimension {dim1 + 1}", f"Dimension {dim2 + 1}")
        target, aligned = (plane(points, dim1, dim2) for points in (self.target, self.aligned))
        ax.plot(
            *np.stack([target, aligned]).transpose(2, 0, 1), color=GREY, linewidth=0.6, zorder=1
        )
        handles = [
            ax.scatter(target[:, 0], target[:, 1], s=25, color=BLUE),
            ax.scatter(aligned[:, 0], aligned[:, 1], s=25, facecolors="none", edgecolors=RED),
        ]
        legend(ax, handles, ["Target", "Aligned"], loc="upper left", bbox_to_anchor=(1, 1))
        equal_scales(ax, np.vstack([target, aligned]))
        if len(target) <= MOST_LABELLED:
            Labels(ax, target, self.labels, 2.5, aligned, fontsize=9)
        return ax


def _are_windows(ours: list[str], theirs: list[str]) -> bool:
    """Whether both are overlapping runs of row numbers, and not just counts from 0 and from 1."""
    if not all(label.isdecimal() for label in ours + theirs):
        return False
    runs = [sorted(map(int, side)) for side in (ours, theirs)]
    whole = all(run == list(range(run[0], run[0] + len(run))) for run in runs)
    return whole and 1 < max(run[0] for run in runs) < min(run[-1] for run in runs)


def _matched(target: Any, source: Any) -> tuple[Floats, Floats, list[str]]:
    first, ours = labelled_coordinates(target, "target")
    second, theirs = labelled_coordinates(source, "source")
    if ours and theirs and _are_windows(ours, theirs):
        ours, theirs = list(ours), list(theirs)
    order = match(ours or numbered(len(first)), ours and theirs, len(second), "source", partly=True)
    shared = np.flatnonzero(order >= 0)
    if len(shared) < min(2, len(first)):
        raise SmacofError("the maps share too few labels; give arrays in one order")
    named = chosen(theirs)
    names = chosen(ours) or ([named[k] for k in order] if named else numbered(len(first)))
    return first[shared], second[order[shared]], [names[k] for k in shared]


def procrustes(target: Any, source: Any, scale: bool = True) -> Alignment:
    """Shift, turn, mirror and, if `scale`, stretch `source` to fit `target`.

    Each is a result, a DataFrame or an array. Labelled maps are compared on the objects they share.
    """
    first, second, labels = _matched(target, source)
    ndim = max(first.shape[1], second.shape[1])
    if first.shape != second.shape:
        first, second = (np.pad(x, [(0, 0), (0, ndim - x.shape[1])]) for x in (first, second))
    fixed, moving = first - first.mean(axis=0), second - second.mean(axis=0)
    if not (np.isfinite([fixed, moving]).all() and fixed.any() and moving.any()):
        raise SmacofError("each map needs finite coordinates and at least two different points")
    left, singular, right = np.linalg.svd(moving.T @ fixed)
    rotation, factor = left @ right, singular.sum() / (moving**2).sum() if scale else 1.0
    shift = first.mean(axis=0) - factor * second.mean(axis=0) @ rotation
    aligned = factor * second @ rotation + shift
    disparity = ((aligned - first) ** 2).sum() / (fixed**2).sum()
    return Alignment(float(disparity), float(factor), rotation, shift, labels, first, aligned)
