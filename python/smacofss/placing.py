"""New objects on an existing map."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ._engine.memory_files import map_file
from ._engine.options import option_given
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
    """A row for each new object and a column for each mapped one, or each unfolded column."""
    if isinstance(values, list | tuple) and values and all(map(_is_labelled_row, values)):
        return np.vstack([_against_map(row, result, name) for row in values])
    columns, wanted = column_labels(values), result.column_labels or result.labels
    if isinstance(values, Mapping):
        columns, wanted = [str(label) for label in values], list(wanted)
        values = np.transpose(list(values.values()))
    table = np.atleast_2d(as_floats(values, name))
    if table.ndim != 2:
        raise SmacofError(f"{name} has shape {table.shape}; give a row for each new object")
    order = match(wanted, columns, table.shape[1], name, partly=True)
    strange = np.setdiff1d(np.arange(table.shape[1]), order)
    if len(strange) > (result.table_ncol or len(wanted)) - len(wanted):  # those that were left out
        label = (columns or [])[strange[0]]
        raise SmacofError(f"{name} has a column {label}, which is not on the map")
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
        data = make_data(both, fix=map_file(held, "held"), **reading)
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


def _added_objects(
    result: Result,
    table: Floats,
    weights: Floats | None,
    origin: dict[str, Any],
    options: dict[str, Any],
) -> Result:
    present = ~np.isnan(table)
    if weights is not None:
        present &= np.nan_to_num(weights) != 0
        weights = weights[present]
    new, old = np.nonzero(present)
    data = from_pairs(
        new + result.nobj, old, table[present], weights, nobj=result.nobj + len(table)
    )
    # The engine gets numbers, so that labels may repeat.
    held = replace(result, labels=numbered(result.nobj), settings={})
    return run_fit(replace(data, origin=origin), {**options, "fix": held})


def _old_cells(result: Result, nrow: int) -> tuple[Floats, Floats]:
    """The table that was unfolded and its weights, with no rows if the result does not list it."""
    values = np.full((nrow * result.pairs_written, result.nobj - nrow), np.nan)
    weights = np.ones_like(values)
    if result.pairs_written:
        cells = result.per_pair("jind"), result.per_pair("iind") - nrow
        values[cells] = result.delta
        weights[cells] = result.per_pair("weightmat") / result.per_pair("weightmat").mean()
    return values, weights


def _added_rows(
    result: Result,
    nrow: int,
    table: Floats,
    weights: Floats | None,
    names: list[str],
    options: dict[str, Any],
) -> Result:
    """The old rows stay in the table, since they tell its unit and its transformation."""
    old, old_weights = _old_cells(result, nrow)
    if options.get("weight_power") is None and (weights is not None or result.weighted):
        weights = np.ones_like(table) if weights is None else np.nan_to_num(weights)
        weights = weights / (weights[weights > 0].mean() if (weights > 0).any() else 1)
        options = {**options, "weights": np.vstack([old_weights, weights]), "weighted": True}
    # The engine gets keys, so that labels may repeat. Its warnings name the new rows.
    keys = [f"point {k + 1}" for k in range(result.nobj)]
    added = (
        names
        if len({*keys, *names}) == len(keys + names)
        else [f"new {k + 1}" for k in range(len(names))]
    )
    shown = dict(zip(keys + added, result.labels + names, strict=True))
    options = {**options, "labels": keys[: len(old)] + added + keys[nrow:]}
    placed = run_fit(
        np.vstack([old, table]), {**options, "fix": replace(result, labels=keys, settings={})}
    )
    return replace(placed, labels=[shown[key] for key in placed.labels])


def _inherited(result: Result, weighted: bool, options: dict[str, Any]) -> dict[str, Any]:
    """The options of the map's own fit that a fit of new objects shares."""
    model = result.settings.get("model")
    if model == "classical":
        return {"model": model, **options}
    names = ["loss"] if weighted else ["loss", "weight_power"]
    if model == "unfolding":
        names += ["model", "conditionality"]
        if result.pstress is not None and options.keys().isdisjoint(["transform", "ordinal"]):
            names += ["transform", "penalty_lambda", "penalty_omega"]
            names += ["ties", "penalty_kappa"] * result.ordinal
    inherited = {name: result.settings.get(name) for name in names}
    if options.get("loss", inherited["loss"]) == inherited["loss"]:
        inherited["loss_scale"] = result.loss_scale
    return {"accelerate": True, "weighted": weighted or None, **inherited, **options}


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
    transformation, and take its loss, loss scale and weight power. The stress is that of the new
    pairs. A classical map takes new objects by Gower's formula.

    An unfolding takes new rows, given their values for its columns. They come after the old rows,
    and the stress is that of all rows. If the result does not list its cells, the old rows are
    dropped.

    If the map was made from similarities, `delta` holds similarities too. With `features`, the
    table that the map was made from, `delta` holds new rows of such features. They are measured by
    the recorded metric and steps, and each column keeps the scale that the old objects give it.
    """
    if result.subjects or result.variables or result.radius is not None:
        raise refusal("place", result.model_name, "fit the old and the new objects together")
    if result.nrow is not None and features is not None:
        raise refusal("features", "unfolding", "give the new rows' values for its columns")
    names = ["similarity", "negative"] if features is None else [*MEASURING, *SELECTING]
    reading = {name: options.pop(name, result.settings.get(name)) for name in [*names, "missing"]}
    if features is not None:
        table, own = _measured(result, delta, features, reading)
    elif options.get("metric") not in (None, "none"):
        raise SmacofError("to place rows of features, give the map's own table as features=", 2)
    else:
        table, own = _as_read(_against_map(delta, result, "delta"), reading), _new_labels(delta)
    if weights is not None:
        theirs = _new_labels(weights)
        weights = _against_map(weights, result, "weights")
        weights = weights[
            match(own or numbered(len(table)), own and theirs, len(weights), "weights")
        ]
    options = _inherited(result, weights is not None, options)
    if result.nrow is not None:
        if labels is None and not chosen(own):
            labels = (f"row{(result.table_nrow or result.nrow) + k + 1}" for k in range(len(table)))
        placed = _added_rows(
            result, result.nrow, table, weights, list(names_for(labels, own, len(table))), options
        )
        given = {name: value for name, value in reading.items() if value is not None}
        return replace(placed, settings=placed.settings | given)
    recorded = {name: result.settings.get(name) for name in MEASURING}
    placed = _added_objects(result, table, weights, recorded | reading, options)
    if labels is None and not chosen(own):
        numbers = placed.labels[result.nobj :]
        return replace(placed, labels=result.labels + numbers) if chosen(result.labels) else placed
    return replace(placed, labels=result.labels + names_for(labels, own, len(table)))
