"""New objects on an existing map."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ._engine.files import store_map
from ._engine.options import option_given
from ._engine.process import workspace
from ._inputs.arrays import as_floats
from ._inputs.matrices import ROUNDING, from_pairs, make_data, make_features, names_for
from ._inputs.sources import MEASURING
from ._inputs.tables import SELECTING, Table, as_table, stacked
from ._types import Floats
from .data import Data
from .errors import SmacofError, warn
from .fit import run_fit
from .matching import chosen, column_labels, match, numbered, row_labels
from .models import refusal
from .result import Result

BLOCK = 1024  # of a large map's objects, which are measured at once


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


def _as_read(table: Floats, reading: dict[str, Any]) -> Floats:
    """The dissimilarities that the map's own values would have become."""
    if isinstance(marker := reading["missing"], int | float):
        table = np.where((table == marker) | (table == np.float32(marker)), np.nan, table)
    if (most := reading["similarity"]) is not None:
        table = most - table
        table[(table < 0) & (table >= -ROUNDING * abs(most))] = 0
    count = np.count_nonzero(table < 0)
    if count and reading["negative"] == "zero":
        warn(f"{count} negative dissimilarities are taken as 0")
        return np.asarray(np.maximum(table, 0))
    if count and most is not None:
        raise SmacofError(
            f"the map was made from similarities of at most {most}, and a new one is "
            f"{most - np.nanmin(table):g}; if these are dissimilarities, give similarity=None"
        )
    return table


def _new_table(rows: Any, reading: dict[str, Any]) -> Table:
    """A Series or a flat list is one object."""
    across = reading.get("objects") != "columns"
    if hasattr(rows, "to_frame") and not hasattr(rows, "columns"):
        rows = rows.to_frame().T.infer_objects() if across else rows.to_frame()
    elif np.ndim(rows) == 1:
        rows = np.asarray(rows, object).reshape((1, -1) if across else (-1, 1))
    # What is skipped by name may be metadata or samples that only the old table has.
    skipped = reading.get("skip_columns")
    if skipped is not None and hasattr(rows, "columns"):
        entries = str(skipped).split(",") if np.ndim(skipped) == 0 else map(str, skipped)
        there = set(map(str, rows.columns))
        skipped = [name for name in entries if name in there or (across and name.isdecimal())]
    elif not across:
        skipped = None
    return as_table(rows, {**reading, "skip_columns": skipped or None})


def _measured(
    result: Result, rows: Any, features: Any, reading: dict[str, Any]
) -> tuple[Floats, list[str] | None]:
    """The dissimilarities of new rows of features to the mapped objects, and the rows' labels."""
    if reading["metric"] in (None, "none"):
        raise SmacofError("the result records no metric; name the one that its data came from", 2)
    old, new = as_table(features, reading), _new_table(rows, reading)
    order = match(result.labels, old.labels, old.values.shape[0], "features")
    both = stacked(replace(old, values=old.values[order]), new)
    held = replace(result, labels=numbered(result.nobj))
    if result.nobj <= 2 * BLOCK:
        with workspace() as folder:
            data = make_data(both, fix=store_map(held, folder / "held"), **reading)
        return _x_label(data, result.nobj), new.labels
    return _by_blocks(both, held, reading), new.labels


def _x_label(data: Data, nobj: int) -> Floats:
    """The dissimilarities of the later objects to the first `nobj`."""
    mapped, added = np.arange(nobj), np.arange(nobj, data.nobj)[:, None]
    i, j = data.stored_pairs or (None, None)
    if i is None or j is None:
        return data.stored_delta[mapped * (2 * data.nobj - mapped - 3) // 2 + added - 1]
    table = np.full((len(added), nobj), np.nan)
    across = (i >= nobj) & (j < nobj)
    table[i[across] - nobj, j[across]] = data.stored_delta[across]
    return table


def _by_blocks(both: Table, held: Result, reading: dict[str, Any]) -> Floats:
    """The same for a map whose own pairs are too many to store."""
    parts, added = [], np.arange(held.nobj, both.values.shape[0])
    for block in np.array_split(np.arange(held.nobj), held.nobj // BLOCK):
        rows = np.concatenate([block, added])
        data = make_data(replace(both, values=both.values[rows]), labels=rows + 1, **reading)
        if "scaled_by" in data.origin:
            return _by_a_start(both, held, reading)
        parts.append(_x_label(data, len(block)))
    return np.hstack(parts)


def _by_a_start(both: Table, held: Result, reading: dict[str, Any]) -> Floats:
    """Where each feature's scale needs all the mapped objects, a start lists the new pairs."""
    given = {name: value for name, value in reading.items() if option_given(value)}
    options = {"fix": replace(held, settings={}), "itmax": 0, "pairs": "yes"}
    start = run_fit(make_features(both, None, given), options, silent=True)
    i, j, delta = (start.per_pair(name) for name in ("iind", "jind", "delta"))
    return _x_label(from_pairs(i, j, delta, nobj=start.nobj), held.nobj)


def place(
    result: Result,
    delta: Any,
    weights: Any = None,
    labels: Iterable[Any] | None = None,
    *,
    features: Any = None,
    **options: Any,
) -> Result:
    """Add objects to a map, which stays exactly where it is. The new ones come last.

    `delta` has a row for each new object and a column for each mapped one; NaN is missing, and a
    DataFrame's columns, a Series or a dict are matched by label. They pass through the map's fitted
    transformation, and take its loss and weight power. The stress is that of the new pairs.

    If the map was made from similarities, `delta` holds similarities too. With `features`, the
    table that the map was made from, `delta` holds new rows of such features. They are measured by
    the recorded metric and steps, and each column keeps the scale that the old objects give it.
    """
    if result.model_name != "plain":
        raise refusal("place", result.model_name, "fit the old and the new objects together")
    names = ["similarity", "negative"] if features is None else [*MEASURING, *SELECTING]
    reading = {name: options.pop(name, result.settings.get(name)) for name in [*names, "missing"]}
    if features is not None:
        table, own = _measured(result, delta, features, reading)
    elif options.get("metric") not in (None, "none"):
        raise SmacofError("to place rows of features, give the map's own table as features=", 2)
    else:
        table, own = _as_read(_against_map(delta, result, "delta"), reading), _new_labels(delta)
    total, present = result.nobj + len(table), ~np.isnan(table)
    inherited = {"accelerate": True, "loss": result.settings.get("loss")}
    if weights is None:
        inherited["weight_power"] = result.settings.get("weight_power")
    else:
        theirs = _new_labels(weights)
        weights = _against_map(weights, result, "weights")
        weights = weights[
            match(own or numbered(len(table)), own and theirs, len(weights), "weights")
        ]
        present &= np.nan_to_num(weights) != 0
        weights, inherited["weighted"] = weights[present], True
    new, old = np.nonzero(present)
    data = from_pairs(new + result.nobj, old, table[present], weights, nobj=total)
    recorded = {name: result.settings.get(name) for name in MEASURING}
    data = replace(data, origin=recorded | reading)
    # The engine gets numbers, so that labels may repeat.
    held = replace(result, labels=numbered(result.nobj), settings={})
    placed = run_fit(data, {**inherited, **options, "fix": held})
    if labels is None and not chosen(own):
        numbers = placed.labels[result.nobj :]
        return replace(placed, labels=result.labels + numbers) if chosen(result.labels) else placed
    return replace(placed, labels=result.labels + names_for(labels, own, len(table)))
