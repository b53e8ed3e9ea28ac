"""scikit-learn's `MDS` and `smacof`."""

import warnings
from itertools import compress
from numbers import Integral, Real
from typing import Any, ClassVar, Self

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils._param_validation import Hidden, Interval, StrOptions
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from .._inputs.coordinates import part_of
from .._inputs.matrices import (
    looks_like_distances,
    make_data,
    make_features,
    square_labels,
    without_rounding,
)
from .._types import Floats
from ..errors import SmacofError, SmacofWarning
from ..fit import run_fit
from ..matching import chosen, column_labels, match, numbered, row_labels
from ..placing import place
from ..result import Result
from .checks import (
    UNDEFINED_IF_EMPTY,
    distances_to,
    raise_warnings,
    refuse_undefined_pairs,
    refuse_undefined_rows,
)

STARTS = {"random", "classical_mds", "torgerson", "guttman", "elegant", "full", "anneal", "pivot"}
# scikit-learn's metrics that the engine measures alike, under its names for them
SAME_NAMES = ("euclidean", "cityblock", "chebyshev", "canberra", "hamming", "correlation")
ENGINE_METRICS = {name: name for name in (*SAME_NAMES, *UNDEFINED_IF_EMPTY)}
ENGINE_METRICS |= {"l2": "euclidean", "l1": "cityblock", "manhattan": "cityblock"}
MAX_ITER, EPS = 300, 1e-6
MOST_LANDMARKS = 5120  # of a fast map, against which new rows are placed
PAIRS_AT_ONCE = 2**22


