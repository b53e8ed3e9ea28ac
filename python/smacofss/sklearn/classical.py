"""scikit-learn's `ClassicalMDS`."""

from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
from scipy.spatial.distance import squareform
from sklearn.base import BaseEstimator
from sklearn.metrics import pairwise_distances
from sklearn.utils._param_validation import Interval
from sklearn.utils.validation import check_non_negative, validate_data

from .._inputs.matrices import make_data, square_labels, without_rounding
from .._types import Floats
from ..data import Data
from ..fit import run_fit
from ..matching import chosen, numbered, row_labels
from ..result import Result
from .checks import raise_warnings, refuse_undefined_pairs


class ClassicalMDS(BaseEstimator):  # type: ignore[misc]
    """Principal coordinates with the parameters and attributes of scikit-learn 1.9's estimator.

    It adds `explained_variance_ratio_`, and `result_`, which is the whole `smacofss.Result`. That
    is None if all samples are alike.
    """

    _parameter_constraints: ClassVar[dict[str, Any]] = {
        "n_components": [Interval(Integral, 1, None, closed="left")],
        "metric": [str, callable],
        "metric_params": [dict, None],
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric: Any = "euclidean",
        metric_params: dict[str, Any] | None = None,
    ) -> None:
        self.n_components = n_components
        self.metric = metric
        self.metric_params = metric_params

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags

    def _given(self, X: Any) -> Data:
        labels = row_labels(X)
        if hasattr(X, "columns") and len(X) == len(X.columns):
            labels, order = square_labels(X, "X")
            X = X if order is None else X.iloc[:, order]
        values = X.data if hasattr(X, "condensed_form") else X
        self.dissimilarity_matrix_: Floats = validate_data(self, values, ensure_min_samples=2)
        delta = without_rounding(self.dissimilarity_matrix_)
        check_non_negative(delta, "ClassicalMDS")
        return make_data(delta, labels=chosen(labels))

    def _measured(self, X: Any) -> Data:
        rows = validate_data(self, X, ensure_min_samples=2)
        labels = chosen(row_labels(X)) or numbered(len(rows))
        delta = pairwise_distances(rows, metric=self.metric, **(self.metric_params or {}))
        refuse_undefined_pairs(delta, labels, labels, self.metric)
        self.dissimilarity_matrix_ = delta
        return make_data(squareform(delta, checks=False), labels=labels)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Map the rows of X."""
        self._validate_params()
        data = self._given(X) if self.metric == "precomputed" else self._measured(X)
        width = min(self.n_components, data.nobj)
        self.embedding_: Floats = np.zeros((data.nobj, width))
        self.eigenvalues_, self.explained_variance_ratio_ = np.zeros(width), np.zeros(width)
        self.result_: Result | None = None
        if not data.stored_delta.any():
            return self
        ndim = min(width, data.nobj - 1)  # centring leaves no more
        result = run_fit(data, {"model": "classical", "ndim": ndim, "pairs": "no"}, silent=True)
        raise_warnings(result)
        # As in scikit-learn, the coordinate that is furthest from 0 on each axis is positive.
        furthest = result.conf[np.abs(result.conf).argmax(axis=0), np.arange(ndim)]
        self.embedding_[:, :ndim] = np.where(furthest < 0, -result.conf, result.conf)
        self.eigenvalues_[:ndim] = result.eigenvalues
        self.explained_variance_ratio_[:ndim] = result.explained
        self.result_ = result
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Fit, and return `embedding_`."""
        return self.fit(X, y).embedding_
