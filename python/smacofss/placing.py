"""New objects on an existing map."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ._types import Floats
from .build import as_floats, from_pairs, names_for
from .engine import SmacofError
from .fit import run_fit
from .matching import chosen, column_labels, match, numbered, row_labels
from .result import Result


def _against_map(values: Any, result: Result, name: str) -> Floats:
    """A row for each new object and a column for each mapped one, in the map's order."""
    if isinstance(values, list | tuple) and values and all(map(_is_labelled_row, values)):
        return np.vstack([_against_map(row, result, name) for row in values])
    columns, wanted = column_labels(values), result.labels
    if isinstance(values, Mapping):
        columns, wanted = [str(label) for label in values], list(wanted)
        values = np.transpose(list(values.values()))
    table = np.atleast_2d(as_floats(values, name))
    if table.ndim != 2:
        raise SmacofError(f"{name} has shape {table.shape}; give a row for each new object")
    order = match(wanted, columns, table.shape[1], name, partly=True)
    for at in np.setdiff1d(np.arange(table.shape[1]), order)[:1]:
        raise SmacofError(f"{name} has a column {(columns or [])[at]}, which is not on the map")
    return np.where(order < 0, np.nan, table[:, order])


def _is_labelled_row(values: Any) -> bool:
    return isinstance(values, Mapping) or hasattr(values, "to_frame")


def _new_labels(table: Any) -> list[str] | None:
    """A Series is one new object, so its index names the mapped ones instead."""
    return row_labels(table) if hasattr(table, "columns") else None


def place(
    result: Result,
    delta: Any,
    weights: Any = None,
    labels: Iterable[Any] | None = None,
    **options: Any,
) -> Result:
    """Add objects to a map, which stays exactly where it is. The new ones come last.

    `delta` has a row for each new object and a column for each mapped one; NaN is missing, and a
    DataFrame's columns, a Series or a dict are matched by label. They pass through the map's fitted
    transformation, and take its loss and weight power. The stress is that of the new pairs.
    """
    table = _against_map(delta, result, "delta")
    total, present = result.nobj + len(table), ~np.isnan(table)
    inherited = {"accelerate": True, "loss": result.settings.get("loss")}
    if weights is None:
        inherited["weight_power"] = result.settings.get("weight_power")
    else:
        own, theirs = _new_labels(delta), _new_labels(weights)
        weights = _against_map(weights, result, "weights")
        weights = weights[
            match(own or numbered(len(table)), own and theirs, len(weights), "weights")
        ]
        present &= np.nan_to_num(weights) != 0
        weights, inherited["weighted"] = weights[present], True
    new, old = np.nonzero(present)
    data = from_pairs(new + result.nobj, old, table[present], weights, nobj=total)
    # The engine gets numbers, so that labels may repeat.
    held = replace(result, labels=numbered(result.nobj))
    placed = run_fit(data, {**inherited, **options, "fix": held})
    if labels is None and not chosen(_new_labels(delta)):
        numbers = placed.labels[result.nobj :]
        return replace(placed, labels=result.labels + numbers) if chosen(result.labels) else placed
    return replace(placed, labels=result.labels + names_for(labels, _new_labels(delta), len(table)))
