"""Variables that are known for the objects, to constrain a map or to explain it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._engine.memory_files import MemoryFile, table_file
from .._types import Floats
from ..errors import SmacofError
from ..matching import match, numbered, per_object, row_labels
from .aliases import Aliases
from .arrays import as_floats


@dataclass(frozen=True, eq=False)
class Variables:
    """`values` has a row for each object, in their order."""

    values: Floats
    names: list[str]


def _in_order(table: Any, labels: list[str], name: str) -> Floats:
    if isinstance(table, Mapping):
        table = per_object(table, labels, name)
    values = np.atleast_1d(as_floats(table, name))
    order = match(labels, row_labels(table), len(values), name, once=False)
    return values.reshape(len(values), -1)[order]


def as_variables(table: Any, labels: list[str], name: str) -> Variables:
    """From a DataFrame, a Series, an array, or a mapping of names to columns."""
    if isinstance(table, Variables):
        return table
    if isinstance(table, list | tuple) and any(hasattr(v, "to_frame") for v in table):
        raise SmacofError(f"{name} is a list of Series; give a DataFrame, or a dict of them")
    if isinstance(table, Mapping) and all(map(np.isscalar, table.values())):
        return Variables(_in_order(table, labels, name), numbered(1))
    if isinstance(table, Mapping):
        columns = [_in_order(column, labels, str(key)) for key, column in table.items()]
        return Variables(np.column_stack(columns), [str(key) for key in table])
    if hasattr(table, "to_frame"):
        table = table.to_frame()
    values = _in_order(table, labels, name)
    return Variables(values, list(map(str, getattr(table, "columns", numbered(values.shape[1])))))


def constraints_file(table: Any, labels: list[str], aliases: Aliases) -> MemoryFile:
    variables = as_variables(table, labels, "constraints")
    if variables.values.shape[1] != len(variables.names):
        raise SmacofError("constraints has a table under one name; give a column for each name")
    for row, column in np.argwhere(~np.isfinite(variables.values))[:1]:
        raise SmacofError(
            f"constraints has no finite {variables.names[column]} for {labels[row]}; give one, "
            "or leave out the object or the variable"
        )
    return table_file(variables.values, labels, aliases.of(variables.names), "constraints")
