"""What explains a map and is drawn over it: features, and the centroids of factors."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Floats
from ..errors import SmacofError, warn
from ..result import Result
from .maps import configuration_plot, plane
from .overlays import HALO

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PURPLE = "#5E2A84"  # which no group has


def largest_or_named(
    names: list[str], sizes: Floats, most: int, show: Collection[str] | None
) -> list[int]:
    """The places of the `most` largest, or of those named in `show`."""
    if show is None:
        return list(np.argsort(-sizes, kind="stable")[: max(most, 0)])
    wanted = {show} if isinstance(show, str) else set(map(str, show))
    if unknown := wanted.difference(names):
        raise SmacofError(f"show: nothing is named {min(unknown)}; choose among the result's names")
    return [k for k, name in enumerate(names) if name in wanted]


def base_map(
    result: Result, ax: Axes | None, dim1: int, dim2: int, choices: dict[str, Any]
) -> Axes:
    """An Axes with the map, which is drawn unless `ax` holds it."""
    from .shown import shown_points

    points, shown = plane(result.conf, dim1, dim2), [] if ax is None else shown_points(ax)
    if ax is not None and any(np.array_equal(points, other) for other in shown):
        if unused := sorted(choices.keys() - {"arrows"}):
            warn(f"ax holds the map already, so {unused[0]} is not used; give it to the first plot")
        return ax
    for other in shown:
        if all(any(np.array_equal(axis, one) for one in result.conf.T) for axis in other.T):
            raise SmacofError("ax shows other dimensions of this map; give the same dim1 and dim2")
    return configuration_plot(result, ax, dim1=dim1, dim2=dim2, **choices)


def _draw_named(
    ax: Axes, points: Floats, names: list[str], marks: dict[str, Any], **font: Any
) -> None:
    from .labels import Labels
    from .shown import shown_points

    avoid = np.vstack([shown[:1000] for shown in shown_points(ax)])
    ax.scatter(points[:, 0], points[:, 1], color=font["color"], zorder=2.8, **marks)
    ax.autoscale_view()
    for text in Labels(ax, points, names, 3, avoid, **font).texts:
        text.set_bbox(HALO)


def draw_features(ax: Axes, points: Floats, names: list[str]) -> None:
    marks = {"marker": "+", "s": 30, "linewidths": 1.1}
    _draw_named(ax, points, names, marks, color=PURPLE, fontsize=8, fontstyle="italic")


def draw_centroids(ax: Axes, points: Floats, names: list[str]) -> None:
    marks = {"marker": "D", "s": 36, "edgecolors": "white", "linewidths": 0.6}
    _draw_named(ax, points, names, marks, color="0.15", fontsize=8, fontweight="bold")
