"""What a fit is given, as data or as features."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._engine import process
from .._engine.files import load_data, read_data
from .._engine.memory_files import MemoryFile, data_file
from .._engine.options import option_given
from ..data import Data
from ..errors import SmacofError
from .coordinates import coordinates_file
from .features import Features
from .matrices import make_data, make_features

MEASURING = ["metric", "standardize", "pseudocount"]
READING = [*MEASURING, "objects", "skip_columns", "symmetrize", "similarity", "missing", "negative"]
READING += ["triangle", "value_column", "input_format", "header", "row_labels", "decimal"]


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def as_data(data: Any, options: dict[str, Any], held: Path | MemoryFile | None = None) -> Data:
    """Data from data, a matrix or a path. Takes the options that it uses out of `options`.

    Features are measured as those of the map in `held` were.
    """
    reading = {name: options.pop(name) for name in READING if name in options}
    reading |= {"fix": held} if held else {}
    beside = {name: options.pop(name, None) for name in ("weights", "labels")}
    if beside["weights"] is not None:
        if options.get("weight_power") is not None:
            raise SmacofError("weights and weight_power both give the weights; keep one", 2)
        options.setdefault("weighted", True)
    files = {name: beside.pop(name) for name in list(beside) if is_path(beside[name])}
    if is_path(data) and beside.get("labels") is None:
        return make_data(read_data(data, **reading, **files), beside.get("weights"))
    if is_path(data):
        data = read_data(data, **reading)
    elif isinstance(data, Data) and any(value is not None for value in reading.values()):
        raise SmacofError(
            f"give {', '.join(reading)} to make_data or read_data, not with their result", 2
        )
    if not files:
        return make_data(data, **beside, **reading)
    built = make_data(data, labels=beside.get("labels"), **reading)
    read = load_data(data_file(built), files)
    return (
        make_data(read, beside.get("weights"))
        if "labels" in files
        else replace(read, labels=built.labels)
    )


def map_for_features(data: Any, options: dict[str, Any]) -> Path | MemoryFile | None:
    fix = options.get("fix")
    if fix is None or options.get("metric") in (None, "none") or isinstance(data, Data):
        return None
    return Path(fix) if is_path(fix) else coordinates_file(fix, "fix", None)


def keeps_features(data: Any, options: dict[str, Any]) -> bool:
    """Whether the engine gets the features, not a matrix. Weights in memory need the matrix."""
    return (
        bool(options.get("fast") or options.get("memory") or process.rank_count(options) > 1)
        and options.get("metric") not in (None, "none")
        and not isinstance(data, Data)
        and not any(in_memory(options.get(name)) for name in ("weights", "constraints"))
    )


def in_memory(value: Any) -> bool:
    return value is not None and not is_path(value)


def as_features(table: Any, options: dict[str, Any]) -> Features:
    """The table for the engine to measure. Removes the options that it uses from `options`."""
    reading = {name: options.pop(name) for name in READING if name in options}
    labels = options.pop("labels") if in_memory(options.get("labels")) else None
    given = {name: value for name, value in reading.items() if option_given(value)}
    return make_features(table, labels, given)
