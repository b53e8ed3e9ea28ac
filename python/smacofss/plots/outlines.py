"""Hulls, ellipses and centroids of a map's groups."""

from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from .._types import Floats
from ..errors import SmacofError
from .aesthetics import Aesthetics
from .columns import Columns, Groups
from .keys import MOST_NAMED, swatch
from .labels import Labels
from .points import MOST_VECTOR, members
from .shapes import ellipse, hull, interval
from .style import GREY

FEWEST = {"hulls": 2, "ellipses": 3, "centroids": 1}
CENTROID = "P"
NAME_BACKGROUND = {"pad": 0.8, "facecolor": "white", "linewidth": 0, "alpha": 0.75}


def outlined_groups(
    wanted: dict[str, bool | str], columns: Columns, default: Groups | None, level: float
) -> dict[str, Groups]:
    """The groups of each kind of outline that is wanted."""
    if not 0 < level < 1:
        raise SmacofError("level must lie between 0 and 1, such as 0.95", 2)
    found = {}
    for kind, choice in wanted.items():
        if isinstance(choice, str):
            found[kind] = columns.groups(kind, choice)
        elif choice and default is not None:
            found[kind] = default
        elif choice:
            raise SmacofError(
                f"{kind} need groups; colour by a column of categories, give groups, or name "
                f"a column for the {kind}",
                2,
            )
    return found


def _draw_shapes(ax: Axes, shapes: list[Floats], colors: Floats, fill: float, **style: Any) -> None:
    faces = colors * [1, 1, 1, fill]
    ax.add_collection(PolyCollection(shapes, facecolors=faces, edgecolors=colors, **style))


def _outermost(shapes: list[Floats]) -> Floats:
    """The corner of each that is farthest from the middle, and so least among the others."""
    middle = np.mean([shape.mean(axis=0) for shape in shapes], axis=0)
    return np.array([shape[np.hypot(*(shape - middle).T).argmax()] for shape in shapes])


def _draw_kind(
    ax: Axes, kind: str, parts: list[Floats], colors: Floats, level: float, line: bool
) -> tuple[tuple[str, Any], Floats]:
    """Returns its entry in the key, and a place on each outline for its group's name."""
    if kind == "centroids":
        means = np.array([part.mean(axis=0) for part in parts])
        (x, y), size = means.T, 1.7 * rcParams["lines.markersize"]
        ax.scatter(
            x, y, size**2, colors, marker=CENTROID, edgecolors="black", linewidths=0.8, zorder=3
        )
        edge = {"markeredgecolor": "black", "markeredgewidth": 0.8}
        return ("Centroid", swatch("0.8", CENTROID, markersize=0.8 * size, **edge)), means
    if kind == "hulls":
        name, dashes, fill = "Range" if line else "Convex hull", "-", 0.1
        shapes = [hull(part) for part in parts]
    else:
        name = f"{100 * level:g}% data {'interval' if line else 'ellipse'}"
        dashes, fill = "-" if line else "--", 0
        shapes = [(interval if line else ellipse)(part, level) for part in parts]
    width = 3 if line and kind == "hulls" else 1.1
    style: dict[str, Any] = {"linestyle": dashes, "linewidth": width}
    # Outlines go above many points, which would hide them, and below a few.
    crowd = sum(map(len, parts)) > MOST_VECTOR
    _draw_shapes(ax, shapes, colors, 0 if crowd else fill, zorder=2.2 if crowd else 1.5, **style)
    if crowd:
        _draw_shapes(ax, shapes, np.ones_like(colors), 0, zorder=2.1, linewidth=width + 1.2)
    return (name, Line2D([], [], color=GREY, **style)), _outermost(shapes)


def draw_outlines(
    ax: Axes,
    points: Floats,
    outlined: dict[str, Groups],
    aesthetics: Aesthetics,
    level: float,
    line: bool,
) -> None:
    """Groups that the colours do not show are drawn in grey, and named on the map.

    On a `line`, each group has its own place below the points.
    """
    entries = []
    named: dict[tuple[str, str], Floats] = {}
    for kind, groups in outlined.items():
        places = [
            at
            for at in members(groups.codes)
            if groups.codes[at[0]] >= 0
            if len(at) >= FEWEST[kind]
        ]
        if not places:
            continue
        codes = groups.codes[[at[0] for at in places]]
        parts = [points[at] for at in places]
        if line:
            step = np.ptp(points[:, 0]) * min(0.04, 0.4 / len(groups.levels))
            parts = [part - [0, (k + 2) * step] for k, part in zip(codes, parts, strict=True)]
        colored = aesthetics.groups is not None and aesthetics.groups.title == groups.title
        colors = aesthetics.colors[codes] if colored else to_rgba_array([GREY] * len(codes))
        entry, anchors = _draw_kind(ax, kind, parts, colors, level, line)
        entries.append(entry)
        if not colored and len(codes) <= MOST_NAMED:
            names = ((groups.title, groups.levels[k]) for k in codes)
            named |= dict(zip(names, anchors, strict=True))
    if named:
        anchors = np.array(list(named.values()))
        texts = [name for _, name in named]
        for text in Labels(ax, anchors, texts, 5, points[:1000], size=9, weight="bold").texts:
            text.set_bbox(NAME_BACKGROUND)
    if entries:
        aesthetics.key.add("", entries)
