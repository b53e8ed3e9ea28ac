"""Drawing the objects, so that no group hides the others by coming last."""

from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform

from .._types import Floats, Indices
from .aesthetics import Aesthetics
from .style import edge_width

MOST_IN_ORDER = 200  # so few hardly overlap
MOST_VECTOR = 5000
RUNS = 10_000


def marker_size(nobj: int, varied: bool) -> float:
    """Colours and shapes need more room to be told apart."""
    wanted = (140 if varied else 70) / np.sqrt(nobj)
    return float(max(min(wanted, rcParams["lines.markersize"]), 1))


def members(codes: Indices) -> list[Indices]:
    """The places of each code that occurs, from the lowest code up."""
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)


def _kinds(aesthetics: Aesthetics, color_of: Indices) -> Indices:
    """A number for each pair of a colour and a marker. Those of the missing colour come first."""
    return (color_of + 1) * (len(aesthetics.markers) + 1) + aesthetics.marker_of + 1


class Cloud(Artist):
    """Points in short runs of one colour and marker each, in random order.

    Matplotlib stamps a run's marker many times faster than it draws points with their own colours.
    """

    zorder = 2

    def __init__(
        self,
        points: Floats,
        aesthetics: Aesthetics,
        color_of: Indices,
        size: float,
        alpha: float | None,
    ) -> None:
        super().__init__()
        random, length = np.random.default_rng(0), -(-len(points) // RUNS)
        # Groups with the same colour and marker share runs.
        same = np.unique(aesthetics.colors, axis=0, return_inverse=True)[1].ravel()
        kinds = _kinds(aesthetics, np.where(color_of < 0, -1, same[color_of]))
        runs = [
            alike[start : start + length]
            for alike in map(random.permutation, members(kinds))
            for start in range(0, len(alike), length)
        ]
        runs = [runs[k] for k in random.permutation(len(runs))]
        runs.sort(key=lambda run: bool(color_of[run[0]] >= 0))  # missing values lie beneath
        self.runs = [
            (
                points[run],
                tuple(aesthetics.colors[color_of[run[0]]]),
                int(aesthetics.marker_of[run[0]]),
            )
            for run in runs
        ]
        self.markers, self.size = aesthetics.markers, size
        self.set(alpha=alpha, in_layout=False, rasterized=len(points) > MOST_VECTOR)

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        scale = Affine2D().scale(renderer.points_to_pixels(self.size))
        stamps = [
            (style.get_path(), (style.get_transform() + scale).frozen(), edge_width(style))
            for style in map(MarkerStyle, self.markers)
        ]
        to_pixels, unmoved = self.get_transform(), IdentityTransform()
        pen, alpha = renderer.new_gc(), self.get_alpha() or 1
        pen.set_clip_rectangle(self.get_clip_box())
        pen.set_snap(False)
        for points, color, marker in self.runs:
            path, transform, width = stamps[marker]
            ink = (*color[:3], alpha * color[3])
            pen.set_foreground(ink, isRGBA=True)
            pen.set_linewidth(min(width, self.size / 4))
            places = Path(to_pixels.transform(points))
            renderer.draw_markers(pen, path, transform, places, unmoved, None if width else ink)
        pen.restore()


def draw_points(
    ax: Axes, points: Floats, aesthetics: Aesthetics, size: float, alpha: float | None
) -> None:
    nobj, color_of = len(points), aesthetics.color_of
    if color_of is None and len(aesthetics.colors) == 1 and len(aesthetics.markers) > 1:
        color_of = np.zeros(nobj, np.intp)
    if color_of is not None and nobj > MOST_IN_ORDER:
        ax.add_artist(Cloud(points, aesthetics, color_of, size, alpha))
        return
    series = aesthetics.marker_of
    if color_of is not None:
        series = _kinds(aesthetics, color_of if aesthetics.groups else np.minimum(color_of, 0))
    for at in members(series):
        marker = aesthetics.markers[aesthetics.marker_of[at[0]]]
        shades = at if color_of is None else color_of[at]
        ax.scatter(
            points[at, 0],
            points[at, 1],
            color=aesthetics.colors if len(aesthetics.colors) == 1 else aesthetics.colors[shades],
            marker=marker,
            s=size**2,
            linewidths=edge_width(marker),
            alpha=alpha,
            zorder=2,
            rasterized=nobj > MOST_VECTOR,
        )
