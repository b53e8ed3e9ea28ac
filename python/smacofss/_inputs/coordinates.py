"""Maps that are given: to start from, to hold, or to compare."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._engine.memory_files import MemoryFile, map_file, table_file
from .._types import Floats, Indices
from ..errors import SmacofError, warn
from ..matching import chosen, find, goes_by_position, match, numbered, row_labels
from ..result import Result
from .arrays import as_floats
from .matrices import looks_like_distances


def labelled_coordinates(coordinates: Any, name: str) -> tuple[Floats, list[str] | None]:
    """The rows of a result, a DataFrame, a Series or an array, and their labels if any."""
    if isinstance(coordinates, Result):
        return coordinates.conf, coordinates.labels
    values = as_floats(coordinates, name)
    if values.ndim not in (1, 2) or not values.size:
        raise SmacofError(f"{name} has shape {values.shape}; give a row for each object")
    if looks_like_distances(values):
        warn(
            f"{name} looks like a square matrix of distances, but is taken as coordinates; "
            "fit a map to it first"
        )
    return values.reshape(len(values), -1), row_labels(coordinates)


def part_of(result: Result, rows: Indices, labels: list[str]) -> Result:
    """Some of a map's objects, with its fitted transformation, for `map_file`."""
    parts = {name: getattr(result, name)[rows] for name in ("conf", "init", "spp")}
    if (squares := _mean_squares(result)) is not None:
        parts["mean_squares"] = squares[rows]
    nrow = result.nrow if len(rows) == result.nobj else None
    return replace(result, nobj=len(rows), nrow=nrow, labels=labels, **parts)


def _mean_squares(result: Result) -> Floats | None:
    """A classical result of an earlier release lacks them, but may list its pairs."""
    if result.mean_squares is not None or result.eigenvalues is None or result.delta is None:
        return result.mean_squares
    ends = np.r_[result.per_pair("iind"), result.per_pair("jind")]
    return np.asarray(np.bincount(ends, np.tile(result.delta**2, 2)) / result.nobj, float)


def _held(wanted: list[str], given: list[str], count: int) -> tuple[Indices, list[str]]:
    """The rows to hold and whose they are. Rows without labels are the first objects."""
    by_position = goes_by_position(wanted, given, "fix")
    if by_position and given in (numbered(count), numbered(count, 0)):
        if count > len(wanted):
            raise SmacofError(f"fix has {count} objects and the data {len(wanted)}; label both")
        return np.arange(count), wanted[:count]
    rows = find(wanted, given, "fix")
    if by_position or (rows < 0).all():
        stray = next((label for label in given if label not in wanted), None)
        raise SmacofError(
            f"the data lacks {stray} of fix; give the mapped objects the same labels in both"
            if stray is not None
            else "fix holds every object, so none is left to place; give the new objects too"
        )
    return rows[rows >= 0], [wanted[k] for k in np.flatnonzero(rows >= 0)]


def coordinates_file(
    coordinates: Any, name: str, wanted: list[str] | None, whole: bool = False
) -> MemoryFile:
    """`xinit` or `fix` under the data's labels. The engine alone knows those of a file.

    A `whole` map keeps the objects that the data lacks.
    """
    values, labels = labelled_coordinates(coordinates, name)
    rows = np.arange(len(values))
    if wanted is not None and name == "xinit":
        if isinstance(coordinates, Result) and not chosen(wanted) and not chosen(labels):
            labels = list(coordinates.labels)  # a larger map may start its first objects
        rows, labels = match(wanted, labels, len(values), name), None
    elif wanted is not None and labels is not None:
        given, (rows, labels) = labels, _held(wanted, labels, len(values))
        if whole:
            rest = np.setdiff1d(np.arange(len(values)), rows)
            rows, labels = np.r_[rows, rest], labels + [given[k] for k in rest]
    if isinstance(coordinates, Result):
        return map_file(part_of(coordinates, rows, labels or wanted or []), name)
    names = chosen(labels)
    if not names:
        return MemoryFile(name, values[rows])
    return table_file(values[rows], names, ["x"] * values.shape[1], name)
