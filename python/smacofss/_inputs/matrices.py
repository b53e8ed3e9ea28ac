"""Building data from matrices and pair lists held in memory."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from .._engine.files import through_engine
from .._engine.options import option_given, option_text
from .._types import Floats, Indices
from ..data import Data, triangle_pairs, triangle_size
from ..errors import SmacofError
from ..matching import chosen, column_labels, label_texts, match, numbered, per_object, row_labels
from .arrays import as_floats
from .features import Features
from .tables import SELECTING, as_table, is_sparse, mixed_text, warn_of_headings

ROUNDING = 1e-6  # of the largest dissimilarity, as in the engine
TEXT_ENTRY_BYTES = 80  # the memory that a sparse entry takes on its way to the engine
SMALL = 200  # objects, whose matrix is checked and condensed in one step


def without_rounding(delta: Floats) -> Floats:
    """Negatives of rounding size, as 1 − cosine gives, become 0."""
    if not np.fmin.reduce(delta, axis=None, initial=0) < 0:
        return delta
    least = -ROUNDING * delta.max(initial=0, where=np.isfinite(delta))
    return np.where((delta < 0) & (delta >= least), 0, delta)


def looks_like_distances(table: Floats) -> bool:
    """Whether it is square and symmetric with a zero diagonal, but for rounding."""
    if table.ndim != 2 or not 2 < len(table) == table.shape[1]:
        return False
    noise = ROUNDING * table.max(initial=0, where=np.isfinite(table))
    return bool(
        noise
        and (np.abs(table.diagonal()) <= noise).all()
        and np.allclose(table, table.T, rtol=0, atol=noise, equal_nan=True)
    )


def square_labels(matrix: Any, name: str) -> tuple[list[str] | None, Indices | None]:
    """A square matrix's labels, and the column of each row if they are in different orders."""
    rows, columns = row_labels(matrix), column_labels(matrix)
    if rows is None or columns is None or rows == columns:
        return chosen(rows) or columns, None
    # R rewrites some headings. The unchanged ones show whether the columns follow the rows.
    named = set(rows)
    moved = any(
        ours != theirs and theirs in named for ours, theirs in zip(rows, columns, strict=True)
    )
    if moved and ((chosen(rows) and chosen(columns)) or named == set(columns)):
        return list(rows), match(list(rows), list(columns), len(rows), f"the header of {name}")
    return chosen(rows) or columns, None


def _unwrap(matrix: Any, name: str) -> tuple[Floats, list[str] | None]:
    """The values and labels of any dense matrix. Columns are put in the order of the rows."""
    values = as_floats(matrix, name)
    if values.ndim != 2 or len(values) != values.shape[1]:
        return values, row_labels(matrix) if hasattr(matrix, "condensed_form") else None
    labels, order = square_labels(matrix, name)
    return values if order is None else values[:, order], labels


def names_for(labels: Iterable[Any] | None, own: list[str] | None, nobj: int) -> list[str]:
    """The labels that were asked for, else the matrix's own, else numbers."""
    if labels is None:
        return chosen(own) or numbered(nobj)
    if own is not None and chosen(own) and row_labels(labels):
        labels = per_object(labels, own, "labels")
    return label_texts(labels, nobj)


def _check_values(data: Data, name: str) -> None:
    values = data.stored_delta
    if not (np.fmin.reduce(values, initial=0) < 0 or np.fmax.reduce(values, initial=0) == np.inf):
        return
    at = np.flatnonzero((values < 0) | (values == np.inf))[:1]
    pairs = data.stored_pairs
    i, j = triangle_pairs(data.nobj, at) if pairs is None else (pairs[0][at], pairs[1][at])
    raise SmacofError(
        f"{name} of {data.labels[j[0]]} and {data.labels[i[0]]} is {values[at[0]]:g}; it must be "
        "finite and not negative. If the pair is missing, give NaN"
    )


def _condensed(square: Floats) -> Floats | None:
    """The triangle of a symmetric matrix with a zero diagonal; None for any other."""
    rows = range(len(square) - 1)
    if np.nan_to_num(square.diagonal()).any() or not all(
        np.array_equal(square[k, k + 1 :], square[k + 1 :, k], equal_nan=True) for k in rows
    ):
        return None
    return np.concatenate([square[k, k + 1 :] for k in rows])


@lru_cache(16)
def _above_diagonal(nobj: int) -> Indices:
    return np.ravel_multi_index(np.triu_indices(nobj, 1), (nobj, nobj))


