"""What else is known of the objects: a table that is matched to them by label."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._metadata.columns import (
    Column,
    Conventions,
    cells_of,
    column_from_cells,
    column_from_values,
    conventions_of,
)
from ._metadata.sheets import Sheet, read_sheet, tidy, unique_names
from ._types import Indices
from .errors import SmacofError, warn
from .matching import (
    Numbers,
    Subset,
    by_position,
    chosen,
    goes_by_position,
    numbered,
    quote_some,
    row_labels,
)

__all__ = ["Column", "read_metadata"]

INDEX_HEADING = re.compile(r"|Unnamed: 0|index|X|\.\.\.1")
TYPES = "#q2:types"
LABEL_HEADING = re.compile(
    r"(.*[\W_])?(id|label|name)|#?(sample|object)(id|name)?|index|unnamed: 0", re.IGNORECASE
)


def _are_row_numbers(labels: list[str]) -> bool:
    return labels[:1] in (["0"], ["1"]) and labels == numbered(len(labels), int(labels[0]))


def _rows_of(labels: list[str], ids: list[str], name: str, row: Callable[[int], Any]) -> Indices:
    """Each object's row, or -1. A label may come again if its `row` is the same."""
    if ids == labels:
        return np.arange(len(ids))
    place = dict(zip(ids, range(len(ids)), strict=True))
    if len(place) < len(ids):
        wanted = set(labels)
        for k, label in enumerate(ids):
            if place[label] != k and label in wanted and row(k) != row(place[label]):
                raise SmacofError(f"{name} has different rows for '{label}'; keep one")
    order = np.array([place.get(label, -1) for label in labels], np.intp)
    for k in np.flatnonzero(order < 0).tolist():
        order[k] = place.get(labels[k].strip(), -1)
    if (order < 0).all():
        raise SmacofError(
            f"{name} has a row for none of the objects: its labels are {quote_some(ids)} and "
            f"theirs are {quote_some(labels)}; put the objects' labels in its first column"
        )
    return order


def _warn_of_absent(labels: list[str], absent: Any, name: str) -> None:
    if lacking := [labels[k] for k in np.flatnonzero(absent)]:
        warn(
            f"{name} has no row for {len(lacking)} of the {len(labels)} objects "
            f"({quote_some(lacking)}); their values are taken as missing"
        )


def _numbered_from_zero(labels: list[str], ids: list[str]) -> bool:
    """Whether `labels` count from 1 and `ids` from 0, so equal numbers are different objects."""
    return not chosen(labels) and labels[:1] == ["1"] and "0" in ids


def _first_column_has_labels(
    labels: list[str], index: list[str], first: list[str], heading: str, name: str
) -> bool:
    """Whether numeric labels are in the first column, not the index. A rank may look like them."""
    wanted, named = set(labels), bool(LABEL_HEADING.fullmatch(heading))
    found, indexed = len(wanted.intersection(first)), len(wanted.intersection(index))
    if len(set(first)) < len(first) or 2 * found <= min(len(labels), len(first)):
        return False  # small numbers match some by chance
    if _numbered_from_zero(labels, first):
        return named and indexed < len(wanted)
    if first == index or (first == labels and indexed < len(wanted)):
        return named
    if len(index) == len(labels):
        indexed = len(wanted)
    elif _numbered_from_zero(labels, index):
        indexed = 0
    if named and indexed >= found:
        warn(
            f"{name} is matched by its column {heading}, though its row numbers fit the objects "
            "too, in another order; to settle it, keep only one of them, as the row names"
        )
    elif not named and found > indexed:
        warn(
            f"{name} is matched by its column {heading}, since its row numbers do not fit the "
            "objects; if that column holds their labels, name it id"
        )
    elif found == indexed:
        warn(
            f"{name} is matched by its rows, though its column {heading} fits the objects too, in "
            "another order; make that column the row names if it holds their labels, or else move "
            "it to the right"
        )
    return named or found > indexed


def _label_column(sheet: Sheet, labels: list[str], wanted: set[str], name: str) -> tuple[int, bool]:
    """The column that holds the labels, and whether a column of row numbers comes before it."""

    def found(k: int) -> int:
        return len(wanted.intersection(map(tidy, sheet.columns[k])))

    # Pandas and R write row numbers.
    if INDEX_HEADING.fullmatch(sheet.headings[0]) and sheet.columns[2:]:
        counted = all(cell.strip().isdecimal() for cell in sheet.columns[0])
        if counted and (_are_row_numbers(labels) or found(0) == len(wanted)):
            index, first = (list(map(tidy, cells)) for cells in sheet.columns[:2])
            in_column = _first_column_has_labels(labels, index, first, sheet.headings[1], name)
            return int(in_column), in_column
        if counted and found(1) >= max(found(0), 1):
            return 1, True
    if _are_row_numbers(labels) or not wanted.isdisjoint(map(tidy, sheet.columns[0])):
        return 0, False
    return next((k for k in range(len(sheet.columns)) if 2 * found(k) > len(wanted)), 0), False


def _from_file(path: Path, labels: list[str]) -> dict[str, Column]:
    wanted = set(labels)
    sheet = read_sheet(path, wanted)
    key, counted = _label_column(sheet, labels, wanted, str(path))
    ids = list(map(tidy, sheet.columns[key]))
    rest = [k for k in range(counted, len(sheet.columns)) if k != key]
    index = INDEX_HEADING.fullmatch(sheet.headings[key]) and all(map(str.isdecimal, ids))
    pair = (
        _by_label_or_position
        if (index and not chosen(labels)) or _numbered_from_zero(labels, ids)
        else _rows_of
    )
    order = pair(labels, ids, str(path), lambda at: [sheet.columns[k][at] for k in rest])
    _warn_of_absent(labels, order < 0, str(path))
    names = unique_names(sheet.headings[k] or f"column {k + 1}" for k in rest)
    kinds = sheet.directives.get(TYPES, [""] * len(sheet.columns))
    conventions = conventions_of(sheet, rest)
    return {
        name: column_from_cells(sheet.columns[k], order, name, kinds[k].lower(), conventions)
        for name, k in zip(names, rest, strict=True)
    }


