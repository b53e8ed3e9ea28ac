"""The columns by which a map is coloured, marked and outlined."""

from typing import Any, NamedTuple

import numpy as np

from .._types import Floats, Indices
from ..errors import SmacofError
from ..matching import per_object
from ..metadata import read_metadata

SPP = "spp"
MOST_LISTED = 30


class Groups(NamedTuple):
    """`codes` count the `levels`, and -1 is missing."""

    title: str
    levels: list[str]
    codes: Indices


class Scale(NamedTuple):
    title: str
    numbers: Floats


class Columns:
    """The metadata of the objects with these `labels`, and their stress if it is known."""

    def __init__(self, metadata: Any, labels: list[str], spp: Floats | None = None) -> None:
        self.labels, self.spp = labels, spp
        self.table = {} if metadata is None else read_metadata(metadata, labels)

    def __contains__(self, name: Any) -> bool:
        return isinstance(name, str) and name in self.table

    def unknown(self, choice: str, name: str, other: str = "") -> SmacofError:
        """`other` is what else the name might have been."""
        names = list(self.table)
        listed = ", ".join(names[:MOST_LISTED]) + ", ..." * (len(names) > MOST_LISTED)
        what = f"neither {other} nor" if other else "not"
        advice = f"the columns are {listed}" if names else "give metadata that has it"
        return SmacofError(f"{choice} {name!r} is {what} a column of the metadata; {advice}", 2)

    def groups(self, choice: str, name: str) -> Groups:
        """A column as categories, even one of numbers."""
        if name not in self:
            raise self.unknown(choice, name)
        column = self.table[name]
        return Groups(name, column.levels, column.codes)

    def for_color(self, name: Any, categorical: bool) -> Groups | Scale | None:
        """None for what is a colour already."""
        from matplotlib.colors import is_color_like

        if name in self:
            numbers = self.table[name].numbers
            if numbers is None or categorical or not np.isfinite(numbers).any():
                return self.groups("color", name)
            return Scale(name, numbers)
        if not isinstance(name, str) or is_color_like(name):
            return None
        if name != SPP:
            raise self.unknown("color", name, "a colour")
        if self.spp is None:
            raise SmacofError("this map has no stress per point; draw a whole result", 2)
        return Scale("Share of stress (%)", self.spp)

    def for_marker(self, name: Any) -> Groups | None:
        """None for what is a marker already."""
        from matplotlib.markers import MarkerStyle

        if name in self:
            return self.groups("marker", name)
        if isinstance(name, str):
            try:
                MarkerStyle(name)
            except ValueError:
                raise self.unknown("marker", name, "a marker") from None
        return None

    def for_groups(self, values: Any) -> Groups | None:
        """A column's name, or a group for each object; those keep the order of first appearance."""
        if values is None:
            return None
        if isinstance(values, str) and self.table:
            return self.groups("groups", values)
        places: dict[str, int] = {}
        names = map(str, per_object(values, self.labels, "groups"))
        codes = np.array([places.setdefault(name, len(places)) for name in names], np.intp)
        return Groups("", list(places), codes)
