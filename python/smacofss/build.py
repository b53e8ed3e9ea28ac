"""Building data from matrices and pair lists held in memory."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ._types import Floats
from .data import Data, triangle_pairs, triangle_size
from .engine import SmacofError
from .files import through_engine


def as_floats(values: Any, name: str) -> Floats:
    """A float array with NaN for masked and missing entries."""
    try:
        if hasattr(values, "to_numpy") and hasattr(values, "isna"):
            values = (
                values.to_numpy(na_value=np.nan)
                if values.isna().any(axis=None)
                else values.to_numpy()
            )
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if np.ma.isMaskedArray(values):
            return np.asarray(np.ma.filled(values.astype(np.float64), np.nan))
        return np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise SmacofError(
            f"{name} must hold real numbers only, with any labels in an index: {error}"
        ) from None


def label_texts(labels: Iterable[Any], nobj: int) -> list[str]:
    texts = [str(label) for label in labels]
    if len(texts) != nobj:
        raise SmacofError(f"there are {len(texts)} labels for {nobj} objects; give one each")
    if any("\0" in text for text in texts):
        raise SmacofError("a label holds a NUL character; remove it")
    return texts


def numbered(nobj: int) -> list[str]:
    return [str(number) for number in range(1, nobj + 1)]


def own_labels(table: Any) -> list[str] | None:
    """The row labels of a DataFrame or DistanceMatrix, unless they only count the rows."""
    if hasattr(table, "condensed_form"):
        return [str(name) for name in table.ids]
    if not hasattr(table, "columns") or type(table.index).__name__ == "RangeIndex":
        return None
    return [str(name) for name in table.index]


def _unwrap(matrix: Any, name: str) -> tuple[Floats, list[str] | None]:
    """The values and labels of any dense matrix. Columns are put in the order of the rows."""
    labels = own_labels(matrix)
    values = as_floats(matrix.data if hasattr(matrix, "condensed_form") else matrix, name)
    if not hasattr(matrix, "columns") or values.shape[0] != values.shape[1]:
        return values, labels
    columns = [str(column) for column in matrix.columns]
    rows = labels or [str(row) for row in matrix.index]
    if columns != rows and set(columns) == set(rows) and len(set(rows)) == len(rows):
        place = {column: k for k, column in enumerate(columns)}
        return values[:, [place[row] for row in rows]], rows
    return values, labels or (None if columns == rows else columns)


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


def _fold(square: Floats) -> Floats | None:
    """The triangle of a symmetric matrix with a zero diagonal; None for any other."""
    rows = range(len(square) - 1)
    if np.nan_to_num(square.diagonal()).any() or not all(
        np.array_equal(square[k, k + 1 :], square[k + 1 :, k], equal_nan=True) for k in rows
    ):
        return None
    return np.concatenate([square[k, k + 1 :] for k in rows])


def _from_sparse(matrix: Any, labels: list[str], reading: dict[str, Any]) -> Data:
    entries = matrix.tocsr().tocoo()  # repeated entries add up, as they do everywhere in SciPy
    size = len(labels)
    lines = map(
        "{} {} {!r}".format, entries.row + 1, entries.col + 1, entries.data.astype(float).tolist()
    )
    text = f"%%MatrixMarket matrix coordinate real general\n{size} {size} {entries.nnz}\n"
    return through_engine(text + "\n".join(lines), labels, reading)


def _from_matrix(
    matrix: Any, name: str, labels: Iterable[Any] | None, reading: dict[str, Any]
) -> Data:
    sparse = hasattr(matrix, "tocoo")
    values, own = (matrix, None) if sparse else _unwrap(matrix, name)
    if values.ndim not in (1, 2) or 0 in values.shape:
        raise SmacofError(f"{name} has shape {values.shape}; give a square or condensed matrix")
    nobj = values.shape[0] if values.ndim == 2 else (1 + math.isqrt(1 + 8 * len(values))) // 2
    if values.shape not in ((nobj, nobj), (triangle_size(nobj),)) and not reading.get("metric"):
        raise SmacofError(
            f"{name} has shape {values.shape}, which is neither square nor condensed, of length "
            "n (n - 1) / 2; for a table of features, name a metric"
        )
    if nobj < 2:
        raise SmacofError("a map needs at least two objects")
    names = (own or numbered(nobj)) if labels is None else label_texts(labels, nobj)
    if sparse:
        return _from_sparse(matrix, names, reading)
    # The engine judges whatever is not plain, by the rules that it has for files.
    triangle = None if reading else values.copy() if values.ndim == 1 else _fold(values)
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


def _weights_for(data: Data, weights: Any) -> Floats:
    """The weights of the data's stored pairs, matched by label where both have some."""
    labels = None if hasattr(weights, "tocoo") else _unwrap(weights, "weights")[1]
    given = _from_matrix(_off_diagonal(weights), "weights", labels, {})
    if given.nobj != data.nobj:
        raise SmacofError(f"weights are for {given.nobj} objects, and delta is for {data.nobj}")
    matched = labels is not None and data.labels not in (labels, numbered(data.nobj))
    if not matched and data.stored_pairs is None and given.stored_pairs is None:
        return np.nan_to_num(given.stored_delta)
    i, j = data.stored_objects()
    if matched:
        place = {label: k for k, label in enumerate(given.labels)}
        if len(place) < data.nobj or place.keys() != set(data.labels):
            raise SmacofError(
                "weights and delta have different or repeated labels; give both the same"
            )
        position = np.array([place[label] for label in data.labels])
        i, j = np.maximum(position[i], position[j]), np.minimum(position[i], position[j])
    theirs_i, theirs_j = given.stored_objects()
    keys, wanted = theirs_j * data.nobj + theirs_i, j * data.nobj + i
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, np.nan_to_num(given.stored_delta[at]), 0)


def make_data(
    delta: Any, weights: Any = None, labels: Iterable[Any] | None = None, **reading: Any
) -> Data:
    """Data from a matrix of dissimilarities, and optionally one of weights.

    Each may be a square or condensed array, a masked array, a DataFrame, a scikit-bio
    DistanceMatrix or a SciPy sparse matrix. NaN, masked and unstored entries are missing, as is a
    pair of weight 0. `reading` takes `symmetrize`, `similarity`, `missing` and `metric`.
    """
    if isinstance(delta, Data):
        data = delta if labels is None else replace(delta, labels=label_texts(labels, delta.nobj))
    else:
        data = _from_matrix(
            delta, "delta", labels, {k: v for k, v in reading.items() if v is not None}
        )
    return data if weights is None else replace(data, stored_weights=_weights_for(data, weights))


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
    arrays = {name: as_floats(values, name) for name, values in given.items() if values is not None}
    if any(array.shape != (arrays["delta"].size,) or not array.size for array in arrays.values()):
        raise SmacofError("iind, jind, delta and weights must be lists of one length, not empty")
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