def _by_position(labels: list[str], count: int, name: str) -> Indices:
    return by_position(labels, count, name, "give it the objects' labels, or a row for each")


def _by_label_or_position(
    labels: list[str], ids: list[str], name: str, row: Callable[[int], Any]
) -> Indices:
    if goes_by_position(labels, ids, name):
        return _by_position(labels, len(ids), name)
    return _rows_of(labels, ids, name, row)


def _by_index(labels: list[str], table: Any, name: str, row: Callable[[int], Any]) -> Indices:
    if (ids := row_labels(table)) is None:
        return _by_position(labels, len(table), name)
    return _by_label_or_position(labels, ids, name, row)


def _first_column_labels(frame: Any, labels: list[str], name: str) -> list[str] | None:
    """The first column, if the labels are there and not in the index."""
    if frame.shape[1] < 2:
        return None
    wanted, index = set(labels), row_labels(frame) or []
    first = [str(value) for value in frame.iloc[:, 0].tolist()]
    if _are_row_numbers(labels) or (wanted <= set(index) and all(map(str.isdecimal, labels))):
        return (
            first
            if _first_column_has_labels(labels, index, first, str(frame.columns[0]), name)
            else None
        )
    found = len(wanted.intersection(first))
    if found <= len(wanted.intersection(chosen(index) or ())) and (found or chosen(index)):
        return None
    distinct = len(set(first)) == len(first)
    names = distinct and frame.dtypes.iloc[0].kind == "O" and frame.iloc[:, 0].notna().all()
    return first if found or names else None


def _without_types(frame: Any, labels: list[str]) -> tuple[Any, list[str] | None]:
    """QIIME 2's row of types, which pandas takes for data, and so reads each column as text."""
    if frame.shape[1] > 1 and frame.iloc[:, 0].isin([TYPES]).any():
        frame = frame.set_index(frame.columns[0])
    index = row_labels(frame) or []
    if TYPES not in index:
        return frame, None
    kinds = [kind.strip().lower() for kind in cells_of(frame.iloc[index.index(TYPES)])]
    wanted = set(labels)
    return frame.loc[[label in wanted or not label.startswith("#") for label in index]], kinds


def _from_frame(frame: Any, labels: list[str]) -> dict[str, Column]:
    def row(at: int) -> list[str]:
        return [str(value) for value in frame.iloc[at]]

    name = "the metadata"
    frame, kinds = _without_types(frame, labels)
    if kinds is None and (ids := _first_column_labels(frame, labels, name)):
        pair = _by_label_or_position if _numbered_from_zero(labels, ids) else _rows_of
        order, frame = pair(labels, ids, name, row), frame.iloc[:, 1:]
    else:
        order = _by_index(labels, frame, name, row)
    _warn_of_absent(labels, order < 0, name)
    columns = zip(unique_names(map(str, frame.columns)), frame.items(), strict=True)
    return {
        heading: column_from_cells(cells_of(values), order, heading, kinds[k], Conventions())
        if kinds
        else column_from_values(values, order)
        for k, (heading, (_, values)) in enumerate(columns)
    }


def _from_mapping(source: Mapping[Any, Any], labels: list[str]) -> dict[str, Column]:
    def matched(values: Any, name: str) -> tuple[Column, Indices]:
        if hasattr(values, "to_frame") and TYPES in (row_labels(values) or ()):
            (values,) = _from_frame(values.to_frame(), labels).values()
        if isinstance(values, Column):
            return values, _by_position(labels, len(values.codes), name)
        if isinstance(values, Mapping):
            ids, values = [str(label) for label in values], list(values.values())
            order = _rows_of(labels, ids, name, values.__getitem__)
            if _numbered_from_zero(labels, ids) and (order < 0).any():  # a mapping has no positions
                raise SmacofError(
                    f"{name} is numbered from 0 and the objects from 1; give a list or a Series"
                )
        elif isinstance(values, str) or not hasattr(values, "__len__"):
            raise SmacofError(f"{name} is a single value; give one for each object")
        else:
            order = _by_index(labels, values, name, lambda at: str(values.iloc[at]))
        return column_from_values(values, order), order

    columns, absent = {}, np.zeros(len(labels), bool)
    for name, values in zip(unique_names(map(str, source)), source.values(), strict=True):
        columns[name], order = matched(values, f"the column {name}")
        absent |= order < 0
    _warn_of_absent(labels, absent, "the metadata")
    return columns


def read_metadata(source: Any, labels: Sequence[str]) -> dict[str, Column]:
    """The columns of a CSV or TSV file, a DataFrame or a mapping, in the order of `labels`.

    A file has the labels in its first column, and a DataFrame there or in its index.
    """
    ours = numbered(len(labels))
    if not isinstance(labels, Numbers | Subset):
        labels = ours if list(labels) == ours else list(labels)
    if isinstance(source, str | os.PathLike):
        return _from_file(Path(source), labels)
    if isinstance(source, Mapping):
        return _from_mapping(source, labels)
    if hasattr(source, "columns") and hasattr(source, "iloc"):
        return _from_frame(source, labels)
    raise SmacofError("metadata must be a CSV or TSV file, a DataFrame or a mapping of columns")
