"""Plots with a mark for each pair."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Floats, Indices
from ..models import NOT_SQUARE
from ..result import Result
from .style import BLUE, GREY, RED, edge_width, legend, prepare

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MARKS = 20_000  # beyond this, pairs are drawn as a density
MOST_FITLINES = 2_000
MOST_PARTS = 100  # whose transformations are drawn
BINS = 240
DHAT = r"$\hat{d}$"


@dataclass
class Marks:
    color: Any
    marker: str
    markersize: float | None

    def draw(self, ax: Axes, x: Floats, y: Floats) -> Any:
        """Returns what a legend should show."""
        size = self.markersize or float(np.clip(25 / len(x) ** 0.33, 1.2, 4.5))
        style = {
            "color": self.color,
            "marker": self.marker,
            "linestyle": "none",
            "markeredgewidth": edge_width(self.marker),
        }
        if len(x) > MOST_MARKS:
            _draw_density(ax, x, y, self.color)
            return ax.plot([], [], markersize=5, **style)[0]
        alpha = 1 if len(x) <= MOST_FITLINES else 0.3
        return ax.plot(x, y, markersize=size, alpha=alpha, zorder=2, rasterized=alpha < 1, **style)[
            0
        ]


def _edges(values: Floats) -> Floats:
    """Bins that hold equally many levels of values on a grid, so that no stripes appear."""
    levels = np.unique(values[:: max(1, len(values) // 100_000)])
    low, high = values.min(), values.max()
    if not 30 < len(levels) <= 4 * BINS:
        return np.linspace(low, high if high > low else low + 1, BINS + 1)
    between = ((levels[1:] + levels[:-1]) / 2)[:: len(levels) // BINS + 1]
    return np.concatenate([[low], between, [high]])


def _draw_density(ax: Axes, x: Floats, y: Floats, color: Any) -> None:
    from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgb

    counts, x_edges, y_edges = np.histogram2d(x, y, [_edges(x), _edges(y)])
    base = np.array(to_rgb(color))
    shades = LinearSegmentedColormap.from_list("density", [0.75 + 0.25 * base, base, 0.25 * base])
    norm = LogNorm(1, max(counts.max(), 10))
    mesh = ax.pcolormesh(
        x_edges, y_edges, np.ma.masked_less(counts.T, 1), cmap=shades, norm=norm, rasterized=True
    )
    ax.use_sticky_edges = False
    ax.figure.colorbar(mesh, ax=ax, label="Pairs", shrink=0.6, aspect=25)


def _draw_fitlines(ax: Axes, wanted: bool | None, starts: Any, ends: Any, linewidth: float) -> None:
    from matplotlib.collections import LineCollection

    if wanted or (wanted is None and len(starts[0]) <= MOST_FITLINES):
        step = -(-len(starts[0]) // MOST_MARKS)
        lines = np.stack([np.column_stack(starts), np.column_stack(ends)], axis=1)[::step]
        ax.add_collection(
            LineCollection(list(lines), colors=GREY, linewidths=linewidth / 3, alpha=0.7, zorder=1)
        )


def _title(title: str | None, kind: str, result: Result) -> str:
    if title is not None:
        return title
    if result.is_start:
        return f"{kind}: {result.settings.get('init', 'given')} start\nsstress {result.sstress:.4f}"
    return f"{kind}: {result.model}\n{result.stress1_text}"


def _x_label(xlabel: str, result: Result) -> str:
    """The axis, not the title, says that pairs are a sample, since a user may replace the title."""
    if result.pairs_written:
        return xlabel
    return f"{xlabel}\nA sample of {len(result.shown_pairs('delta')):,} of {result.ndat:,} pairs"


def _squared_values(result: Result) -> tuple[Floats, Floats]:
    """δ², and d² at the scale that minimises sstress."""
    target, squares = result.shown_pairs("delta") ** 2, result.shown_pairs("confdist") ** 2
    weighted = result.shown_pairs("weightmat") * squares / squares.max()
    return target, squares * (weighted @ target) / (weighted @ squares)


def _parts(result: Result) -> tuple[Indices | None, str]:
    """Which transformation each pair went through, if there are several, and whose they are."""
    if result.subjects is not None:
        return result.per_pair("subject_index"), "subject"
    if result.settings.get("conditionality") == "row":
        return np.minimum(result.per_pair("iind"), result.per_pair("jind")), "row"
    return None, ""


def _subject_factors(result: Result) -> Floats | None:
    """What brings each subject's δ to the map's unit, if their units differ widely."""
    if result.subjects is None:
        return None
    whose, count = result.shown_pairs("subject_index"), len(result.subjects)
    common, own = (np.bincount(whose, result.shown_pairs(v), count) for v in ("dhat", "delta"))
    factors = np.asarray(common / np.where(own > 0, own, np.nan))
    return factors if np.nanmax(factors) > 5 * np.nanmin(factors) else None


def _delta_axis(result: Result) -> tuple[Floats, str]:
    """The dissimilarities to plot, and their title."""
    delta, title = result.shown_pairs("delta"), r"Dissimilarity $\delta$"
    if (factors := _subject_factors(result)) is not None:
        delta = delta * factors[result.shown_pairs("subject_index")]
        title += ", each subject's scaled to the map"
    return delta, _x_label(title, result)


def _tie_means(delta: Floats, dhat: Floats, weight: Floats) -> tuple[Floats, Floats]:
    levels, block = np.unique(delta, return_inverse=True)
    return levels, np.bincount(block, weight * dhat) / np.bincount(block, weight)


def _draw_disparities(
    ax: Axes, result: Result, dhat: Floats, name: str, color: Any, linewidth: float
) -> tuple[Any, str]:
    """A line for each transformation. Returns what a legend should show, and its name."""
    delta, (part, whose) = _delta_axis(result)[0], _parts(result)
    quote_some = len(delta) <= MOST_FITLINES
    style = {"color": color, "linewidth": linewidth, "zorder": 3, "markeredgewidth": 0}
    members: list[Any] = [slice(None)]
    if part is not None:
        count = int(part.max()) + 1
        shown = np.linspace(0, count - 1, min(count, MOST_PARTS)).round()
        members = [np.flatnonzero(part == k) for k in shown]
        name += f" of each {whose}" if count <= MOST_PARTS else f" of {MOST_PARTS} {whose}s"
        style |= {"linewidth": linewidth / 2, "alpha": float(np.clip(10 / len(shown), 0.3, 1))}
    curves = [(delta[at], dhat[at]) for at in members]
    if result.ordinal and result.ties == "tertiary" and not result.is_start:
        # Only the means of the tie blocks are monotone, so the line follows those.
        if quote_some:
            ax.plot(delta, dhat, "o", markersize=1.5, markeredgewidth=0, color=color, zorder=1.5)
        weight = result.shown_pairs("weightmat")
        curves = [_tie_means(delta[at], dhat[at], weight[at]) for at in members]
        name += ", with tie means"
    lines = [
        ax.plot(*curve, marker="o" if quote_some else "", markersize=2, **style) for curve in curves
    ]
    return lines[0][0], name


def _draw_outliers(ax: Axes, x: Floats, y: Floats) -> Any:
    crowded = len(x) > MOST_FITLINES
    style: dict[str, Any] = {
        "markersize": 1.5 if crowded else 6,
        "markeredgewidth": 0.3 if crowded else 0.9,
    }
    return ax.plot(x, y, "x", color="black", zorder=4, rasterized=crowded, **style)[0]


def shepard_plot(
    result: Result,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    fitlines: bool | None = None,
    linecolor: Any = RED,
    color: Any = BLUE,
    linewidth: float = 1.5,
    marker: str = "o",
    markersize: float | None = None,
) -> Axes:
    """Distances (`color`) and disparities (`linecolor`) against δ; for a start, their squares.

    `fitlines` join each distance to its disparity; by default up to 2,000 pairs have them.
    Each subject, and each row of an unfolding by row, has a line of its own. Crosses mark the pairs
    that a robust loss sets aside.
    """
    delta, xlabel = _delta_axis(result)
    dhat, distance = result.shown_pairs("dhat"), result.shown_pairs("confdist")
    names, ylabel = ["Distance $d$", f"Disparity {DHAT}"], "Distance and disparity"
    if result.is_start and result.model_name not in NOT_SQUARE:
        dhat, distance = _squared_values(result)
        names, ylabel = (
            ["Squared distance $d^2$", r"Squared dissimilarity $\delta^2$"],
            "Squared value",
        )
    ax = prepare(ax, _title(title, "Shepard plot", result), xlabel, ylabel)
    _draw_fitlines(ax, fitlines, (delta, dhat), (delta, distance), linewidth)
    points = Marks(color, marker, markersize).draw(ax, delta, distance)
    line, names[1] = _draw_disparities(ax, result, dhat, names[1], linecolor, linewidth)
    handles = [points, line]
    if result.loss_scale is not None and not result.is_start:
        aside = result.outliers()
        if result.outlier_subject is not None:  # from each subject's units to the common ones
            whose = result.shown_pairs("subject_index")
            given = result.shown_pairs("delta")
            common, own = (np.bincount(whose, v, len(result.subjects or ())) for v in (dhat, given))
            if (factors := _subject_factors(result)) is not None:
                aside["delta"] = aside["delta"] * factors[result.outlier_subject]
            aside["confdist"] = aside["confdist"] * (common / own)[result.outlier_subject]
        handles.append(_draw_outliers(ax, aside["delta"], aside["confdist"]))
        names.append(f"Set aside: {len(aside['delta']):,}")
    legend(ax, handles, names, loc="upper left")
    return ax


def dist_dhat_plot(
    result: Result,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    fitlines: bool | None = None,
    linecolor: Any = RED,
    color: Any = BLUE,
    linewidth: float = 1.5,
    marker: str = "o",
    markersize: float | None = None,
) -> Axes:
    """Disparities against distances, with the line on which a perfect fit lies.

    `fitlines` drop each point square onto that line. Their squared lengths sum to half the stress.
    """
    dhat, distance = result.shown_pairs("dhat"), result.shown_pairs("confdist")
    ax = prepare(
        ax,
        _title(title, "Dist-dhat plot", result),
        _x_label("Distance $d$", result),
        f"Disparity {DHAT}",
    )
    middle = (dhat + distance) / 2
    _draw_fitlines(ax, fitlines, (distance, dhat), (middle, middle), linewidth)
    Marks(color, marker, markersize).draw(ax, distance, dhat)
    ends = [min(0, dhat.min()), max(dhat.max(), distance.max())]
    ax.plot(ends, ends, color=linecolor, linewidth=linewidth, zorder=1.5)
    ax.set_aspect("equal")
    return ax


def residual_plot(
    result: Result,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    worst: int = 3,
    linecolor: Any = RED,
    color: Any = BLUE,
    linewidth: float = 1.5,
    marker: str = "o",
    markersize: float | None = None,
) -> Axes:
    """d̂ − d against δ. The `worst` pairs, which add most to stress, are named."""
    from .labels import Labels

    delta, xlabel = _delta_axis(result)
    residual = result.shown_pairs("dhat") - result.shown_pairs("confdist")
    ax = prepare(
        ax,
        _title(title, "Residuals", result),
        xlabel,
        f"Residual {DHAT} $-\\ d$",
    )
    ax.axhline(0, color=linecolor, linewidth=linewidth, zorder=1.5)
    Marks(color, marker, markersize).draw(ax, delta, residual)
    named = np.argsort(-result.shown_pairs("weightmat") * residual**2)[:worst]
    i, j = result.shown_pairs("iind"), result.shown_pairs("jind")
    names = [f"{result.labels[j[k]]} – {result.labels[i[k]]}" for k in named]
    if result.subjects is not None:
        whose = (result.subjects[k] for k in result.per_pair("subject_index")[named])
        names = [f"{subject}: {name}" for subject, name in zip(whose, names, strict=True)]
    points = np.column_stack([delta[named], residual[named]])
    ax.plot(
        *points.T, "o", markersize=7, markerfacecolor="none", color="black", markeredgewidth=0.7
    )
    ax.margins(0.08)
    Labels(ax, points, names, 4, fontsize=8)
    return ax
