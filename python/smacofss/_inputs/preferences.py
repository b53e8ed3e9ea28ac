"""A table of preferences held in memory, whose rows and columns are to be unfolded."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._engine.memory_files import MemoryFile, labels_file, table_file
from .._engine.options import option_given
from .._types import Floats
from ..data import Data
from ..errors import SmacofError
from ..matching import chosen, label_texts, match, numbered
from .sources import in_memory
from .tables import SELECTING, Table, as_table, is_sparse, warn_of_headings


@dataclass(frozen=True, eq=False)
class Preferences:
    """`labels` has the rows and then the columns; None leaves them to the engine."""

    values: Floats
    weights: Floats | None
    labels: list[str] | None


def _dense(table: Any, reading: dict[str, Any]) -> Table:
    """What a sparse table does not store is missing."""
    if is_sparse(table):
        entries = table.tocsr().tocoo()
        table = np.full(entries.shape, np.nan)
        table[entries.row, entries.col] = entries.data
    if isinstance(table, Data) or np.ndim(table) != 2:
        raise SmacofError(
            "unfolding takes a table of rows by columns; give a DataFrame or a 2-D array", 2
        )
    return as_table(table, reading)


def _weights_for(table: Table, weights: Any, side: Any) -> Floats:
    given = _dense(weights, {"objects": side})
    rows, columns = (
        match(ours or numbered(size), ours and theirs, count, name)
        for ours, theirs, size, count, name in zip(
            (table.labels, table.names),
            (given.labels, given.names),
            table.values.shape,
            given.values.shape,
            ("weights", "the header of weights"),
            strict=True,
        )
    )
    values = given.values[np.ix_(rows, columns)]
    return np.where(np.isnan(values), 0, values)


def as_preferences(data: Any, options: dict[str, Any]) -> Preferences:
    """Takes the options that it uses out of `options`."""
    if isinstance(data, Preferences):
        return data
    given = {name: options.pop(name, None) for name in SELECTING}
    table = _dense(data, {name: value for name, value in given.items() if option_given(value)})
    warn_of_headings(table)
    (nrow, ncol), labels, weights = table.values.shape, None, None
    if in_memory(options.get("labels")):
        labels = label_texts(options.pop("labels"), nrow + ncol)
    elif options.get("labels") is None and (chosen(table.labels) or chosen(table.names)):
        rows = chosen(table.labels) or [f"row{k + 1}" for k in range(nrow)]
        columns = chosen(table.names) or [f"col{k + 1}" for k in range(ncol)]
        labels = label_texts(rows + columns, nrow + ncol)
    if in_memory(options.get("weights")):
        weights = _weights_for(table, options.pop("weights"), given["objects"])
    return Preferences(table.values, weights, labels)


def preferences_file(table: Preferences, options: dict[str, Any]) -> MemoryFile:
    """`options` get the files that go with it."""
    if table.labels is not None:
        options["labels"] = labels_file(table.labels)
    if table.weights is not None:
        options["weights"] = MemoryFile("weights", table.weights)
    return MemoryFile("table", table.values)


def cell_weights_file(weights: Any) -> MemoryFile:
    """Weights for a table in a file, whose labels only the engine knows."""
    table = _dense(weights, {})
    values = np.where(np.isnan(table.values), 0, table.values)
    rows, columns = chosen(table.labels), chosen(table.names)
    if rows and columns:
        return table_file(values, rows, columns, "weights")
    if rows or columns:
        raise SmacofError("for a table in a file, give weights labels on both sides or on neither")
    return MemoryFile("weights", values)