def _plain_triangle(matrix: Any, any_diagonal: bool = False) -> Floats | None:
    """The triangle of a small array that needs no mending: symmetric, complete and not negative."""
    if type(matrix) is not np.ndarray or matrix.dtype != np.float64 or not matrix.ndim:
        return None
    size = len(matrix)
    if matrix.shape == (size, size) and 2 <= size <= SMALL:
        hollow = any_diagonal or matrix.diagonal().tobytes() == bytes(8 * size)
        if not hollow or matrix.tobytes() != matrix.T.tobytes():
            return None
        triangle = matrix.take(_above_diagonal(size))
    elif matrix.ndim == 1 and 0 < size == triangle_size(_objects_in(size)) <= triangle_size(SMALL):
        triangle = matrix.copy()
    else:
        return None
    # A NaN counts as both the least and the most. These two cost less than min and max.
    return (
        triangle
        if 0 <= triangle[triangle.argmin()] <= triangle[triangle.argmax()] < np.inf
        else None
    )


def _objects_in(pairs: int) -> int:
    return (1 + math.isqrt(1 + 8 * pairs)) // 2


def plain_data(delta: Any, weights: Any = None) -> Data | None:
    """What `make_data` gives for such arrays, in a few microseconds; None for all others."""
    if (triangle := _plain_triangle(delta)) is None:
        return None
    if weights is not None:
        weights = _plain_triangle(weights, any_diagonal=True)
        if weights is None or len(weights) != len(triangle):
            return None
    nobj = _objects_in(len(triangle))
    return Data(nobj, numbered(nobj), triangle, weights)


def _market_text(matrix: Any) -> str:
    entries = matrix.tocsr().tocoo()  # repeated entries add up, as they do everywhere in SciPy
    rows, columns = entries.shape
    lines = map(
        "{} {} {!r}".format, entries.row + 1, entries.col + 1, entries.data.astype(float).tolist()
    )
    text = f"%%MatrixMarket matrix coordinate real general\n{rows} {columns} {entries.nnz}\n"
    return text + "\n".join(lines)


def make_features(features: Any, labels: Iterable[Any] | None, reading: dict[str, Any]) -> Features:
    table = as_table(features, reading)
    values = table.values
    if values.shape[0] < 2:
        raise SmacofError(
            f"features have shape {values.shape}; give a row for each of at least two objects"
        )
    if table is not features:
        warn_of_headings(table)
    if is_sparse(values):
        crowded = values.nnz * TEXT_ENTRY_BYTES > 8 * math.prod(values.shape)
        values = as_floats(values.toarray(), "features") if crowded else _market_text(values)
    elif values.dtype == object:
        values = mixed_text(values, reading.get("missing"))
    return Features(
        values,
        names_for(labels, table.labels, table.values.shape[0]),
        {name: value for name, value in reading.items() if name not in SELECTING},
        {name: option_text(reading[name]) for name in SELECTING if name in reading},
    )


def _measured(features: Features) -> Data:
    data = through_engine(features.content, features.labels, features.reading)
    return replace(data, origin={**data.origin, **features.selected})


def _from_matrix(
    matrix: Any, name: str, labels: Iterable[Any] | None, reading: dict[str, Any]
) -> Data:
    sparse = hasattr(matrix, "tocoo")
    values, own = (matrix, None) if sparse else _unwrap(matrix, name)
    if values.ndim not in (1, 2) or 0 in values.shape:
        raise SmacofError(f"{name} has shape {values.shape}; give a square or condensed matrix")
    nobj = values.shape[0] if values.ndim == 2 else _objects_in(len(values))
    if values.shape not in ((nobj, nobj), (triangle_size(nobj),)):
        raise SmacofError(
            f"{name} has shape {values.shape}, which is neither square nor condensed, of length "
            "n (n - 1) / 2; for a table of features, name a metric"
        )
    if nobj < 2:
        raise SmacofError("a map needs at least two objects")
    names = names_for(labels, own, nobj)
    if sparse:
        return through_engine(_market_text(matrix), names, reading)
    if name == "delta" and not reading:
        values = without_rounding(values)
    # The engine checks an irregular matrix, by its rules for files.
    triangle = None if reading else values.copy() if values.ndim == 1 else _condensed(values)
    if triangle is None:
        return through_engine(values, names, reading)
    data = Data(nobj, names, triangle)
    _check_values(data, name)
    return data


def _off_diagonal(weights: Any) -> Any:
    if hasattr(weights, "tocoo"):
        weights = weights.tolil()
        weights.setdiag(0)
        return weights
    values, _ = _unwrap(weights, "weights")
    if values.ndim != 2:
        return values
    return np.where(np.eye(len(values), values.shape[1]) > 0, 0, values)


def _aligned(column: Any, leader: Any, name: str) -> Any:
    """A Series of a value for each pair, in the order of another, if both have labels."""
    both = all(
        hasattr(series, "to_frame") and hasattr(series, "iloc") for series in (column, leader)
    )
    if not both or column.index.equals(leader.index):
        return column
    return column.iloc[match(row_labels(leader) or [], row_labels(column), len(column), name)]


