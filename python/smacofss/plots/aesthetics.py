"""Each object's colour and marker, and the key that explains them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba_array

from .._types import Floats, Indices
from ..errors import SmacofError, warn
from .columns import Groups, Scale
from .keys import Key, note, swatch
from .style import BLUE, GREY, GROUP_COLORS, GROUP_MARKERS

MARKERS = GROUP_MARKERS + "*Xph"
MISSING, MISSING_COLOR, MISSING_MARKER = "Missing", "#BBBBBB", "x"
SHADES = 256


@dataclass
class Aesthetics:
    """Object k has `colors[color_of[k]]` and `markers[marker_of[k]]`. The last are for missing.

    `color_of` is None where the colours are the user's: one for all, or one for each.
    """

    colors: Floats
    color_of: Indices | None
    markers: list[Any]
    marker_of: Indices
    groups: Groups | None = None  # whose levels have the colours
    key: Key = field(default_factory=Key)


def plain_aesthetics(color: Any, marker: Any, nobj: int) -> Aesthetics:
    color = BLUE if color is None else color
    colors = to_rgba_array([color] if isinstance(color, str) else color)  # "none" is one colour
    if len(colors) not in (1, nobj):
        raise SmacofError(f"color has {len(colors)} colours for {nobj} objects; give one each")
    return Aesthetics(colors, None, ["o" if marker is None else marker], np.zeros(nobj, np.intp))


def color_by_numbers(aesthetics: Aesthetics, scale: Scale) -> None:
    known = np.isfinite(scale.numbers)
    low, high = scale.numbers[known].min(), scale.numbers[known].max()
    room = 0 if high > low else abs(low) / 10 or 1
    norm, shades = Normalize(low - room, high + room), colormaps["viridis"]
    aesthetics.colors = np.vstack([shades(np.arange(SHADES)), to_rgba_array(MISSING_COLOR)])
    aesthetics.color_of = np.full(len(known), -1, np.intp)
    aesthetics.color_of[known] = np.minimum(
        SHADES * np.asarray(norm(scale.numbers[known])), SHADES - 1
    )
    aesthetics.key.bar = scale.title, ScalarMappable(norm, shades)
    if not known.all():
        aesthetics.key.add(scale.title, [(MISSING, swatch(MISSING_COLOR, aesthetics.markers[0]))])


def _styles(groups: Groups, most: int) -> tuple[Indices, Indices]:
    """The number of each level's style, and the levels that the key names: the largest."""
    count, distinct = len(groups.levels), len(GROUP_COLORS) * len(GROUP_MARKERS)
    sizes = np.bincount(groups.codes + 1, minlength=count + 1)[1:]
    by_size = np.argsort(-sizes, kind="stable")
    named, others = np.sort(by_size[:most]), by_size[most:]
    styles = np.empty(count, np.intp)
    styles[named] = np.arange(len(named))
    styles[others] = most + np.arange(len(others)) % (distinct - most)  # unlike all in the key
    return styles, named


def color_by_groups(aesthetics: Aesthetics, groups: Groups, shapes: bool, most: int) -> None:
    """With `shapes` the marker varies too. The key names the `most` largest groups."""
    styles, named = _styles(groups, most)
    lap, hue = np.divmod(styles, len(GROUP_COLORS))
    aesthetics.colors = np.vstack([to_rgba_array(GROUP_COLORS)[hue], to_rgba_array(MISSING_COLOR)])
    aesthetics.color_of, aesthetics.groups = groups.codes, groups
    shape = np.zeros(len(styles) + 1, np.intp)
    if shapes:
        aesthetics.markers = [*GROUP_MARKERS, MISSING_MARKER]
        shape = np.append((styles + lap) % len(GROUP_MARKERS), -1)
        aesthetics.marker_of = shape[groups.codes]
    elif len(styles) > len(GROUP_COLORS) and groups.title:
        warn(
            f"{groups.title} has {len(styles)} groups and there are {len(GROUP_COLORS)} colours, "
            "so some look alike; leave the marker out, and it will tell them apart"
        )
    entries = [
        (groups.levels[k], swatch(aesthetics.colors[k], aesthetics.markers[shape[k]]))
        for k in named
    ]
    if unnamed := len(styles) - len(named):
        entries.append((f"and {unnamed:,} more", note()))
    if groups.codes.min() < 0:
        entries.append((MISSING, swatch(MISSING_COLOR, aesthetics.markers[shape[-1]])))
    aesthetics.key.add(groups.title, entries)


def mark_by_groups(aesthetics: Aesthetics, groups: Groups) -> None:
    if len(groups.levels) > len(MARKERS):
        raise SmacofError(
            f"{groups.title or 'groups'} has {len(groups.levels):,} values and there are "
            f"{len(MARKERS)} markers; colour by it instead",
            2,
        )
    aesthetics.markers, aesthetics.marker_of = [*MARKERS, MISSING_MARKER], groups.codes
    color = aesthetics.colors[0] if len(aesthetics.colors) == 1 else GREY
    entries = [(name, swatch(color, MARKERS[k])) for k, name in enumerate(groups.levels)]
    if groups.codes.min() < 0:
        entries.append((MISSING, swatch(color, MISSING_MARKER)))
    aesthetics.key.add(groups.title, entries)


def map_aesthetics(
    aesthetics: Aesthetics,
    colored: Groups | Scale | None,
    marked: Groups | None,
    free: bool,
    most: int,
) -> None:
    """`free` says that no marker was chosen, so that it may help to tell groups apart."""
    if isinstance(colored, Scale):
        color_by_numbers(aesthetics, colored)
    elif colored is not None:
        both = marked is not None and marked.title == colored.title
        many = free and marked is None and len(colored.levels) > len(GROUP_COLORS)
        marked = None if both else marked
        most = max(most - (len(marked.levels) + 2 if marked else 0), len(GROUP_COLORS))
        color_by_groups(aesthetics, colored, both or many, most)
    if marked is not None:
        mark_by_groups(aesthetics, marked)
