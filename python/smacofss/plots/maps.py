"""Plots with a mark for each object."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._types import Floats
from ..engine import SmacofError
from ..matching import per_object, row_labels
from ..result import Result
from .style import AS_TYPED, BLUE, GREY, GROUP_COLORS, GROUP_MARKERS, edge_width, legend, prepare

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELLED = 80


class BareMap(NamedTuple):
    """What a CSV or TSV result holds."""

    conf: Floats
    labels: list[str]


def plane(coordinates: Floats, dim1: int, dim2: int) -> Floats:
    """Two columns of the coordinates. A one-dimensional map lies along the first."""
    ndim = coordinates.shape[1]
    if ndim == 1 and (dim1, dim2) == (0, 1):
        return np.column_stack([coordinates[:, 0], np.zeros(len(coordinates))])
    if not (0 <= dim1 < ndim and 0 <= dim2 < ndim):
        raise SmacofError(f"dim1 and dim2 count from 0, so they must be below {ndim}", 2)
    return coordinates[:, [dim1, dim2]]


def equal_scales(ax: Axes, points: Floats) -> None:
    """Matplotlib drops its margins to make the scales equal, so the room counts as data."""
    room = 0.05 * np.ptp(points, axis=0).max()
    ax.update_datalim([points.min(axis=0) - room, points.max(axis=0) + room])
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()


def _texts(values: Any, result: Result | BareMap, name: str) -> list[str]:
    return [str(value) for value in per_object(values, result.labels, name)]


def _draw_groups(
    ax: Axes, points: Floats, groups: list[str], marker: str | None, style: dict[str, Any]
) -> None:
    names, count = list(dict.fromkeys(groups)), len(GROUP_COLORS)
    handles = [
        ax.scatter(
            *points[np.array(groups) == name].T,
            color=GROUP_COLORS[k % count],
            marker=marker or GROUP_MARKERS[(k + k // count) % count],
            **style,
        )
        for k, name in enumerate(names)
    ]
    key = legend(ax, handles, names, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.1)
    for text in key.get_texts():
        text.update(AS_TYPED)


def configuration_plot(
    result: Result | BareMap,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    labels: bool | Sequence[str] | None = None,
    dim1: int = 0,
    dim2: int = 1,
    groups: Any = None,
    color: Any = BLUE,
    marker: str | None = None,
    markersize: float | None = None,
    fontsize: float = 9,
) -> Axes:
    """The map, with equal scales on both axes.

    `labels` is True, False or one text for each object; by default up to 80 objects are labelled.
    `dim1` and `dim2` count from 0. `color` is one colour or one for each object. `groups` gives
    each object's group, and adds a legend. A Series or dict is matched by label.
    """
    from .labels import Labels

    points = plane(result.conf, dim1, dim2)
    (nobj, ndim), default = result.conf.shape, "Configuration"
    if isinstance(result, Result):
        default += f": {result.model}\n{result.stress1_text}"
    ax = prepare(
        ax, default if title is None else title, f"Dimension {dim1 + 1}", f"Dimension {dim2 + 1}"
    )
    size = markersize or float(np.clip(70 / np.sqrt(nobj), 1, 6))
    style: dict[str, Any] = {
        "s": size**2,
        "linewidths": edge_width(marker or "o"),
        "zorder": 2,
        "rasterized": nobj > 5000,
    }
    if isinstance(color, Mapping) or row_labels(color) is not None:
        color = per_object(color, result.labels, "color")
    if groups is None:
        ax.scatter(points[:, 0], points[:, 1], color=color, marker=marker or "o", **style)
    else:
        _draw_groups(ax, points, _texts(groups, result, "groups"), marker, style)
    equal_scales(ax, points)
    if ndim == 1:
        ax.yaxis.set_visible(False)
        ax.spines["left"].set_visible(False)
    if labels is None:
        labels = nobj <= MOST_LABELLED
    if labels is not False:
        names = result.labels if labels is True else _texts(labels, result, "labels")
        Labels(ax, points, names, size / 2, fontsize=fontsize)
    return ax


def ranked_dots(
    values: Floats,
    labels: Sequence[str],
    ax: Axes | None,
    title: str,
    xlabel: str,
    most: int,
    **style: Any,
) -> Axes:
    """A row for each of the `most` objects with the largest values."""
    order = np.argsort(-values, kind="stable")[:most]
    ylabel = (
        f"The {len(order)} highest of {len(values)} objects" if len(order) < len(values) else ""
    )
    ax = prepare(ax, title, xlabel, ylabel, (5.6, 1.6 + 0.16 * len(order)))
    rows = np.arange(len(order))
    ax.hlines(rows, 0, values[order], color="0.8", linewidth=1)
    ax.plot(values[order], rows, linestyle="none", **style)
    ax.set_yticks(rows, [labels[k] for k in order], fontsize="small", **AS_TYPED)
    ax.set_ylim(len(order) - 0.4, -0.6)
    ax.set_xlim(left=0)
    return ax


def spp_plot(
    result: Result,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    most: int = 40,
    color: Any = BLUE,
    marker: str = "o",
    markersize: float = 5,
) -> Axes:
    """Stress per point for the `most` objects that fit worst, beside an equal share."""
    title = f"Stress per point: {result.model}" if title is None else title
    style = {"color": color, "marker": marker, "markersize": markersize}
    ax = ranked_dots(result.spp, result.labels, ax, title, "Share of stress (%)", most, **style)
    line = ax.axvline(100 / result.nobj, color=GREY, linestyle="--", linewidth=0.8)
    legend(ax, [line], ["Equal share"], loc="lower right")
    return ax
