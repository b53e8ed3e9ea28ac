"""What the estimators measure, what they refuse, and what they warn of."""

import warnings
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import pairwise_distances

from .._engine.process import ADVICE
from .._types import Floats
from ..errors import SmacofError, warn
from ..result import Result

UNDEFINED_IF_EMPTY = ("braycurtis", "cosine", "jaccard")


def refuse_undefined_rows(rows: Floats, names: list[str], metric: Any) -> None:
    name = getattr(metric, "__name__", metric)
    if name in UNDEFINED_IF_EMPTY:
        undefined, fault = ~rows.any(axis=1), "empty (all zeros)"
    elif name == "correlation":
        undefined, fault = np.ptp(rows, axis=1) == 0, "constant"
    else:
        return
    for at in np.flatnonzero(undefined)[:1]:
        raise SmacofError(
            f"sample {names[at]} is {fault}, so the metric {name} is undefined for it; "
            "remove its row"
        )


def refuse_undefined_pairs(delta: Floats, rows: list[str], columns: list[str], metric: Any) -> None:
    """Only nan_euclidean and a function of the user's own mean a missing pair by NaN."""
    if callable(metric) or metric in ("precomputed", "nan_euclidean"):
        return
    for i, j in np.argwhere(np.isnan(delta))[:1]:
        raise SmacofError(
            f"the metric {metric} is undefined for samples {rows[i]} and {columns[j]}; remove "
            "empty samples and constant features, or choose another metric"
        )


def raise_warnings(result: Result) -> None:
    for code, text in result.coded_warnings():
        if code == "itmax":
            text = f"stopped after {result.niter} iterations, before converging; raise max_iter"
            warnings.warn(text, ConvergenceWarning, stacklevel=5)
        elif code not in ADVICE:
            warn(text, code)


def distances_to(
    rows: Floats, fitted: Floats | None, metric: Any, parameters: dict[str, Any]
) -> Floats:
    """Among the rows, or to the `fitted` ones, which then alone give the features their scale."""
    if fitted is not None and metric == "seuclidean":
        parameters = {"V": fitted.var(axis=0, ddof=1), **parameters}
    if fitted is not None and metric == "mahalanobis" and "VI" not in parameters:
        parameters = {"VI": np.linalg.inv(np.cov(fitted.T)), **parameters}
    return np.asarray(pairwise_distances(rows, fitted, metric=metric, **parameters))
