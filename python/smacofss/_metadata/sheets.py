"""CSV and TSV tables of text, as spreadsheets, R, pandas and QIIME save them."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from .._inputs.unpacking import unpacked
from ..errors import SmacofError

FORMULA_GUARD = re.compile(r"^'(?='*[=+\-@\t\r])")
QIIME_HEADING = re.compile(r"# ?(sample|otu|feature)[ _-]?id", re.IGNORECASE)
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]+')
NO_TABLE = re.compile(r'\s*\{\s*"|%%MatrixMarket')
QUOTED_WORD = re.compile(r'(?<![^\s,;|])"\w[\w ]*"(?![^\s,;|])')
QUOTED_NA = re.compile(r'"NA"(?<![^\s,;|]"NA")(?![^\s,;|])')
WORD_NA = "NA\x1f"  # csv forgets quotes; this padding remembers them until `tidy`
SAMPLE = 60  # rows that decide the delimiter and the header


@dataclass(frozen=True)
class Sheet:
    """Cells are as typed. `directives` are QIIME 2's rows, such as `#q2:types`.

    `quoting` is whether words have quotes that they do not need. A quoted NA is `WORD_NA`.
    """

    headings: list[str]
    columns: list[list[str]]
    directives: dict[str, list[str]]
    delimiter: str
    quoting: bool = False


def read_text(path: Path) -> str:
    """UTF-8 or UTF-16, or else Windows-1252."""
    if path.is_file():
        with unpacked(path) as file:
            content = file.read()
    else:  # a pipe can be read only once
        content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def tidy(cell: str) -> str:
    """Without padding, and the apostrophe that keeps a spreadsheet from running it."""
    cell = cell.strip()
    return FORMULA_GUARD.sub("", cell) if cell.startswith("'") else cell


def unique_names(headings: Iterable[str]) -> list[str]:
    taken: dict[str, None] = {}
    for heading in headings:
        name, times = heading, 1
        while name in taken:
            times += 1
            name = f"{heading} ({times})"
        taken[name] = None
    return list(taken)


def _is_comment(first: str, labels: Container[str]) -> bool:
    return first.startswith("#") and first not in labels


def _rows(text: io.StringIO, delimiter: str, labels: Container[str]) -> Iterator[list[str]]:
    """The rows that hold anything. A quote that a comment leaves open ends with its line."""
    between_rows = True

    def lines() -> Iterator[str]:
        nonlocal between_rows
        for line in text:
            comment = line[0] == "#" and between_rows and line.partition(delimiter)[0] not in labels
            between_rows = False
            yield line.replace('"', "") if comment and line.count('"') % 2 else line
        yield "\0"  # a sentinel, which ends up inside a cell if a quote is left open

    text.seek(0)
    for row in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
        between_rows = True
        if row and row[-1].endswith("\0"):
            if row != ["\0"]:
                raise csv.Error(f"a quote in the row of {row[0][:40]!r} is not closed")
        elif row and (row[0].strip() or "".join(row).strip()):
            yield row


def _usual_width(rows: list[list[str]], labels: Container[str]) -> tuple[int, int]:
    """How many rows have the commonest number of cells above one, and that number."""
    widths = Counter(len(row) for row in rows if row[1:] and not _is_comment(row[0], labels))
    return max(((times, width) for width, times in widths.items()), default=(0, 1))


def _delimiter(text: io.StringIO, labels: Container[str]) -> str:
    def agreeing(delimiter: str) -> int:
        rows = (row for row in _rows(text, delimiter, labels) if not _is_comment(row[0], labels))
        try:
            return _usual_width(list(islice(rows, SAMPLE)), labels)[0]
        except csv.Error:
            return -1

    scores = {delimiter: agreeing(delimiter) for delimiter in "\t;,|"}
    if min(scores.values()) < 0 and max(scores.values()) <= 0:
        return min(scores, key=scores.__getitem__)  # to report the quote
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else " "  # as R's write.table has it


def _is_number(cell: str) -> bool:
    return cell.strip(" +-.,0123456789") == ""


def _is_title(top: list[list[str]], width: int, labels: Container[str]) -> bool:
    """Whether the first row stands over the header: a title, or names for groups of columns."""
    first, second, third = (tidy(row[0]) in labels for row in top[:3])
    if first or second:
        return False
    if any(top[0][1:]):
        return third and not all(top[0][1:]) and all(top[1]) and not any(map(_is_number, top[1]))
    return width > 2 or len(top[0]) > 1 or third  # over two columns, R's header is a lone cell


def _header(rows: Iterator[list[str]], labels: Container[str]) -> tuple[list[str], list[list[str]]]:
    """The headings, if there are any, and the rows below them that were read to find them."""
    comment: list[str] = []
    top: list[list[str]] = []
    for row in rows:
        if top or QIIME_HEADING.fullmatch(row[0].strip()) or not _is_comment(row[0], labels):
            top.append(row)
        elif not row[0].startswith("#q2:"):
            comment = row
        if len(top) == SAMPLE:
            break
    if not top:
        return [], []
    width = _usual_width(top, labels)[1]
    while len(top) > 2 and _is_title(top, width, labels):
        del top[0]
    head, first = top[0], tidy(top[0][0])
    if len(head) == width - 1 and any(row[-1].strip() for row in top[1:] if len(row) == width):
        return ["", *head], top[1:]  # R gives the labels no heading
    if first in labels and all(tidy(row[0]) != first for row in top[1:]):
        return (comment if len(comment) == width else [""] * width), top
    return head, top[1:]


def _sheet(text: io.StringIO, delimiter: str, labels: Container[str]) -> Sheet:
    rows = _rows(text, delimiter, labels)
    headings, top = _header(rows, labels)
    width, directives = len(headings), {}
    cells: list[str] = []  # one list, since a million would keep the garbage collector busy
    for row in chain(top, rows):
        if row[0].startswith("#") and tidy(row[0]) not in labels:
            if row[0].startswith("#q2:"):
                directives[row[0].strip()] = [*map(str.strip, row), *[""] * width][:width]
            continue
        if len(row) != width:
            if "".join(row[width:]).strip():
                raise csv.Error(
                    f"the row of {row[0][:40]!r} has {len(row)} cells under {width} headings"
                )
            row = (row + [""] * width)[:width]
        cells += row
    kept = [k for k in range(width) if headings[k].strip() or any(map(str.strip, cells[k::width]))]
    return Sheet(
        [tidy(headings[k]) for k in kept],
        [cells[k::width] for k in kept],
        {name: [row[k] for k in kept] for name, row in directives.items()},
        delimiter,
    )


def read_sheet(path: Path, labels: Container[str]) -> Sheet:
    """`labels` tell a row from a comment or a header that looks like it."""
    content = read_text(path)
    if "\0" in content or NO_TABLE.match(content):
        raise SmacofError(
            f"{path} is not a plain table; save it as CSV or TSV, or give a DataFrame"
        )
    content = QUOTED_NA.sub(f'"{WORD_NA}"', content)
    stated = SEPARATOR_LINE.match(content)
    text = io.StringIO(content[stated.end() :] if stated else content, newline="")
    try:
        sheet = _sheet(text, stated[1] if stated else _delimiter(text, labels), labels)
    except csv.Error as error:
        raise SmacofError(
            f"{path}: {error}; put quotes around each cell that holds the delimiter, and give "
            "each column a heading"
        ) from None
    if len(sheet.columns) < 2 or not sheet.columns[0]:
        raise SmacofError(
            f"{path} holds no table; give a row of headings, and then a label and its values on "
            "each row"
        )
    below = content.find("\n") + 1  # some quote only the headings
    quoting = content.find('"', below) >= 0 and bool(QUOTED_WORD.search(content, below))
    return replace(sheet, quoting=quoting)