def _weights_for(data: Data, weights: Any, own: list[str] | None) -> Floats:
    """The weights of the stored pairs. Their labels are the data's, or δ's `own` if renamed."""
    labels = None if hasattr(weights, "tocoo") else _unwrap(weights, "weights")[1]
    given = _from_matrix(_off_diagonal(weights), "weights", chosen(labels), {})
    as_before = own and labels and set(own) == set(labels) != set(data.labels)
    position = match(own if own and as_before else data.labels, labels, given.nobj, "weights")
    in_order = np.array_equal(position, np.arange(given.nobj))
    if in_order and data.stored_pairs is None and given.stored_pairs is None:
        return np.nan_to_num(given.stored_delta)
    i, j = data.stored_objects()
    i, j = np.maximum(position[i], position[j]), np.minimum(position[i], position[j])
    theirs_i, theirs_j = given.stored_objects()
    keys, wanted = theirs_j * given.nobj + theirs_i, j * given.nobj + i
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, np.nan_to_num(given.stored_delta[at]), 0)


def make_data(
    delta: Any, weights: Any = None, labels: Iterable[Any] | None = None, **reading: Any
) -> Data:
    """Data from a matrix of dissimilarities, and optionally one of weights.

    Each may be a square or condensed array, a masked array, a DataFrame, a scikit-bio
    DistanceMatrix or a SciPy sparse matrix. NaN, masked and unstored entries are missing, as is a
    pair of weight 0. `reading` takes the program's options for reading, such as `similarity`,
    `triangle`, `metric` and `standardize`. With a metric `delta` is a table of features, and what a
    sparse one does not store is 0.
    """
    reading = {name: value for name, value in reading.items() if option_given(value)}
    if not reading and labels is None and (data := plain_data(delta, weights)):
        return data
    if isinstance(delta, Data):
        data = (
            delta
            if labels is None
            else replace(delta, labels=names_for(labels, delta.labels, delta.nobj))
        )
    elif reading.get("metric", "none") != "none":
        data = _measured(make_features(delta, labels, reading))
    else:
        data = _from_matrix(delta, "delta", labels, reading)
    if weights is None:
        return data
    own = delta.labels if isinstance(delta, Data) else row_labels(delta)
    weights = _aligned(weights, delta, "weights")
    return replace(data, stored_weights=_weights_for(data, weights, own))


def from_pairs(
    iind: Any,
    jind: Any,
    delta: Any,
    weights: Any = None,
    nobj: int | None = None,
    labels: Iterable[Any] | None = None,
) -> Data:
    """Data from a list of pairs in any order, with objects counted from 0.

    No pair may come twice or join an object to itself, δ must be finite and not negative, and
    weights positive. For rectangular data, number the columns after the rows.
    """
    given = {"iind": iind, "jind": jind, "delta": delta, "weights": weights}
    arrays = {
        name: as_floats(_aligned(values, delta, name), name)
        for name, values in given.items()
        if values is not None
    }
    if any(array.shape != (arrays["delta"].size,) or not array.size for array in arrays.values()):
        raise SmacofError("iind, jind, delta and weights must be lists of one length, not empty")
    arrays["delta"] = without_rounding(arrays["delta"])
    labels = None if labels is None else list(labels)
    for name, array in arrays.items():
        most = (nobj or len(labels or ()) or 10**8) - 1
        good, rule = {
            "delta": (array >= 0, "finite and not negative; leave a missing pair out"),
            "weights": (array > 0, "finite and positive; leave a missing pair out"),
        }.get(
            name,
            (
                (array >= 0) & (array <= most) & (array == np.floor(array)),
                f"a whole number from 0 to {most}",
            ),
        )
        for at in np.flatnonzero(~(good & np.isfinite(array)))[:1]:
            raise SmacofError(f"{name}[{at}] is {array[at]:g}; it must be {rule}")
    i = np.maximum(arrays["iind"], arrays["jind"]).astype(np.intp)
    j = np.minimum(arrays["iind"], arrays["jind"]).astype(np.intp)
    for at in np.flatnonzero(i == j)[:1]:
        raise SmacofError(f"pair {at} joins object {i[at]} to itself; remove it")
    order = np.lexsort((i, j))
    i, j = i[order], j[order]
    for at in np.flatnonzero((i[1:] == i[:-1]) & (j[1:] == j[:-1]))[:1]:
        raise SmacofError(
            f"pairs {order[at]} and {order[at + 1]} both join objects {j[at]} and {i[at]}; keep one"
        )
    nobj = nobj or len(labels or ()) or int(i.max()) + 1
    names = numbered(nobj) if labels is None else label_texts(labels, nobj)
    return Data(
        nobj,
        names,
        arrays["delta"][order],
        None if weights is None else arrays["weights"][order],
        (i, j),
    )
