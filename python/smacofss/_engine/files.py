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
from ..matching import chosen, stored_labels
from ..result import Result, parse_settings
from . import process
from . import records as _records
from .options import flags


def _lines(settings: Mapping[str, Any]) -> list[str]:
    return [flag[2:].replace("=", " ", 1) for flag in flags(settings)]


def store_data(data: Data, path: Path) -> Path:
    """Write `data` as it is held, for the engine to read."""
    records: dict[str, Any] = {
        "nobj": np.array([data.nobj], np.int64),
        "settings": _lines(data.settings),
        "origin": _lines(data.origin),
        "labels": data.labels,
        "delta": data.stored_delta,
    }
    if data.stored_pairs is not None:
        records["iind"], records["jind"] = ((end + 1).astype(np.int32) for end in data.stored_pairs)
    if data.stored_weights is not None:
        records["weights"] = data.stored_weights
    _records.write(path, "data", records)
    return path


def store_map(result: Result, path: Path) -> Path:
    """Write a result without its pairs, for the engine to start from or to hold."""
    records: dict[str, Any] = {"pairs_written": np.zeros(1, np.int64), "labels": result.labels}
    records["settings"] = _lines(result.settings)
    for name in ("nobj", "ndim", "ndat", "niter", "weighted", "ordinal"):
        records[name] = np.array([getattr(result, name)], np.int64)
    for name in (
        "stress",
        "stress1",
        "sstress",
        "conf",
        "init",
        "spp",
        "curve_delta",
        "curve_dhat",
        "eigenvalues",
        "explained",
        "mean_squares",
    ):
        if getattr(result, name) is not None:
            records[name] = np.ravel(getattr(result, name)).astype(float)
    if result.nrow is not None:
        records["nrow"] = np.array([result.nrow], np.int64)
    if result.explained_of is not None:
        records["explained_of"] = [result.explained_of]
    if result.curve_delta is not None:
        records["ncurve"] = np.array([len(result.curve_delta)], np.int64)
    _records.write(path, "result", {**records, "stop": [result.stop], "ties": [result.ties]})
    return path


def store_array(values: Floats, path: Path) -> Path:
    with path.open("wb") as file:
        np.save(file, values)
    return path


def quoted(label: str) -> str:
    return '"' + label.replace('"', '""') + '"'


def store_labels(labels: list[str], path: Path) -> Path:
    path.write_text("".join(f"{quoted(label)}\n" for label in labels), "utf-8")
    return path


def store_table(values: Floats, labels: list[str], headings: list[str], path: Path) -> Path:
    # Our reader drops the apostrophe that guards a formula, so a label's own needs another.
    guarded = (
        "'" * (label.startswith("'") and label.lstrip("'").startswith(tuple("=+-@\t\r"))) + label
        for label in labels
    )
    rows = (
        ",".join([quoted(label), *map(repr, row)])
        for label, row in zip(guarded, values.tolist(), strict=True)
    )
    path.write_text("\n".join([",".join(["label", *map(quoted, headings)]), *rows]), "utf-8")
    return path


def _load_data(records: Mapping[str, Any]) -> Data:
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
    path: PathLike,
    options: Mapping[str, Any],
    silent: bool = False,
    restore: Callable[[str], str] = str,
    result: PathLike | None = None,
) -> str:
    with process.workspace() as folder, (folder / "description").open("w+b") as file:
        options = {**options, "describe": True}
        process.run(Path(path), Path(result or "result"), options, folder, silent, restore, file)
        file.seek(0)
        return restore(file.read().decode(errors="replace"))


def planned(
    path: PathLike, options: Mapping[str, Any], result: PathLike | None = None
) -> dict[str, Any]:
    """The size of the data, and the plan of a fit that would write `result`."""
    options = {**options, "output_format": "json"}
    return dict(json.loads(description(path, options, silent=True, result=result)))


def _convert(path: PathLike, kind: str, options: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    if options.get("describe"):
        print(description(path, options, silent=True), end="")
    process.run(
        Path(path), folder / "out.bin", {**options, "convert": True, "describe": None}, folder
    )
    found, records = _records.read(folder / "out.bin")
    if found != kind:
        raise SmacofError(f"{path} is a {found} file, not a {kind} file; open it with read_{found}")
    return records


def read_data(path: PathLike, **options: Any) -> Data:
    """Read any file that the program reads. `options` say how, such as `similarity` or `metric`."""
    with process.workspace() as folder:
        return _load_data(_convert(path, "data", options, folder))


def store_matrix(matrix: Floats | str, labels: list[str], folder: Path) -> tuple[Path, Path | None]:
    """Write an array or the text of a file, and its labels unless the engine would give those."""
    path = folder / "matrix"
    if isinstance(matrix, str):
        path.write_text(matrix)
    else:
        store_array(matrix, path)
        if not chosen(labels) and labels[0] == "1":
            return path, None
    return path, store_labels(labels, folder / "labels")


def through_engine(matrix: Floats | str, labels: list[str], options: Mapping[str, Any]) -> Data:
    """Have the engine read an array, or the text of a file."""
    with process.workspace() as folder:
        path, names = store_matrix(matrix, labels, folder)
        data = _load_data(_convert(path, "data", {"labels": names, **options}, folder))
    return replace(data, labels=labels)


def write_data(data: Data, path: PathLike, binary: bool = False, **settings: Any) -> None:
    """Write a native data file. It carries `settings`, which `smacofss in.dat out.dat` runs."""
    options = {**settings, "convert": True, "output_format": "binary" if binary else "text"}
    with process.workspace() as folder:
        process.run(store_data(data, folder / "data"), Path(path), options, folder)


def read_result(path: PathLike) -> Result:
    """Read a text, binary or JSON result."""
    with process.workspace() as folder:
        return Result.from_records(_convert(path, "result", {}, folder))
