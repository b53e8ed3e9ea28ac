"""Plots with a mark for each object."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._types import Floats
from ..errors import SmacofError
from ..matching import per_object, row_labels
from ..result import Result
from .overlays import draw_arrows, draw_circle
from .style import AS_TYPED, BLUE, GREY, RED, legend, prepare

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELLED = 80


class BareMap(NamedTuple):
    """What a CSV or TSV result holds."""

    conf: Floats
    labels: list[str]


def row_names(result: Result | BareMap) -> list[str]:
    """The objects that metadata describes: after unfolding, the rows."""
    return getattr(result, "row_labels", None) or result.labels


def plane(coordinates: Floats, dim1: int, dim2: int) -> Floats:
    """Two columns of the coordinates. A one-dimensional map lies along the first."""
    ndim = coordinates.shape[1]
    if ndim == 1 and (dim1, dim2) == (0, 1):
        return np.column_stack([coordinates[:, 0], np.zeros(len(coordinates))])
    if not (0 <= dim1 < ndim and 0 <= dim2 < ndim):
        raise SmacofError(f"dim1 and dim2 count from 0, so they must be below {ndim}", 2)
    return coordinates[:, [dim1, dim2]]


def equal_scales(ax: Axes, points: Floats) -> None:
    """Matplotlib drops its margins to make the scales equal, so ours go into the data limits."""
    from .shown import Shown

    ax.add_artist(Shown(points))
    room = 0.05 * np.ptp(points, axis=0).max()
    ax.update_datalim([points.min(axis=0) - room, points.max(axis=0) + room])
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()


def axis_name(result: Result | BareMap, dim: int) -> str:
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


def _draw_columns(ax: Axes, points: Floats) -> Any:
    """Draws the columns of an unfolded table. Returns what a legend should show."""
    from .keys import swatch

    x, y = points.T
    area = np.clip(8000 / len(points), 4, 90)
    ax.scatter(x, y, s=area, zorder=2.5, color=RED, marker="X", edgecolors="white", linewidths=0.5)
    return swatch(RED, "X")


def _draw_labels(
    ax: Axes,
    result: Result | BareMap,
    points: Floats,
    labels: bool | Sequence[str] | None,
    size: float,
    avoid: Floats | None,
    fontsize: float,
) -> None:
    from .labels import Labels

    nobj, nrow, first = len(points), len(row_names(result)), 0
    if labels is None:
        first = nrow if nrow < nobj and nobj > MOST_LABELLED else 0
        labels = nobj - first <= MOST_LABELLED
    if labels is False:
        return
    given = result.labels if labels is True else per_object(labels, result.labels, "labels")
    names, radius = [str(name) for name in given[first:]], max(size / 2, 4 * (nrow < nobj))
    placed = Labels(ax, points[first:], names, radius, avoid, fontsize=fontsize)
    for text in placed.texts[nrow - first :]:
        text.set(color=RED, fontweight="bold")
        if first:  # the rows' points would make it unreadable
            text.set_bbox({"pad": 0.5, "facecolor": "white", "linewidth": 0, "alpha": 0.7})


def _prepare_map(
    result: Result | BareMap, ax: Axes | None, title: str | None, dims: tuple[int, int]
) -> Axes:
    if title is None:
        title = "Configuration"
        if isinstance(result, Result):
            title += f": {result.model}\n{result.stress1_text}"
    ax = prepare(ax, title, axis_name(result, dims[0]), axis_name(result, dims[1]))
    if result.conf.shape[1] == 1:
        ax.yaxis.set_visible(False)
        ax.spines["left"].set_visible(False)
    return ax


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
    metadata: Any = None,
    categorical: bool = False,
    hulls: bool | str = False,
    ellipses: bool | str = False,
    centroids: bool | str = False,
    level: float = 0.95,
) -> Axes:
    """The map, with equal scales on both axes, and a model's circle, `arrows` or shares.

    `labels` is True, False or one text for each object; by default up to 80 objects are labelled.
    `dim1` and `dim2` count from 0. `color` is one colour, one for each object, or "spp" for stress
    per point. `groups` gives each object's group, and adds a legend. A Series or dict is matched by
    label.

    With `metadata`, a path, DataFrame or mapping, `color`, `marker` and `groups` may name a column.
    Categories get a legend, and numbers a colour bar unless they are `categorical`.

    `hulls`, `ellipses` and `centroids` are each a column's name, or True for the groups of the
    colours, or else of `groups` or the markers. A hull is convex, and a centroid is the mean. An
    ellipse holds the share `level` of a normal distribution with the group's mean and covariance:
    it shows the spread, not the uncertainty of the mean, and needs three objects.

    After unfolding, all of these but `labels` are for the rows. Up to 80 columns are labelled,
    however many rows there are.
    """
    from .aesthetics import map_aesthetics, plain_aesthetics
    from .columns import Columns, Groups
    from .keys import draw_key, room_for_names, swatch
    from .outlines import draw_outlines, outlined_groups
    from .points import draw_points, marker_size

    points, names = plane(result.conf, dim1, dim2), row_names(result)
    nrow, own = len(names), ax is None
    rows, unfolded = points[:nrow], nrow < len(points)
    columns = Columns(metadata, names, result.spp[:nrow] if isinstance(result, Result) else None)
    colored, marked = columns.for_color(color, categorical), columns.for_marker(marker)
    grouped = columns.for_groups(groups)
    default = colored if isinstance(colored, Groups) else grouped or marked
    wanted = {"hulls": hulls, "ellipses": ellipses, "centroids": centroids}
    outlined = outlined_groups(wanted, columns, default, level)
    colored = colored or grouped
    if marker is None:
        marked = grouped
    if isinstance(color, Mapping) or row_labels(color) is not None:
        color = per_object(color, names, "color")
    aesthetics = plain_aesthetics(BLUE if colored else color, None if marked else marker, nrow)

    ax = _prepare_map(result, ax, title, (dim1, dim2))
    map_aesthetics(aesthetics, colored, marked, marker is None, room_for_names(ax, own))
    size = markersize or marker_size(nrow, bool(colored or marked))
    alpha = float(np.clip(100 / np.sqrt(nrow), 0.2, 1)) if unfolded else None
    draw_points(ax, rows, aesthetics, size, alpha)
    if unfolded:
        key = (
            []
            if colored or marked
            else [("Rows", swatch(aesthetics.colors[0], aesthetics.markers[0]))]
        )
        aesthetics.key.add("", [*key, ("Columns", _draw_columns(ax, points[nrow:]))])
    draw_outlines(ax, rows, outlined, aesthetics, level, result.conf.shape[1] == 1)
    draw_key(ax, aesthetics.key, own)
    equal_scales(ax, points)
    avoid = _draw_model(ax, result, (dim1, dim2), arrows) if isinstance(result, Result) else None
    _draw_labels(ax, result, points, labels, size, avoid, fontsize)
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
