"""What the engine is given in memory. The library reads it there; the executable needs a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._types import Floats
from ..data import Data
from ..matching import chosen
from ..result import Result
from . import records as _records
from .options import flags

MAP_INTEGERS = ("nobj", "ndim", "ndat", "niter", "weighted", "ordinal", "nrow")
MAP_REALS = ("stress", "stress1", "sstress", "conf", "init", "spp", "curve_delta", "curve_dhat")
CLASSICAL_REALS = ("eigenvalues", "explained", "mean_squares")


@dataclass(eq=False, slots=True)
class MemoryFile:
    """`content` is text, an array, or the fields of native data or of a result.

    Messages call it `name`. `listed` are the files that it names.
    """

    name: str
    content: str | Floats | dict[str, Any]
    listed: Sequence["MemoryFile"] = ()

    def write(self, path: Path) -> Path:
        for other in self.listed:
            other.write(path.with_name(other.name))
        if isinstance(self.content, str):
            path.write_text(self.content, "utf-8")
        elif isinstance(self.content, dict):
            _records.write(path, "result" if "conf" in self.content else "data", self.content)
        else:
            with path.open("wb") as file:
                np.save(file, self.content)
        return path


def _lines(settings: Mapping[str, Any]) -> list[str]:
    return [flag[2:].replace("=", " ", 1) for flag in flags(settings)]


def data_file(data: Data, name: str = "data") -> MemoryFile:
    """`data` as it is held."""
    fields = {"nobj": data.nobj, "labels": data.labels, "delta": data.stored_delta}
    if data.settings:
        fields["settings"] = _lines(data.settings)
    if data.origin:
        fields["origin"] = _lines(data.origin)
    if data.stored_pairs is not None:
        fields["iind"], fields["jind"] = ((end + 1).astype(np.int32) for end in data.stored_pairs)
    if data.stored_weights is not None:
        fields["weights"] = data.stored_weights
    return MemoryFile(name, fields)


def map_file(result: Result, name: str) -> MemoryFile:
    """A result without its pairs, for the engine to start from or to hold."""
    fields: dict[str, Any] = {"pairs_written": 0, "labels": result.labels}
    fields |= {"settings": _lines(result.settings), "stop": [result.stop], "ties": [result.ties]}
    for field in MAP_INTEGERS:
        if (value := getattr(result, field)) is not None:
            fields[field] = int(value)
    for field in MAP_REALS + CLASSICAL_REALS:
        if (value := getattr(result, field)) is not None:
            fields[field] = np.asarray(value, float)
    if result.explained_of is not None:
        fields["explained_of"] = [result.explained_of]
    if result.curve_delta is not None:
        fields["ncurve"] = len(result.curve_delta)
    return MemoryFile(name, fields)


def _quoted(label: str) -> str:
    return '"' + label.replace('"', '""') + '"'


def labels_file(labels: list[str]) -> MemoryFile:
    return MemoryFile("labels", "".join(f"{_quoted(label)}\n" for label in labels))


def table_file(values: Floats, labels: list[str], headings: list[str], name: str) -> MemoryFile:
    # Our reader drops the apostrophe that guards a formula, so a label's own needs another.
    guarded = (
        "'" * (label.startswith("'") and label.lstrip("'").startswith(tuple("=+-@\t\r"))) + label
        for label in labels
    )
    rows = (
        ",".join([_quoted(label), *map(repr, row)])
        for label, row in zip(guarded, values.tolist(), strict=True)
    )
    return MemoryFile(name, "\n".join([",".join(["label", *map(_quoted, headings)]), *rows]))


def matrix_files(matrix: Floats | str, labels: list[str]) -> tuple[MemoryFile, MemoryFile | None]:
    """An array or the text of a file, and its labels unless the engine would give those."""
    numbered = not isinstance(matrix, str) and not chosen(labels) and labels[0] == "1"
    return MemoryFile("matrix", matrix), None if numbered else labels_file(labels)