class MDS(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Multidimensional scaling with the parameters and attributes of scikit-learn 1.9's `MDS`.

    It adds `weights` in `fit`, NaN for missing values, `transform`, and these parameters:

    accelerate : bool, default True
        Take quasi-Newton steps.
    ties : {"primary", "secondary", "tertiary"}, default "secondary"
        How a non-metric fit treats equal dissimilarities; the default is scikit-learn's way.
    fast : bool, default False
        Fit as `smacofss --fast` does, which chooses its own starts and steps. With a metric that
        the engine has, no matrix is formed, and there is no `dissimilarity_matrix_`.

    `init` also takes the names of `smacofss --init`. `result_` is the whole `smacofss.Result`.
    """

    _parameter_constraints: ClassVar[dict[str, Any]] = {
        "n_components": [Interval(Integral, 1, None, closed="left")],
        "metric_mds": ["boolean"],
        "n_init": [Interval(Integral, 1, None, closed="left"), Hidden(StrOptions({"warn"}))],
        "init": [StrOptions(STARTS), Hidden(StrOptions({"warn"}))],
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
        "fast": ["boolean"],
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric_mds: bool = True,
        n_init: int | str = 1,
        init: str = "random",
        max_iter: int = MAX_ITER,
        verbose: int = 0,
        eps: float = EPS,
        n_jobs: int | None = None,
        random_state: Any = None,
        dissimilarity: str = "deprecated",
        metric: Any = "euclidean",
        metric_params: dict[str, Any] | None = None,
        normalized_stress: bool | str = "auto",
        accelerate: bool = True,
        ties: str = "secondary",
        fast: bool = False,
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
        self.fast = fast

    def _model(self) -> tuple[Any, bool]:
        """The metric, and whether the fit is ordinal; older spellings included."""
        older = isinstance(self.metric, bool | np.bool_)
        metric = "euclidean" if older else self.metric
        if self.dissimilarity != "deprecated":
            if metric not in ("euclidean", self.dissimilarity):
                raise ValueError(
                    "you provided both `dissimilarity` and `metric`; give `metric` alone"
                )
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
            X.data if hasattr(X, "condensed_form") else X,
            reset=reset,
            dtype=np.float64,
            copy=reset and not tags.pairwise,  # `transform` needs the features as they were
            ensure_all_finite="allow-nan" if tags.allow_nan else True,
            ensure_min_samples=2 if reset else 1,
        )
        if tags.pairwise:
            values = without_rounding(values)
            check_non_negative(np.nan_to_num(values), "MDS")
        return values

    def _take_rows(self, X: Any) -> list[str]:
        """Check and keep the rows to be fitted. Returns their labels."""
        labels, metric = row_labels(X), self._model()[0]
        if metric == "precomputed" and hasattr(X, "columns") and len(X) == len(X.columns):
            labels, order = square_labels(X, "X")
            X = X if order is None else X.iloc[:, order]
        self._rows = rows = self._checked(X, reset=True)
        self._columns = chosen(column_labels(X)) or chosen(labels) or numbered(len(rows))
        if metric != "precomputed" and len(rows) == rows.shape[1]:
            warnings.warn(
                "the input is a square matrix, and its rows are taken as samples with features; "
                "if it holds dissimilarities, set metric='precomputed'",
                SmacofWarning if looks_like_distances(rows) else UserWarning,
                stacklevel=3,
            )
        return chosen(labels) or numbered(len(rows))

    def _dissimilarities(
        self, rows: Floats, names: list[str], others: Floats | None = None
    ) -> Floats:
        metric = self._model()[0]
        refuse_undefined_rows(rows, names, metric)
        delta = without_rounding(self._measure(rows, others))
        refuse_undefined_pairs(
            delta, names, names if others is None else self.result_.labels, metric
        )
        return delta

    def _measure(self, rows: Floats, others: Floats | None) -> Floats:
        metric, parameters = self._model()[0], self.metric_params or {}
        if metric == "precomputed":
            return rows
        if metric == "euclidean" and not parameters:  # exact, so that ties stay ties
            return np.asarray(squareform(pdist(rows)) if others is None else cdist(rows, others))
        return distances_to(rows, others, metric, parameters)

    def _threads(self) -> int | None:
        return self.n_jobs if (self.n_jobs or 0) > 0 else None

    def _options(self, init: Any, nobj: int) -> dict[str, Any]:
        ordinal, start = self._model()[1], "random" if self.init == "warn" else self.init
        options = {
            "ndim": min(self.n_components, nobj - 1) if init is None else np.shape(init)[-1],
            "xinit": init,
            "init": start if init is None else None,
            "starts": 1 if init is not None or self.n_init == "warn" else self.n_init,
            "seed": check_random_state(self.random_state).randint(2**31 - 1),
            "ordinal": ordinal,
            "ties": self.ties,
            "scale": "unit" if ordinal else "data",
            "itmax": self.max_iter,
            "eps": min(self.eps, 1),
            "accelerate": self.accelerate,
            "verbose": bool(self.verbose),
            "threads": self._threads(),
            "pairs": "no",
        }
        if not self.fast:
            return options
        # scikit-learn's defaults give way to the engine's.
        defaults = {"init": "random", "starts": 1, "itmax": MAX_ITER, "eps": EPS, "pairs": "no"}
        unset = {name: None for name, value in defaults.items() if options[name] == value}
        return options | unset | {"fast": True}

    def _check_fast(self, init: Any) -> None:
        clashes = {
            "init": init is not None or self.init not in ("random", "warn"),
            "accelerate": not self.accelerate,
        }
        for name in compress(clashes, clashes.values()):
            raise SmacofError(
                f"fast=True chooses its own starts and steps; leave out {name}, or fast", 2
            )

    def _engine_metric(self) -> str | None:
        metric = self._model()[0]
        plain = isinstance(metric, str) and not self.metric_params
        return ENGINE_METRICS.get(metric) if plain else None

    def fit(self, X: Any, y: Any = None, init: Any = None, weights: Any = None) -> Self:
        """Map the rows of X. `init` is a start, and `weights` has one for each pair."""
        self._validate_params()
        if self.fast:
            self._check_fast(init)
        labels = self._take_rows(X)
        if self.fast and weights is None and self._engine_metric():
            self._fit_features(labels)
        else:
            self._fit_matrix(labels, init, weights)
        return self

    def _run(self, data: Any, options: dict[str, Any]) -> Result:
        self.result_: Result = run_fit(data, options, silent=not self.verbose)
        if not self.verbose:
            raise_warnings(self.result_)
        self.n_iter_ = self.result_.niter
        return self.result_

    def _is_normalized(self) -> bool:
        auto = self.normalized_stress == "auto"
        return bool(self.result_.ordinal if auto else self.normalized_stress)

    def _fit_features(self, labels: list[str]) -> None:
        if hasattr(self, "dissimilarity_matrix_"):  # of an earlier fit
            del self.dissimilarity_matrix_
        metric = self._engine_metric()
        refuse_undefined_rows(self._rows, labels, metric)
        rows = self._rows != 0 if metric == "jaccard" else self._rows
        features = make_features(rows, labels, {"metric": metric})
        result = self._run(features, self._options(None, len(labels)))
        self._unit = np.sqrt(result.ndat) if result.ordinal else 1.0
        self._n_features_out = self.n_components
        self.embedding_ = self._embed(result.conf)
        # At a map's best scale, its squared distances sum to 1 − stress of the disparities'.
        share = result.stress / (1 - result.stress)
        squares = result.nobj**2 * self.embedding_.var(axis=0).sum()
        self.stress_ = float(np.sqrt(share) if self._is_normalized() else share * squares)

    def _fit_matrix(self, labels: list[str], init: Any, weights: Any) -> None:
        self.dissimilarity_matrix_: Floats = self._dissimilarities(self._rows, labels)
        data = make_data(self.dissimilarity_matrix_, weights, labels)
        start, weighted = init, {"weighted": weights is not None}
        if init is None and self.init == "classical_mds":  # given as a start, it keeps its axes
            classical = {"init": "torgerson", "itmax": 0, "pairs": "no", "threads": self._threads()}
            classical["ndim"] = min(self.n_components, data.nobj - 1)
            start = run_fit(data, classical | weighted, silent=True).conf
        result = self._run(data, self._options(start, data.nobj) | weighted)
        # scikit-learn gives non-metric disparities a mean square of 1.
        present = ~np.isnan(data.stored_delta)
        weight = np.ones(data.ndat) if data.stored_weights is None else data.stored_weights[present]
        self._unit = np.sqrt(weight.sum()) if result.ordinal else 1.0
        self._n_features_out = self.n_components if init is None else result.ndim
        self.embedding_ = self._embed(result.conf)
        norm = weight.sum() if result.ordinal else weight @ data.stored_delta[present] ** 2
        self.stress_ = float(result.stress * norm)
        if self._is_normalized():
            i, j = (ends[present] for ends in data.stored_objects())
            squares = sum(weight @ (axis[i] - axis[j]) ** 2 for axis in self.embedding_.T)
            self.stress_ = float(np.sqrt(self.stress_ / squares))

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
        if self._model()[0] == "precomputed" and hasattr(X, "iloc") and X.ndim == 2:
            known = getattr(self, "_columns", self.result_.labels)  # older pickles lack them
            X = X.iloc[:, match(known, column_labels(X), X.shape[1], "X")]
        rows = self._checked(X, reset=False)
        names = chosen(row_labels(X)) or numbered(len(rows))
        fitted = {row.tobytes(): k for k, row in enumerate(self._rows)}
        twin = np.array([fitted.get(row.tobytes(), -1) for row in rows])
        conf = self.result_.conf[twin]
        if (new := twin < 0).any() and hasattr(self, "dissimilarity_matrix_"):
            delta = self._dissimilarities(rows[new], list(compress(names, new)), self._rows)
            conf[new] = place(self.result_, delta, pairs="no").conf[self.result_.nobj :]
        elif new.any():
            conf[new] = self._place_by_landmarks(rows[new], list(compress(names, new)))
        return self._embed(conf)

    def _place_by_landmarks(self, rows: Floats, names: list[str]) -> Floats:
        """Against a fixed sample of a large map, so that the cost does not grow with it."""
        refuse_undefined_rows(rows, names, self._engine_metric())
        at = np.sort(np.random.default_rng(0).permutation(self.result_.nobj)[:MOST_LANDMARKS])
        anchors, others = part_of(self.result_, at, numbered(len(at))), self._rows[at]
        parts = np.array_split(rows, 1 + len(rows) * len(at) // PAIRS_AT_ONCE)
        tables = (without_rounding(self._measure(part, others)) for part in parts)
        return np.vstack([place(anchors, delta, pairs="no").conf[len(at) :] for delta in tables])


def smacof(
    dissimilarities: Any,
    *,
    metric: bool = True,
    n_components: int = 2,
    init: Any = None,
    n_init: int = 1,
    n_jobs: int | None = None,
    max_iter: int = 300,
    verbose: int = 0,
    eps: float = 1e-6,
    random_state: Any = None,
    return_n_iter: bool = False,
    normalized_stress: bool | str = "auto",
) -> tuple[Floats, float] | tuple[Floats, float, int]:
    """The map of a square matrix and its stress, as `sklearn.manifold.smacof` gives them.

    The arguments are those of `MDS`, with `metric` for `metric_mds`. It takes scikit-learn's
    plain steps. `init` is an array to start from.
    """
    model = MDS(
        n_components,
        metric="precomputed",
        metric_mds=metric,
        n_init=n_init,
        n_jobs=n_jobs,
        max_iter=max_iter,
        verbose=verbose,
        eps=eps,
        random_state=random_state,
        normalized_stress=normalized_stress,
        accelerate=False,
    ).fit(dissimilarities, init=init)
    outcome = model.embedding_, model.stress_
    return (*outcome, model.n_iter_) if return_n_iter else outcome
