"""scikit-learn's `ClassicalMDS`."""

from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
from scipy.spatial.distance import squareform
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.metrics import pairwise_distances
from sklearn.utils._param_validation import Interval
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from .._inputs.matrices import make_data, square_labels, without_rounding
from .._types import Floats
from ..data import Data
from ..fit import run_fit
from ..matching import chosen, column_labels, match, numbered, row_labels
from ..placing import place
from ..result import Result
from .checks import distances_to, raise_warnings, refuse_undefined_pairs


def _signs(conf: Floats) -> Floats:
    """As in scikit-learn, the coordinate that is furthest from 0 on each axis is positive."""
    return np.where(conf[np.abs(conf).argmax(axis=0), np.arange(conf.shape[1])] < 0, -1.0, 1.0)


class ClassicalMDS(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Principal coordinates with the parameters and attributes of scikit-learn 1.9's estimator.

    It adds `transform`, `explained_variance_ratio_`, and `result_`, which is the whole
    `smacofss.Result`. That is None if all samples are alike.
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
        self._columns = chosen(column_labels(X)) or chosen(labels)
        values = X.data if hasattr(X, "condensed_form") else X
        self.dissimilarity_matrix_: Floats = validate_data(self, values, ensure_min_samples=2)
        delta = without_rounding(self.dissimilarity_matrix_)
        check_non_negative(delta, "ClassicalMDS")
        return make_data(delta, labels=chosen(labels))

    def _measured(self, X: Any) -> Data:
        self._rows = rows = validate_data(self, X, ensure_min_samples=2, copy=True)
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
        self.embedding_[:, :ndim] = result.conf * _signs(result.conf)
        self.eigenvalues_[:ndim] = result.eigenvalues
        self.explained_variance_ratio_[:ndim] = result.explained
        self.result_ = result
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Fit, and return `embedding_`."""
        return self.fit(X, y).embedding_

    @property
    def _n_features_out(self) -> int:
        return int(self.embedding_.shape[1])

    def transform(self, X: Any) -> Floats:
        """Add rows to the map by Gower's formula. A row that was fitted gets its own place.

        With `metric="precomputed"`, X holds the dissimilarities to the fitted objects.
        """
        check_is_fitted(self)
        given = self.metric == "precomputed"
        if (given or self.result_) and not hasattr(self, "_columns" if given else "_rows"):
            raise ValueError("this estimator was fitted by an earlier release; fit it again")
        if given and self._columns and hasattr(X, "iloc") and X.ndim == 2:
            X = X.iloc[:, match(self._columns, column_labels(X), X.shape[1], "X")]
        rows = validate_data(self, X.data if hasattr(X, "condensed_form") else X, reset=False)
        placed = np.zeros((len(rows), self._n_features_out))
        if self.result_ is None:
            return placed
        if given:
            delta = without_rounding(rows)
            check_non_negative(delta, "ClassicalMDS")
        else:
            delta = distances_to(rows, self._rows, self.metric, self.metric_params or {})
            names = chosen(row_labels(X)) or numbered(len(rows))
            refuse_undefined_pairs(delta, names, self.result_.labels, self.metric)
        conf = place(self.result_, without_rounding(delta), pairs="no").conf[self.result_.nobj :]
        placed[:, : conf.shape[1]] = conf * _signs(self.result_.conf)
        return placed
