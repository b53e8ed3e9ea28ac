"""A table of counts, transposed and sorted so that its rows are the objects of a map."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._inputs.tables import IDENTIFIER, TOTAL, Table, as_table
from ..errors import SmacofError, warn
from ..matching import chosen, match, numbered, quote_some
from .columns import GROUPED, parse_numbers
from .sheets import Sheet, read_sheet, tidy


def _transposed(table: Table) -> Table:
    return Table(table.values.T, table.names, table.labels)


def _numbers(cells: list[str], commas: bool) -> Any:
    """None for a column of words."""
    try:
        return np.array(cells, float)
    except ValueError:
        try:
            numbers = parse_numbers(cells, commas)
        except ValueError:
            return None
        return None if np.isnan(numbers).all() else numbers


def _check_commas(path: Path, columns: list[list[str]]) -> None:
    marked = [cell.strip() for cells in columns if "," in "".join(cells) for cell in cells]
    marked = [cell for cell in marked if "," in cell]
    if marked and all(map(GROUPED["."].fullmatch, marked)):
        raise SmacofError(
            f"{path} has numbers such as {marked[0]}, whose comma may group thousands; save it "
            "without that comma, or with decimal points"
        )


def _without_total(table: Table) -> Table:
    """Drops a column that is headed as a total and is the sum of the others."""
    for k, name in enumerate(table.names or ()):
        if TOTAL.fullmatch(name) and np.allclose(2 * table.values[:, k], table.values.sum(axis=1)):
            names = [*(table.names or ())]
            del names[k]
            return Table(np.delete(table.values, k, axis=1), table.labels, names)
    return table


def _of_first_label(shared: Sheet) -> Sheet:
    """The counts at the first cutoff ("label") of a mothur .shared file."""
    rows = [k for k, label in enumerate(shared.columns[0]) if label == shared.columns[0][0]]
    kept = [1, *range(3, len(shared.columns))]
    columns = [[shared.columns[k][row] for row in rows] for k in kept]
    return replace(shared, headings=[shared.headings[k] for k in kept], columns=columns)


def _read(path: Path, labels: list[str], skipped: str) -> Table:
    wanted = set(labels)
    sheet = read_sheet(path, wanted)
    if sheet.headings[:3] == ["label", "Group", "numOtus"]:
        sheet = _of_first_label(sheet)
    ids, commas = list(map(tidy, sheet.columns[0])), sheet.delimiter != ","
    # The engine numbers the rows of a file that has no labels.
    bare = not chosen(labels) and not wanted <= {*ids} and not wanted <= {*sheet.headings}
    first = 0 if bare and sheet.headings[0] and _numbers(ids, commas) is not None else 1
    names, columns, numeric, words = [], [], [], []
    gone = {skipped, *map(str.strip, skipped.split(","))}
    for k in range(first, len(sheet.columns)):
        name = sheet.headings[k] or f"column {k + 1}"
        if name in gone or (str(k + 1) in gone and str(k + 1) not in sheet.headings):
            continue
        if IDENTIFIER.fullmatch(name) and name not in wanted:
            words.append(name)
        elif (numbers := _numbers(sheet.columns[k], commas)) is not None:
            names.append(name)
            numeric.append(k)
            columns.append(numbers)
        elif name in wanted:
            raise SmacofError(f"{path} has text among the values of {name}; correct it")
        elif name.lower().replace(" ", "") not in ("taxonomy", "consensuslineage"):
            words.append(name)
    if not columns:
        raise SmacofError(f"{path} has no columns of numbers; give a CSV or TSV table of counts")
    _check_commas(path, [sheet.columns[k] for k in numeric])
    if words:
        warn(f"{path} has columns of text or labels, which are left out: {quote_some(words)}")
    table = _without_total(Table(np.column_stack(columns), ids if first else None, names))
    return _transposed(_without_total(_transposed(table)))


def _has_objects_in_columns(table: Table, labels: list[str]) -> bool:
    in_rows, in_columns = (
        len(set(labels).intersection(chosen(side) or ())) for side in (table.labels, table.names)
    )
    if in_rows != in_columns and max(in_rows, in_columns) > len(labels) / 2:
        return in_columns > in_rows
    return bool(table.values.shape[0] != len(labels) == table.values.shape[1])


def read_abundances(
    source: Any, labels: list[str], objects: str, skipped: str
) -> tuple[Any, list[str]]:
    """The values, and the features' names. `labels` show the objects' side, unless `objects` does.

    A file loses the columns that the fit `skipped`, as they are listed in its settings.
    """
    if objects not in ("auto", "rows", "columns"):
        raise SmacofError(f"objects '{objects}': choose one of auto, rows and columns", 2)
    is_file = isinstance(source, str | os.PathLike)
    table = _read(Path(source), labels, skipped) if is_file else as_table(source, {})
    if objects == "columns" or (objects == "auto" and _has_objects_in_columns(table, labels)):
        table = _transposed(table)
    count, width = table.values.shape
    rows = match(labels, table.labels, count, str(source) if is_file else "the table", once=False)
    values = table.values.tocsr() if hasattr(table.values, "tocsr") else table.values
    return values[rows], table.names or numbered(width)
