"""One thing that is known of each object: numbers or categories."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from .._types import Floats, Indices
from ..errors import SmacofError, warn
from .sheets import WORD_NA, Sheet, tidy

MISSING = frozenset(["", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "<NA>", "NULL"])
# Among words these may be categories, as "none" is among treatments.
NO_NUMBER = re.compile(
    r"n\.?[ad]\.?|n/a|nan|null|none|[-–—.?]|[+-]?inf|#[a-z/0]+[!?]|unknown|missing.*"
    r"|not (applicable|collected|provided)|restricted access",
    re.IGNORECASE,
)
# What float() takes, but people mean as a name: 007, 1_2.
NAME = re.compile(r"^[+-]?0\d|_", re.MULTILINE)
TWO_CAPITALS = re.compile(r"[A-Z]{2}")
DIGITS = re.compile(r"[0-9]+")
# By decimal mark: numbers whose thousands are set apart, and numbers that allow no other mark.
GROUPED = {
    mark: re.compile(rf"[+\-−]?[1-9]\d{{0,2}}(\{other}\d{{3}})+(\{mark}\d*)?")
    for mark, other in (".,", ",.")
}
FRACTION = {mark: re.compile(rf"[+\-−]?\d*\{mark}\d+([eE][+-]?\d+)?") for mark in ".,"}
EITHER = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, eq=False)
class Column:
    """`numbers` is None for categories, and NaN where missing. `codes` point into `levels`, the
    distinct texts in their order, and are -1 where missing."""

    numbers: Floats | None
    levels: list[str]
    codes: Indices


def _natural_order(texts: list[str]) -> list[int]:
    """Site 2 comes before site 10."""
    keys = [
        DIGITS.sub(lambda run: run[0].zfill(20), text.casefold()) + "\0" + text for text in texts
    ]
    return sorted(range(len(texts)), key=keys.__getitem__)


def _coded(cells: Sequence[str]) -> tuple[list[str], Indices]:
    place: dict[str, int] = {}
    codes = np.array([place.setdefault(cell, len(place)) for cell in cells], np.intp)
    return list(place), codes


def _recoded(codes: Indices, kept: Any, count: int) -> Indices:
    """Codes into the kept of `count` levels."""
    place = np.full(count + 1, -1, np.intp)
    place[kept] = np.arange(len(kept))
    return place[codes]


def parse_numbers(texts: list[str], commas: bool) -> Floats:
    """NaN for what is missing. A ValueError holds the first text that is no number."""
    numbers = []
    for text in texts:
        try:
            numbers.append(float(text))
        except ValueError:
            plain = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
            try:
                numbers.append(float(plain.replace(",", ".") if commas else plain))
            except ValueError:
                if plain and not NO_NUMBER.fullmatch(plain) and plain not in MISSING:
                    raise ValueError(text) from None
                numbers.append(np.nan)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _marks(cells: Collection[str]) -> set[str]:
    """The decimal marks that these cells leave no doubt of."""
    marked = {cell.strip() for cell in cells if "," in cell or "." in cell}
    clear = [text for text in marked if not EITHER.fullmatch(text)]
    return {
        mark
        for mark in ".,"
        if any(FRACTION[mark].fullmatch(text) or GROUPED[mark].fullmatch(text) for text in clear)
    }


@dataclass(frozen=True)
class Conventions:
    """How a file is written. `marks` gives the decimal marks that it is seen to use."""

    delimiter: str = ","
    marks: Callable[[], set[str]] = set
    quoting: bool = False


def conventions_of(sheet: Sheet, columns: list[int]) -> Conventions:
    @cache
    def marks() -> set[str]:
        filled = [sheet.columns[k] for k in columns]
        # Without a comma, the decimal mark is a point.
        commas = any("," in "".join(cells) for cells in filled)
        return set().union(*map(_marks, filled)) if commas else {"."}

    return Conventions(sheet.delimiter, marks, sheet.quoting)


def _numbers(texts: list[str], name: str, conventions: Conventions) -> Floats:
    """As `parse_numbers`, where a mark may also set thousands apart."""
    if conventions.delimiter == "," or (
        "," not in "".join(texts) and "," not in conventions.marks()
    ):
        return parse_numbers(texts, False)
    own = _marks(texts)
    marks = own or conventions.marks()
    doubtful = [text for text in texts if EITHER.fullmatch(text)]
    commas = any("," in text for text in doubtful)
    usual = "," if commas and conventions.delimiter == ";" else "."
    mark = min(marks) if len(marks) == 1 else usual
    other = "," if mark == "." else "."
    plain = [text.replace(other, "") if GROUPED[mark].fullmatch(text) else text for text in texts]
    values = parse_numbers(plain, True)
    # A column pasted from elsewhere may keep its decimal points among decimal commas.
    pasted = not own and mark == "," and any("." in text for text in doubtful)
    if doubtful and (pasted or len(marks) > 1 or (commas and not marks)):
        warn(
            f"in the column {name}, {doubtful[0]} is read as {values[texts.index(doubtful[0])]:g}, "
            "though its mark could be for decimals or for thousands; save the numbers with "
            "decimal points and no thousands separators"
        )
    return values


def _categories(texts: list[str], codes: Indices, missing: Collection[str]) -> Column:
    kept = [k for k in _natural_order(texts) if texts[k] not in missing]
    return Column(None, [texts[k] for k in kept], _recoded(codes, kept, len(texts)))


def _missing_among_words(texts: list[str], quoted: bool, name: str) -> Collection[str]:
    """The texts that mean missing among categories. NA may be North America, or Namibia."""
    if "NA" not in texts:
        return MISSING
    if quoted or all(TWO_CAPITALS.fullmatch(text) for text in texts if text not in MISSING):
        return MISSING - {"NA"}
    warn(
        f"in the column {name}, NA is taken as missing; put it in quotes if it is a category, or "
        "else leave those cells empty"
    )
    return MISSING


def column_from_cells(
    cells: list[str], order: Indices, name: str, kind: str, conventions: Conventions
) -> Column:
    """From the cells of a file. `order` picks them, or none by -1.

    `kind` is QIIME 2's.
    """
    distinct, codes = _coded([*cells, ""])
    used = np.flatnonzero(np.bincount(codes[order]))
    raw, codes = [distinct[k] for k in used.tolist()], _recoded(codes[order], used, len(distinct))
    texts, quoted = list(map(tidy, raw)), WORD_NA in raw
    if kind != "categorical" and (
        quoted or conventions.quoting
    ):  # R quotes all but what is missing
        texts = ["" if cell.strip(" ") == "NA" else tidy(cell) for cell in raw]
    if texts != raw:
        texts, merged = _coded(texts)
        codes = merged[codes]
    if kind == "categorical":
        return _categories(texts, codes, [""])  # for QIIME 2, NA is a word
    try:
        values = _numbers(texts, name, conventions)
    except ValueError as error:
        if kind == "numeric":
            raise SmacofError(
                f"the column {name} is marked numeric and holds '{error}'; correct the cell, or "
                "mark the column categorical"
            ) from None
        return _categories(texts, codes, _missing_among_words(texts, quoted, name))
    kept = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
    levels = [texts[k] for k in kept.tolist()]
    if kind != "numeric" and (not levels or NAME.search("\n".join(levels))):
        return _categories(texts, codes, MISSING)
    return Column(values[codes], levels, _recoded(codes, kept, len(texts)))


def _numeric(values: Any) -> Column:
    there = np.isfinite(values)
    distinct, places = np.unique(values[there], return_inverse=True)
    codes = np.full(len(values), -1, np.intp)
    codes[there] = places
    levels = [str(value).removesuffix(".0") for value in distinct.tolist()]
    return Column(np.where(there, values, np.nan).astype(float), levels, codes)


def _is_missing(value: Any) -> bool:
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return isinstance(value, Real) and value != value


def cells_of(values: Any) -> list[str]:
    return ["" if _is_missing(value) else str(value) for value in values]


def column_from_values(values: Any, order: Indices) -> Column:
    """From a sequence or Series, whose type decides. `order` picks its entries, or none by -1."""
    categorical = getattr(values, "cat", values)
    if hasattr(categorical, "categories"):
        codes = np.append(np.asarray(categorical.codes, np.intp), -1)[order]
        used = np.unique(codes[codes >= 0])
        levels = [str(level) for level in categorical.categories[used]]
        return Column(None, levels, _recoded(codes, used, len(categorical.categories)))
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "fiu" and not np.ma.isMaskedArray(values):
        return _numeric(np.append(values, np.nan)[order])
    entries = [*values, None]
    picked = [None if _is_missing(entries[k]) else entries[k] for k in order.tolist()]
    kinds = set(map(type, picked)) - {type(None)}
    if kinds and bool not in kinds and all(issubclass(kind, Real) for kind in kinds):
        return _numeric(np.array(picked, float))
    return _categories(*_coded(["" if value is None else str(value) for value in picked]), [""])
