"""Labels that keep clear of each other and of the points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .._types import Floats
from .style import AS_TYPED

ANGLES = np.radians([45, 135, -45, -135, 0, 180, 90, -90, 22, 158, -22, -158, 68, 112, -68, -112])
RINGS = np.array([0, 5, 11, 18, 27, 38])  # points beyond the nearest place
MOST_PLACED = 400


def _overlap(boxes: Floats, others: Floats) -> Floats:
    """The area that each box shares with all the others. A box is x0, y0, x1, y1."""
    sides = np.minimum(boxes[:, None, 2:], others[:, 2:]) - np.maximum(
        boxes[:, None, :2], others[:, :2]
    )
    return np.asarray(sides.clip(0).prod(axis=2).sum(axis=1))


def choose_places(
    points: Floats, sizes: Floats, radius: float, frame: Floats, others: Floats, written: Floats
) -> Floats:
    """The offset of each label's centre from its point. All lengths are in printer's points.

    `others` are more points to keep clear of, and `written` the boxes of other labels.
    """
    directions = np.tile(np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]), (len(RINGS), 1))
    rings = np.repeat(RINGS, len(ANGLES))
    to_edge = directions / np.abs(directions).max(axis=1, keepdims=True)
    dots = np.tile(np.vstack([points, others]), 2) + radius * np.array([-1, -1, 1, 1])
    taken = np.hstack([points, points])
    offsets = np.zeros_like(points)
    crowding = np.exp(-np.linalg.norm(points[:, None] - points, axis=2) / 20).sum(axis=1)
    for k in np.tile(np.argsort(-crowding, kind="stable"), 3):
        options = directions * (radius + 1 + rings)[:, None] + to_edge * sizes[k] / 2
        centres = points[k] + options
        boxes = np.hstack([centres - sizes[k] / 2, centres + sizes[k] / 2])
        taken[k, 2:] = taken[k, :2]
        hidden = (
            _overlap(boxes, dots)
            + 4 * _overlap(boxes, np.vstack([taken, written]))  # an overlap hides both
            + sizes[k].prod()
            - _overlap(boxes, frame[None])
        )
        # A label that is nearer to another point than to its own would mislead.
        gaps = np.linalg.norm((np.abs(centres[:, None] - points) - sizes[k] / 2).clip(0), axis=2)
        misleading = gaps.min(axis=1) < gaps[:, k] - 0.01
        best = np.argmin(8 * hidden + rings + 6 * misleading + 0.01 * np.arange(len(rings)))
        offsets[k], taken[k] = options[best], boxes[best]
    return offsets


class Labels(Artist):
    """Moves its annotations when the figure is drawn, since only then is the scale known."""

    zorder = -1.0

    def __init__(
        self,
        ax: Axes,
        points: Floats,
        names: Sequence[str],
        radius: float,
        avoid: Floats | None = None,
        **font: Any,
    ) -> None:
        super().__init__()
        self.ax, self.points, self.radius = ax, points, radius
        self.avoid = points[:0] if avoid is None else avoid
        leader = {
            "arrowstyle": "-",
            "linewidth": 0.5,
            "color": "0.5",
            "shrinkA": 0,
            "shrinkB": radius,
        }
        self.placed = len(names) <= MOST_PLACED
        self.texts = [
            ax.annotate(
                name,
                (x, y),
                xytext=(0, radius + 6),
                textcoords="offset points",
                ha="center",
                va="center",
                arrowprops=leader if self.placed else None,
                in_layout=False,
                bbox={"pad": 0, "facecolor": "none", "edgecolor": "none"},
                **font,
                **AS_TYPED,
            )
            for name, (x, y) in zip(names, points, strict=True)
        ]
        self.boxes = np.empty((0, 4))
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        if not self.placed or not self.texts:
            return
        pixels = renderer.points_to_pixels(1.0)
        extents = [super(type(text), text).get_window_extent(renderer).size for text in self.texts]
        sizes = np.array(extents) / pixels + 1
        layers = [artist for artist in self.ax.artists if isinstance(artist, Labels)]
        marks = [layer.points for layer in layers if layer is not self and layer.placed]
        avoid = np.vstack([*marks, *(layer.avoid for layer in layers)])
        points, others = (self.ax.transData.transform(x) / pixels for x in (self.points, avoid))
        written = np.vstack([self.boxes[:0], *(one.boxes for one in layers[: layers.index(self)])])
        frame = self.ax.bbox.extents / pixels
        offsets = choose_places(points, sizes, self.radius, frame, others, written)
        self.boxes = np.hstack([points + offsets - sizes / 2, points + offsets + sizes / 2])
        for text, offset, size in zip(self.texts, offsets, sizes, strict=True):
            text.xyann = tuple(offset)
            assert text.arrow_patch is not None
            text.arrow_patch.set_visible(
                float(np.linalg.norm((np.abs(offset) - size / 2).clip(0))) > self.radius + 3
            )
