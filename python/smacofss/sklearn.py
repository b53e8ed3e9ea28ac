"""A scikit-learn estimator. docs/python.md lists where it differs from `sklearn.manifold.MDS`."""

from numbers import Integral, Real
from typing import Any, ClassVar, Self

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.metrics import pairwise_distances
from sklearn.utils import check_random_state
from sklearn.utils._param_validation import Interval, StrOptions
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from ._types import Floats
from .build import make_data
from .fit import run_fit
from .placing import place

STARTS = {"random", "classical_mds", "torgerson", "guttman", "elegant", "full", "anneal", "pivot"}


class MDS(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Multidimensional scaling with the parameters and attributes of scikit-learn 1.9's `MDS`.

    It adds `weights` in `fit`, NaN for missing values, `transform`, and these parameters:

    accelerate : bool, default True
        Take quasi-Newton steps.
    ties : {"primary", "secondary", "tertiary"}, default "secondary"
        How a non-metric fit treats equal dissimilarities; the default is scikit-learn's way.

    `init` also takes the names of `smacofss --init`. `result_` is the whole `smacofss.Result`.
    """

    _parameter_constraints: ClassVar[dict[str, Any]] = {
        "n_components": [Interval(Integral, 1, None, closed="left")],
        "metric_mds": ["boolean"],
        "n_init": [Interval(Integral, 1, None, closed="left")],
        "init": [StrOptions(STARTS)],
        "max_iter": [Interval(Integral, 1, None, closed="left")],
        "verbose": ["verbose"],
        "eps": [Interval(Real, 0, None, closed="left")],
        "n_jobs": [None, Integral],
        "random_state": ["random_state"],
        "dissimilarity": [StrOptions({"euclidean", "precomputed", "deprecated"})],
        "metric": [str, callable, "boolean"],
        "metric_params": [dict, None],
        "normalized_stress": ["boolean", StrOptions({"auto"})],
        "accelerate": ["boolean"],
        "ties": [StrOptions({"primary", "secondary", "tertiary"})],
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric_mds: bool = True,
        n_init: int = 1,
        init: str = "random",
        max_iter: int = 300,
        verbose: int = 0,
        eps: float = 1e-6,
        n_jobs: int | None = None,
        random_state: Any = None,
        dissimilarity: str = "deprecated",
        metric: Any = "euclidean",
        metric_params: dict[str, Any] | None = None,
        normalized_stress: bool | str = "auto",
        accelerate: bool = True,
        ties: str = "secondary",
    ) -> None:
        self.n_components = n_components
        self.metric_mds = metric_mds
        self.n_init = n_init
        self.init = init
        self.max_iter = max_iter
        self.verbose = verbose
        self.eps = eps
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.dissimilarity = dissimilarity
        self.metric = metric
        self.metric_params = metric_params
        self.normalized_stress = normalized_stress
        self.accelerate = accelerate
        self.ties = ties

    def _model(self) -> tuple[Any, bool]:
        """The metric, and whether the fit is ordinal; older spellings included."""
        older = isinstance(self.metric, bool | np.bool_)
        metric = "euclidean" if older else self.metric
        if self.dissimilarity != "deprecated":
            if metric not in ("euclidean", self.dissimilarity):
                raise ValueError("dissimilarity and metric disagree; give metric alone")
            metric = self.dissimilarity
        return metric, not (self.metric if older else self.metric_mds)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        precomputed = "precomputed" in (self.metric, self.dissimilarity)
        tags.input_tags.pairwise = tags.input_tags.positive_only = precomputed
        tags.input_tags.allow_nan = precomputed or self.metric == "nan_euclidean"
        return tags

    def _checked(self, X: Any, reset: bool) -> Floats:
        tags = self.__sklearn_tags__().input_tags
        values: Floats = validate_data(
            self,
            X,
            reset=reset,
            dtype=np.float64,
            ensure_all_finite="allow-nan" if tags.allow_nan else True,
            ensure_min_samples=2 if reset else 1,
        )
        if tags.pairwise:
            check_non_negative(np.nan_to_num(values), "MDS")
        return values

    def _dissimilarities(self, rows: Floats, others: Floats | None = None) -> Floats:
        metric, parameters = self._model()[0], self.metric_params or {}
        if metric == "precomputed":
            return rows
        if metric == "euclidean" and not parameters:  # exact, so that ties stay ties
            return np.asarray(squareform(pdist(rows)) if others is None else cdist(rows, others))
        if others is not None and metric == "seuclidean":
            parameters = {"V": others.var(axis=0, ddof=1), **parameters}
        if others is not None and metric == "mahalanobis" and "VI" not in parameters:
            parameters = {"VI": np.linalg.inv(np.cov(others.T)), **parameters}
        return np.asarray(pairwise_distances(rows, others, metric=metric, **parameters))

    def _options(self, init: Any, nobj: int) -> dict[str, Any]:
        classical = self.init == "classical_mds"
        ordinal = self._model()[1]
        return {
            "ndim": min(self.n_components, nobj - 1) if init is None else np.shape(init)[-1],
            "xinit": None if init is None else np.asarray(init),
            "init": None if init is not None else "torgerson" if classical else self.init,
            "starts": 1 if classical or init is not None else self.n_init,
            "seed": check_random_state(self.random_state).randint(2**31 - 1),
            "ordinal": ordinal,
            "ties": self.ties,
            "scale": "unit" if ordinal else "data",
            "itmax": self.max_iter,
            "eps": min(self.eps, 1),
            "accelerate": self.accelerate,
            "verbose": bool(self.verbose),
            "threads": self.n_jobs if (self.n_jobs or 0) > 0 else None,
            "pairs": "no",
        }

    def fit(self, X: Any, y: Any = None, init: Any = None, weights: Any = None) -> Self:
        """Map the rows of X. `init` is a start, and `weights` has one for each pair."""
        self._validate_params()
        self._rows = self._checked(X, reset=True)
        self.dissimilarity_matrix_ = self._dissimilarities(self._rows)
        data = make_data(self.dissimilarity_matrix_, weights)
        options = {**self._options(init, data.nobj), "weighted": weights is not None}
        self.result_ = result = run_fit(data, options, silent=not self.verbose)
        # scikit-learn gives non-metric disparities a mean square of 1.
        present = ~np.isnan(data.stored_delta)
        weight = np.ones(data.ndat) if data.stored_weights is None else data.stored_weights[present]
        self._unit = np.sqrt(weight.sum()) if result.ordinal else 1.0
        self._n_features_out = self.n_components if init is None else result.ndim
        self.embedding_ = self._embed(result.conf)
        self.n_iter_ = result.niter
        norm = weight.sum() if result.ordinal else weight @ data.stored_delta[present] ** 2
        self.stress_ = float(result.stress * norm)
        if result.ordinal if self.normalized_stress == "auto" else self.normalized_stress:
            i, j = (ends[present] for ends in data.stored_objects())
            squares = sum(weight @ (axis[i] - axis[j]) ** 2 for axis in self.embedding_.T)
            self.stress_ = float(np.sqrt(self.stress_ / squares))
        return self

    def _embed(self, conf: Floats) -> Floats:
        return np.pad(self._unit * conf, [(0, 0), (0, self._n_features_out - conf.shape[1])])

    def fit_transform(self, X: Any, y: Any = None, init: Any = None, weights: Any = None) -> Floats:
        """Fit, and return `embedding_`."""
        return self.fit(X, y, init, weights).embedding_

    def transform(self, X: Any) -> Floats:
        """Place new rows on the map. A row that was fitted keeps its place.

        With `metric="precomputed"`, X holds the dissimilarities to the fitted objects.
        """
        check_is_fitted(self)
        rows = self._checked(X, reset=False)
        fitted = {row.tobytes(): k for k, row in enumerate(self._rows)}
        twin = np.array([fitted.get(row.tobytes(), -1) for row in rows])
        conf = self.result_.conf[twin]
        if (new := twin < 0).any():
            delta = self._dissimilarities(rows[new], self._rows)
            conf[new] = place(self.result_, delta, pairs="no").conf[self.result_.nobj :]
        return self._embed(conf)
