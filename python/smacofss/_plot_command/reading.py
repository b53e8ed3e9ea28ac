"""The files that `smacofss-plot` reads: a result in any form that it can draw, and groups."""

import csv
import io
import math
import re
from pathlib import Path

import numpy as np

from .._engine.files import read_result
from .._metadata.sheets import FORMULA_GUARD, read_text
from ..errors import SmacofError
from ..plots.maps import BareMap
from ..result import Result

COORDINATES_HEAD = re.compile(rb"(?:\xef\xbb\xbf)?label([,\t])dim1\b")
RESULT_HEAD = re.compile(rb"\x89SMACOF|\s*\{|(?m:^smacofss result)")


def _unguarded(label: str) -> str:
    return FORMULA_GUARD.sub("", label) if label.startswith("'") else label


def _read_coordinates(path: Path, delimiter: str) -> BareMap:
    labels: list[str] = []
    conf: list[float] = []
    with path.open(encoding="utf-8-sig", newline="") as file:
        reader = csv.reader(file, delimiter=delimiter)
        header = next(reader)
        ndim = sum(name == f"dim{k}" for k, name in enumerate(header))
        for row in filter(None, reader):
            try:
                point = list(map(float, row[1 : 1 + ndim]))
            except ValueError:
                point = [math.nan]
            if len(row) != len(header) or not all(map(math.isfinite, point)):
                raise SmacofError(
                    f"{path}: line {reader.line_num} is not a label and {ndim} coordinates; "
                    "correct it, or write the map again"
                )
            labels.append(_unguarded(row[0]))
            conf += point
    if not labels:
        raise SmacofError(f"{path} has no objects; write the map again")
    return BareMap(np.reshape(conf, (-1, ndim)), labels)


def read_map(path: Path) -> Result | BareMap:
    if not path.is_file():  # a pipe can be read only once
        return read_result(path)
    with path.open("rb") as file:
        head = file.read(4096)
    if found := COORDINATES_HEAD.match(head):
        return _read_coordinates(path, found[1].decode())
    try:
        return read_result(path)
    except SmacofError:
        if RESULT_HEAD.search(head):
            raise
        raise SmacofError(
            f"{path} is not a result file that can be drawn; give a text, binary or JSON result, "
            "or the CSV or TSV coordinates that smacofss writes"
        ) from None


def read_groups(path: Path, labels: list[str]) -> dict[str, str]:
    """Rows of a label and its group. Other rows, such as a header or a comment, are passed over."""
    text, wanted = read_text(path), set(labels)

    def rows(delimiter: str) -> list[tuple[str, str]]:
        lines = (
            line
            for line in io.StringIO(text, newline=None)
            if not line.startswith("#") or line.partition(delimiter)[0].strip() in wanted
        )
        named = (
            (name, row[1].strip())
            for row in csv.reader(lines, delimiter=delimiter)
            if row[1:]
            for name in {row[0], row[0].strip(), _unguarded(row[0])}
        )
        return [(name, group) for name, group in named if name in wanted]

    groups: dict[str, str] = {}
    for label, group in max((rows(one) for one in "\t;," if one in text), key=len, default=[]):
        if groups.setdefault(label, group) != group:
            raise SmacofError(f"{path} puts {label} in {groups[label]} and in {group}; keep one")
    return groups
