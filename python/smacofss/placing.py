"""New objects on an existing map."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ._types import Floats
from .build import as_floats, from_pairs, label_texts, numbered, own_labels
from .engine import SmacofError
from .fit import run_fit
from .result import Result


def _against_map(values: Any, result: Result, name: str) -> Floats:
    """A row for each new object and a column for each mapped one, in the map's order."""
    table = np.atleast_2d(as_floats(values, name))
    columns = [str(column) for column in getattr(values, "columns", ())]
    if columns and columns != result.labels and type(values.columns).__name__ != "RangeIndex":
        position = {label: k for k, label in enumerate(result.labels)}
        if unknown := [column for column in columns if column not in position]:
            raise SmacofError(f"{name} has a column {unknown[0]}, which is not on the map")
        table, given = np.full((len(table), result.nobj), np.nan), table
        table[:, [position[column] for column in columns]] = given
    if table.shape[1:] != (result.nobj,):
        raise SmacofError(
            f"{name} has shape {table.shape}; give {result.nobj} columns, as on the map"
        )
    return table


def place(
    result: Result,
    delta: Any,
    weights: Any = None,
    labels: Iterable[Any] | None = None,
    **options: Any,
) -> Result:
    """Add objects to a map, which stays exactly where it is. The new ones come last.

    `delta` has a row for each new object and a column for each mapped one; NaN is missing, and a
    DataFrame's columns are matched by label. They pass through the map's fitted transformation,
    and take its loss and weight power. The stress returned is that of the new pairs.
    """
    table = _against_map(delta, result, "delta")
    total, present = result.nobj + len(table), ~np.isnan(table)
    inherited = {"accelerate": True, "loss": result.settings.get("loss")}
    if weights is None:
        inherited["weight_power"] = result.settings.get("weight_power")
    else:
        weights = _against_map(weights, result, "weights")
        if weights.shape != table.shape:
            raise SmacofError(f"weights have shape {weights.shape}, and delta {table.shape}")
        present &= np.nan_to_num(weights) != 0
        weights, inherited["weighted"] = weights[present], True
    new, old = np.nonzero(present)
    data = from_pairs(new + result.nobj, old, table[present], weights, nobj=total)
    # The engine gets numbers, so that labels may repeat.
    held = replace(result, labels=numbered(result.nobj))
    placed = run_fit(data, {**inherited, **options, "fix": held})
    names = own_labels(delta) if labels is None else label_texts(labels, len(table))
    return replace(placed, labels=result.labels + (names or placed.labels[result.nobj :]))
