"""Labels, and the one rule by which two sides' objects are paired. docs/python.md states it."""

import operator
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._types import Indices
from .errors import SmacofError, warn


class Numbers(list[str]):
    """Labels that nobody chose: ours from 1, or those of pandas' default index from 0."""


class Subset(list[str]):
    """The labels of some of a table's `total` rows or columns, and their `positions` in it."""

    def __init__(self, labels: Iterable[str], positions: Indices, total: int) -> None:
        super().__init__(labels)
        self.positions, self.total = positions, total


def numbered(nobj: int, first: int = 1) -> Numbers:
    return Numbers(map(str, range(first, first + nobj)))


def quote_some(labels: Sequence[str], most: int = 3) -> str:
    return ", ".join(f"'{label}'" for label in labels[:most]) + ", ..." * (len(labels) > most)


def stored_labels(records: Mapping[str, Any]) -> list[str]:
    """The labels in a file of the engine's, which numbers the objects that have none."""
    labels: list[str] = records.get("labels") or numbered(int(records["nobj"][0]))
    counting = all(map(operator.eq, labels, map(str, range(1, len(labels) + 1))))
    return Numbers(labels) if counting else labels


def label_texts(labels: Iterable[Any], nobj: int) -> list[str]:
    texts = labels if isinstance(labels, Numbers) else [str(label) for label in labels]
    if len(texts) != nobj:
        raise SmacofError(f"there are {len(texts)} labels for {nobj} objects; give one each")
    if any("\0" in text for text in texts):
        raise SmacofError("a label holds a NUL character; remove it")
    return texts


def _axis_labels(axis: Any) -> list[str] | None:
    if axis is None or callable(axis):  # a list's `index` is a method
        return None
    if type(axis).__name__ == "RangeIndex" and (axis.start, axis.step) == (0, 1):
        return numbered(len(axis), 0)
    return [str(label) for label in axis]


def row_labels(table: Any) -> list[str] | None:
    """The index of a Series or DataFrame, or the ids of a DistanceMatrix."""
    return _axis_labels(
        getattr(table, "ids" if hasattr(table, "condensed_form") else "index", None)
    )


def column_labels(table: Any) -> list[str] | None:
    return _axis_labels(table.columns) if hasattr(table, "columns") else row_labels(table)


def chosen(labels: list[str] | None) -> list[str] | None:
    """The labels, or None if they are only default numbers."""
    return None if isinstance(labels, Numbers) else labels


def goes_by_position(wanted: list[str], given: list[str], name: str) -> bool:
    """Whether the labels are equal, or one side has default numbers that the other lacks."""
    if wanted == given or not (chosen(wanted) or chosen(given)):
        return True
    if chosen(wanted) and chosen(given):
        return given == numbered(len(given), 0) and set(wanted).isdisjoint(given)
    numbers, names = (given, wanted) if chosen(wanted) else (wanted, given)
    shared, ours = set(numbers) & set(names), numbers[:1] == ["1"]
    if len(shared) in (len(numbers), len(set(names))) and not (ours and "0" in names):
        if not ours and numbers is given and "1" in shared and "0" not in shared:
            warn(
                f"{name} is paired by pandas' default index, which counts from 0, with labels that "
                "may count from 1; index it by the labels"
            )
        return False
    if ours and shared and len(names) == len(numbers) and names != numbered(len(names), 0):
        stray = next(label for label in names if label not in shared)
        warn(
            f"{name} is paired by position, since one side is numbered 1 to {len(numbers)} and the "
            f"other has the label {stray}; give both the same labels, or give an array"
        )
    return True


def find(wanted: list[str], given: list[str], name: str, once: bool = True) -> Indices:
    """Where each wanted label is among the given, or -1. `once` lets no two share a place."""
    place = {label: k for k, label in enumerate(given)}
    shared = place.keys() & set(wanted)
    for side in (given, wanted)[: 1 + once]:
        for label, times in Counter(side).items():
            if times > 1 and label in shared:
                raise SmacofError(
                    f"the label {label} is repeated, so {name} cannot be matched by label; "
                    "rename one, or give both sides the same order"
                )
    return np.array([place.get(label, -1) for label in wanted], np.intp)


def _find_all(wanted: list[str], given: list[str], name: str, once: bool) -> Indices:
    order = find(wanted, given, name, once)
    for at in np.flatnonzero(order < 0)[:1]:
        raise SmacofError(f"{name} lacks {wanted[at]}; give one for each label")
    return order


def by_position(wanted: list[str], count: int, name: str, cure: str) -> Indices:
    """Which of `count` entries without labels belongs to each wanted object."""
    if count == len(wanted):
        return np.arange(count)
    whole = ""
    if isinstance(wanted, Subset):
        if count == wanted.total:
            return wanted.positions
        whole = f", or {wanted.total} with those that were left out"
    raise SmacofError(f"{name} is for {count} objects, and there are {len(wanted)}{whole}; {cure}")


def match(
    wanted: list[str],
    given: list[str] | None,
    count: int,
    name: str,
    *,
    once: bool = True,
    partly: bool = False,
) -> Indices:
    """Which of the `count` entries of `name` belongs to each wanted object; `partly` allows -1."""
    if given is not None and not goes_by_position(wanted, given, name):
        return (find if partly else _find_all)(wanted, given, name, once)
    return by_position(wanted, count, name, "give both sides the same objects, or the same labels")


def per_object(values: Any, wanted: list[str], name: str) -> list[Any]:
    """A value for each wanted object, from a sequence, a Series or a mapping."""
    if isinstance(values, Mapping):  # a mapping cannot be paired by position
        entries = list(values.values())
        return [entries[k] for k in _find_all(wanted, [str(key) for key in values], name, False)]
    if hasattr(values, "columns"):
        raise SmacofError(f"{name} is a table; give one of its columns")
    entries, given = list(values), row_labels(values)
    if given is not None and goes_by_position(wanted, given, name):
        given = None
    elif given is not None:  # a label may come again with the same value
        distinct = {(label, str(entry)): entry for label, entry in zip(given, entries, strict=True)}
        given, entries = [label for label, _ in distinct], list(distinct.values())
    return [entries[k] for k in match(wanted, given, len(entries), name, once=False)]
