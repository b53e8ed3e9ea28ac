"""Data and result files. The engine parses every format; Python handles only its binary."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._types import Floats, PathLike
from ..data import Data
from ..errors import SmacofError
from ..matching import stored_labels
from ..result import Result, parse_settings
from . import jobs, process
from .memory_files import MemoryFile, data_file, matrix_files


def _as_data(records: Mapping[str, Any]) -> Data:
    pairs = [records[name].astype(np.intp) - 1 for name in ("iind", "jind") if name in records]
    return Data(
        int(records["nobj"][0]),
        stored_labels(records),
        records["delta"],
        records.get("weights"),
        (pairs[0], pairs[1]) if pairs else None,
        parse_settings(records["settings"]),
        parse_settings(records.get("origin", [])),
    )


def description(
    path: PathLike | MemoryFile,
    options: Mapping[str, Any],
    silent: bool = False,
    restore: Callable[[str], str] = str,
    result: PathLike | None = None,
) -> str:
    with process.workspace() as folder, (folder / "description").open("w+b") as file:
        options = {**options, "describe": True}
        process.run(path, Path(result or "result"), options, folder, silent, restore, file)
        file.seek(0)
        return restore(file.read().decode(errors="replace"))


def planned(
    path: PathLike, options: Mapping[str, Any], result: PathLike | None = None
) -> dict[str, Any]:
    """The size of the data, and the plan of a fit that would write `result`."""
    options = {**options, "output_format": "json"}
    return dict(json.loads(description(path, options, silent=True, result=result)))


def _of_kind(
    fields: Mapping[str, Any], kind: str, path: PathLike | MemoryFile
) -> Mapping[str, Any]:
    if (found := "result" if "conf" in fields else "data") != kind:
        raise SmacofError(f"{path} is a {found} file, not a {kind} file; open it with read_{found}")
    return fields


def load_data(source: PathLike | MemoryFile, options: Mapping[str, Any]) -> Data:
    if options.get("describe"):
        print(description(source, options, silent=True), end="")
    fields = jobs.run(source, {**options, "convert": True, "describe": None})
    return _as_data(_of_kind(fields, "data", source))


def read_data(path: PathLike, **options: Any) -> Data:
    """Read any file that the program reads. `options` say how, such as `similarity` or `metric`."""
    return load_data(path, options)


def through_engine(matrix: Floats | str, labels: list[str], options: Mapping[str, Any]) -> Data:
    """Have the engine read an array, or the text of a file."""
    source, names = matrix_files(matrix, labels)
    return replace(load_data(source, {"labels": names, **options}), labels=labels)


def write_data(data: Data, path: PathLike, binary: bool = False, **settings: Any) -> None:
    """Write a native data file. It carries `settings`, which `smacofss in.dat out.dat` runs."""
    options = {**settings, "convert": True, "output_format": "binary" if binary else "text"}
    with process.workspace() as folder:
        process.run(data_file(data), Path(path), options, folder)


def read_result(path: PathLike) -> Result:
    """Read a text, binary or JSON result."""
    return Result.from_records(_of_kind(process.fields_of(path, {"convert": True}), "result", path))
