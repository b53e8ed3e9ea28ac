"""Three-way data held in memory: several subjects' dissimilarities between the same objects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .._engine.memory_files import MemoryFile, data_file
from ..data import Data
from ..errors import SmacofError
from ..matching import chosen, label_texts, match, numbered
from .aliases import Aliases
from .arrays import as_floats
from .sources import READING, as_data, is_path


@dataclass(frozen=True, eq=False)
class Subjects:
    """`labels` has every object, in order of first appearance."""

    names: list[str]
    data: list[Data]
    labels: list[str]

    @property
    def nobj(self) -> int:
        return len(self.labels)


def is_several(data: Any) -> bool:
    """Whether it holds several matrices, and not the rows of one."""
    if isinstance(data, list | tuple) and data:
        return isinstance(data[0], Data) or is_path(data[0]) or _is_matrix(data[0])
    return isinstance(data, Mapping | Subjects) or getattr(data, "ndim", 0) == 3


def _is_matrix(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return bool(values) and np.ndim(values[0]) == 1
    return len(getattr(values, "shape", ())) == 2


def _named(data: Any) -> tuple[list[str], list[Any]]:
    if isinstance(data, Mapping):
        return [str(name) for name in data], list(data.values())
    members = list(data)
    if members and all(map(is_path, members)):
        return [Path(path).stem for path in members], members
    return numbered(len(members)), members


def _column(table: Any, wanted: Any, option: str) -> int:
    headings = [str(name) for name in table.columns]
    if str(wanted) in headings:
        return headings.index(str(wanted))
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(headings):
        return int(wanted) - 1
    raise SmacofError(f"{option}: no column is headed '{wanted}'; choose among {headings}", 2)


def _long_columns(table: Any, options: dict[str, Any]) -> list[Any]:
    """The subjects, the two objects, the values and any weights. Takes their options."""
    if not hasattr(table, "iloc"):
        raise SmacofError("subject_column needs a DataFrame or a file with a row for each pair", 2)
    subject = _column(table, options.pop("subject_column"), "subject_column")
    value, weights = options.pop("value_column", None), options.pop("weights", None)
    value = None if value is None else _column(table, value, "value_column")
    weight = _column(table, weights, "weights") if isinstance(weights, str) else None
    rest = [k for k in range(table.shape[1]) if k not in (subject, value, weight)]
    if len(rest) < 2 or (value is None and len(rest) != 3):
        raise SmacofError(
            "a long table has columns for the subject, the two objects and the value; name the "
            "value's among others with value_column, and that of any weights with weights"
        )
    places = [subject, *rest[:2], rest[2] if value is None else value]
    columns = [table.iloc[:, k] for k in places]
    for column in columns[:3]:
        if column.isna().any():
            raise SmacofError(
                f"the column {column.name} has an empty cell; fill it, or drop its row"
            )
    if weight is not None:
        return [*columns, table.iloc[:, weight]]
    if weights is not None and np.shape(weights) != (len(table),):
        raise SmacofError("the weights of a long table are one of its columns; give its heading", 2)
    if hasattr(weights, "reindex") and not weights.index.equals(table.index):
        weights = weights.loc[table.index]
    return columns if weights is None else [*columns, weights]


def _codes(cells: Any) -> tuple[list[str], Any]:
    """The distinct texts in order of first appearance, and each cell's place among them."""
    places: dict[str, int] = {}
    codes = [places.setdefault(str(cell), len(places)) for cell in cells]
    return list(places), np.array(codes, np.intp)


def _from_long(table: Any, options: dict[str, Any]) -> tuple[list[str], Iterator[Any], list[str]]:
    """The subjects, their matrices of values and of weights, and the objects."""
    subject, first, second, *numbers = _long_columns(table, options)
    names, whose = _codes(subject)
    labels, ends = _codes(cell for pair in zip(first, second, strict=True) for cell in pair)
    i, j, nobj = ends[::2], ends[1::2], len(labels)
    columns = [as_floats(column, "the values and weights") for column in numbers]
    _, at, times = np.unique((whose * nobj + i) * nobj + j, return_index=True, return_counts=True)
    for k in at[times > 1][:1]:
        raise SmacofError(
            f"subject {names[whose[k]]} has the pair of {labels[i[k]]} and {labels[j[k]]} twice; "
            "keep one, or their mean"
        )

    def square(column: Any, own: Any) -> Any:
        matrix = np.full((nobj, nobj), np.nan)
        matrix[i[own], j[own]] = column[own]
        return np.where(np.isnan(matrix), matrix.T, matrix)

    def matrices(k: int) -> tuple[Any, Any]:
        delta, *weights = (square(column, whose == k) for column in columns)
        return delta, weights[0] if weights else None

    return names, map(matrices, range(len(names))), labels


def _weights_of_each(weights: Any, names: list[str]) -> list[Any]:
    if not is_several(weights):
        return [weights] * len(names)
    theirs, members = _named(weights)
    given = theirs if isinstance(weights, Mapping) else None
    if given is None and len(members) != len(names):
        raise SmacofError(f"weights is for {len(members)} subjects, and there are {len(names)}")
    return [members[k] for k in match(names, given, len(members), "weights")]


def _with_common_labels(names: list[str], data: list[Data]) -> Subjects:
    """A matrix without labels goes by position, so it must hold every object."""
    named = [one.labels for one in data if chosen(one.labels)] or [data[0].labels]
    alike = all(labels == named[0] for labels in named)
    labels = named[0] if alike else list(dict.fromkeys(label for own in named for label in own))
    for name, one in zip(names, data, strict=True):
        if not chosen(one.labels) and not (alike and one.nobj == len(labels)):
            raise SmacofError(
                f"subject {name} has no labels, and the subjects' objects differ in number or "
                "order; give all of them labels"
            )
    data = [one if chosen(one.labels) else replace(one, labels=labels) for one in data]
    return Subjects(names, data, labels)


def as_subjects(data: Any, options: dict[str, Any]) -> Subjects:
    """Takes the options that it uses out of `options`."""
    if isinstance(data, Subjects):
        return data
    labels = options.pop("labels", None)
    if options.get("subject_column") is not None:
        if labels is not None:
            raise SmacofError("a long table names its objects itself; leave out labels", 2)
        names, matrices, labels = _from_long(data, options)
    else:
        condensed = isinstance(data, list | tuple) and data and _is_condensed(data)
        names, members = _named(data if is_several(data) or condensed else [data])
        matrices = zip(members, _weights_of_each(options.pop("weights", None), names), strict=True)
    if not names:
        raise SmacofError("there are no subjects; give a matrix for each")
    reading = {name: options.pop(name) for name in READING if name in options}
    each = []
    for name, (matrix, weights) in zip(label_texts(names, len(names)), matrices, strict=True):
        own = {**options, **reading, "labels": labels, "weights": weights}
        try:
            each.append(as_data(matrix, own))
        except SmacofError as error:
            raise SmacofError(f"subject {name}: {error}", error.status) from None
        if weights is not None:
            options.setdefault("weighted", True)
    return _with_common_labels(names, each)


def _is_condensed(members: Any) -> bool:
    """Whether flat arrays are the subjects' triangles. Plain lists are the rows of one matrix."""
    return all(isinstance(member, np.ndarray) and member.ndim == 1 for member in members)


def subjects_file(subjects: Subjects, aliases: Aliases) -> MemoryFile:
    """A list of native files, one for each."""
    named = zip(subjects.data, aliases.of(subjects.names), strict=True)
    each = [data_file(replace(data, settings={}), stem) for data, stem in named]
    return MemoryFile("subjects", "".join(f"{file.name}\n" for file in each), each)
