"""Plots with a mark for each object."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._types import Floats
from ..engine import SmacofError
from ..matching import per_object, row_labels
from ..result import Result
from .overlays import draw_arrows, draw_circle
from .style import (
    AS_TYPED,
    BLUE,
    GREY,
    GROUP_COLORS,
    GROUP_MARKERS,
    RED,
    edge_width,
    legend,
    prepare,
)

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


def _texts(values: Any, labels: list[str], name: str) -> list[str]:
    return [str(value) for value in per_object(values, labels, name)]


def _draw_groups(
    ax: Axes, points: Floats, groups: list[str], marker: str | None, style: dict[str, Any]
) -> dict[str, Any]:
    """Returns what a legend should show under each name."""
    count = len(GROUP_COLORS)
    return {
        name: ax.scatter(
            *points[np.array(groups) == name].T,
            color=GROUP_COLORS[k % count],
            marker=marker or GROUP_MARKERS[(k + k // count) % count],
            **style,
        )
        for k, name in enumerate(dict.fromkeys(groups))
    }


def _draw_key(ax: Axes, entries: list[tuple[str, Any]], clear: bool) -> None:
    """With `clear`, marks that are tiny or faint on the map are not so in the legend."""
    names, handles = map(list, zip(*entries, strict=True))
    key = legend(ax, handles, names, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.1)
    for text in key.get_texts():
        text.update(AS_TYPED)
    for handle in key.legend_handles if clear else ():
        handle.set(alpha=1, sizes=[30])  # type: ignore[union-attr]


def _axis_name(result: Result | BareMap, dim: int) -> str:
    explained = getattr(result, "explained", None)
    if explained is None or dim >= len(explained):
        return f"Dimension {dim + 1}"
    return f"PCo{dim + 1} ({explained[dim]:.1%})"


def _draw_model(ax: Axes, result: Result, dims: tuple[int, int], arrows: bool) -> Floats | None:
    """Returns the places that labels should keep clear of."""
    if result.centre is not None and result.radius is not None:
        draw_circle(ax, plane(result.centre[None], *dims)[0], result.radius)
    if not arrows or result.coefficients is None or result.variables is None:
        return None
    # A coefficient's size depends on its variable's unit, so only its direction is shown.
    lengths = np.linalg.norm(result.coefficients, axis=1, keepdims=True)
    directions = plane(result.coefficients / np.where(lengths > 0, lengths, 1), *dims)
    return draw_arrows(ax, plane(result.conf, *dims), directions, result.variables)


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
    arrows: bool = True,
) -> Axes:
    """The map, with equal scales on both axes, and a model's circle, `arrows` or shares.

    `labels` is True, False or one text for each object; by default up to 80 objects are labelled.
    `dim1` and `dim2` count from 0. `color` is one colour or one for each object. `groups` gives
    each object's group, and adds a legend. A Series or dict is matched by label.

    After unfolding, `groups`, `color`, `marker` and `markersize` are for the rows. Up to 80 columns
    are labelled, however many rows there are.
    """
    from .labels import Labels

    points = plane(result.conf, dim1, dim2)
    (nobj, ndim), default = result.conf.shape, "Configuration"
    if isinstance(result, Result):
        default += f": {result.model}\n{result.stress1_text}"
    ax = prepare(
        ax, default if title is None else title, _axis_name(result, dim1), _axis_name(result, dim2)
    )
    nrow = getattr(result, "nrow", None) or nobj
    unfolded, rows = nrow < nobj, points[:nrow]
    row_names = result.labels[:nrow] if unfolded else result.labels
    size = markersize or float(np.clip(70 / np.sqrt(nrow), 1, 6))
    style: dict[str, Any] = {
        "s": size**2,
        "linewidths": edge_width(marker or "o"),
        "zorder": 2,
        "rasterized": nrow > 5000,
        "alpha": float(np.clip(100 / np.sqrt(nrow), 0.2, 1)) if unfolded else None,
    }
    if isinstance(color, Mapping) or row_labels(color) is not None:
        color = per_object(color, row_names, "color")
    if groups is None:
        dots = ax.scatter(rows[:, 0], rows[:, 1], color=color, marker=marker or "o", **style)
        key = [("Rows", dots)] * unfolded
    else:
        key = [*_draw_groups(ax, rows, _texts(groups, row_names, "groups"), marker, style).items()]
    if unfolded:
        area = np.clip(8000 / (nobj - nrow), 4, 90)
        marks: dict[str, Any] = {
            "color": RED,
            "marker": "X",
            "edgecolors": "white",
            "linewidths": 0.5,
        }
        x, y = points[nrow:].T
        key.append(("Columns", ax.scatter(x, y, s=area, zorder=2.5, **marks)))
    if key:
        _draw_key(ax, key, unfolded)
    equal_scales(ax, points)
    avoid = _draw_model(ax, result, (dim1, dim2), arrows) if isinstance(result, Result) else None
    if ndim == 1:
        ax.yaxis.set_visible(False)
        ax.spines["left"].set_visible(False)
    first = 0
    if labels is None:
        first = nrow if unfolded and nobj > MOST_LABELLED else 0
        labels = nobj - first <= MOST_LABELLED
    if labels is not False:
        names = result.labels if labels is True else _texts(labels, result.labels, "labels")
        radius = max(size / 2, 4 * unfolded)
        placed = Labels(ax, points[first:], names[first:], radius, avoid, fontsize=fontsize)
        for text in placed.texts[nrow - first :]:
            text.set(color=RED, fontweight="bold")
            if first:  # it stands on a crowd of rows
                text.set_bbox({"pad": 0.5, "facecolor": "white", "linewidth": 0, "alpha": 0.7})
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
    shares = {"Equal share": 100 / result.nobj}
    if result.nrow is not None:  # the rows have one half, and the columns the other
        ncol = result.nobj - result.nrow
        shares = {"Equal share of a row": 50 / result.nrow, "Equal share of a column": 50 / ncol}
    lines = [
        ax.axvline(share, color=GREY, linestyle=dashes, linewidth=0.8)
        for share, dashes in zip(shares.values(), ("--", ":"), strict=False)
    ]
    legend(ax, lines, list(shares), loc="lower right")
    return ax
