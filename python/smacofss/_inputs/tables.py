"""Tables of features held in memory: arrays, DataFrames and SciPy sparse matrices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from ..errors import SmacofError, warn
from ..matching import chosen, column_labels, match, numbered, row_labels
from .arrays import as_floats

# Python applies these itself, since the engine gets no headings.
SELECTING = ("objects", "skip_columns")
TOTAL = re.compile(r"(.*[ _.])?totals?|(row|col)?sums?|All", re.IGNORECASE)
IDENTIFIER = re.compile(r"Unnamed: 0|(.*[ _.])?id|(sample|site|plot|station)(id)?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Objects × features. `values` are floats, a CSR matrix, or for Gower's metric any objects."""

    values: Any
    labels: list[str] | None
    names: list[str] | None


def is_sparse(values: Any) -> bool:
    return hasattr(values, "tocoo")


def _places(entry: Any, names: list[str], width: int) -> list[int]:
    if found := [k for k, name in enumerate(names) if name == str(entry)]:
        return found
    if isinstance(entry, str) and "," in entry:
        return [k for part in entry.split(",") for k in _places(part.strip(), names, width)]
    if str(entry).isdecimal() and 1 <= int(entry) <= width:
        return [int(entry) - 1]
    raise SmacofError(
        f"skip_columns: no column is headed '{entry}'; give a heading, or a number up to {width}"
    )


def _without(table: Any, skipped: Any) -> Any:
    """Text is dropped here, before it would have to be a number."""
    entries = [skipped] if np.ndim(skipped) == 0 else list(skipped)
    width, names = table.shape[1], column_labels(table) if hasattr(table, "columns") else None
    if names == numbered(width, 0):  # pandas' own numbers are no headings
        names = None
    gone = {k for entry in entries for k in _places(entry, names or [], width)}
    kept = [k for k in range(width) if k not in gone]
    return table.iloc[:, kept] if hasattr(table, "iloc") else table[:, kept]


def _mixed_column(column: Any) -> Any:
    """As R's daisy has it, an ordered category is its rank, and any other is a word."""
    if hasattr(column, "cat"):
        cells = column.cat.codes if column.cat.ordered else column.astype(str)
    else:
        cells = column
    return np.where(column.isna(), None, cells.to_numpy(object))


def _mixed(table: Any) -> Any:
    if hasattr(table, "columns") and len(table.columns):
        return np.column_stack([_mixed_column(column) for _, column in table.items()])
    if np.ma.isMaskedArray(table) or getattr(table, "dtype", np.dtype("O")).kind in "fiu":
        return as_floats(table, "features")
    return np.asarray(table, object)


def as_table(table: Any, reading: dict[str, Any]) -> Table:
    """The features that `reading` selects, with the objects as rows."""
    if isinstance(table, Table):
        return table
    side, mixed = reading.get("objects") or "auto", reading.get("metric") == "gower"
    if side not in ("auto", "rows", "columns"):
        raise SmacofError(f"objects '{side}': choose one of auto, rows and columns", 2)
    if is_sparse(table):
        table = table.tocsr()
    if reading.get("skip_columns") is not None:
        table = table if hasattr(table, "shape") else np.asarray(table, object)
        table = _without(table, reading["skip_columns"]) if table.ndim == 2 else table
    values: Any = (
        table if is_sparse(table) else _mixed(table) if mixed else as_floats(table, "features")
    )
    if values.ndim not in (1, 2) or 0 in values.shape:
        raise SmacofError(
            f"features have shape {values.shape}; give a row for each of at least two objects"
        )
    values = values.reshape(values.shape[0], -1)
    rows, columns = row_labels(table), column_labels(table) if hasattr(table, "columns") else None
    if side != "columns":
        return Table(values, rows, columns)
    return Table(values.T.tocsr() if is_sparse(values) else values.T, columns, rows)


def warn_of_headings(table: Table) -> None:
    """A file loses its totals and serial numbers; a DataFrame is taken as it is given."""
    doubts = [name for name in table.names or () if IDENTIFIER.fullmatch(name)]
    for names in (table.names, table.labels):
        doubts += [name for name in (names or [])[-1:] if TOTAL.fullmatch(name)]
    if doubts:
        warn(f"'{doubts[0]}' is taken as data; drop it if it holds totals or labels")


def stacked(old: Table, new: Table) -> Table:
    """The new objects under the old, with their features matched by name."""
    width = old.values.shape[1]
    named = chosen(old.names) and chosen(new.names)
    if named and (strange := set(new.names or ()) - set(old.names or ())):
        raise SmacofError(
            f"the new objects have a feature {min(strange)}, which the old ones lack; give both "
            "tables the same features"
        )
    order = match(
        old.names or numbered(width), old.names and new.names, new.values.shape[1], "the new table"
    )
    parts = [old.values, new.values[:, order]]
    if any(map(is_sparse, parts)):
        from scipy import sparse  # a sparse table shows that it is installed

        values = sparse.vstack([sparse.csr_array(part.astype(float)) for part in parts], "csr")
    else:
        values = np.vstack(parts)
    return replace(old, values=values, labels=None)


def _cells(column: Any, missing: Any) -> Iterator[str]:
    """A column as CSV cells. Words become codes, which cannot be read as numbers or as missing."""
    known = [cell is not None and cell == cell and cell != missing for cell in column]
    present = [cell for cell, there in zip(column, known, strict=True) if there]
    flags = all(isinstance(cell, bool | np.bool_) for cell in present)
    numbers = all(isinstance(cell, Real) for cell in present)
    codes: dict[Any, int] = {}
    for cell, there in zip(column, known, strict=True):
        if not there:
            yield "NA"
        elif flags or numbers:
            yield str(bool(cell) if flags else float(cell))
        else:
            yield f"word{codes.setdefault(cell, len(codes))}"


def mixed_text(values: Any, missing: Any) -> str:
    """A table of numbers, flags and words as CSV."""
    columns = [_cells(column, missing) for column in values.T]
    rows = [",".join([f"o{k}", *cells]) for k, cells in enumerate(zip(*columns, strict=True))]
    return "\n".join([",".join(["id", *(f"x{k + 1}" for k in range(len(columns)))]), *rows])
