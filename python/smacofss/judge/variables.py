"""External variables as arrows on a map, and factors as centroids."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.variables import Variables, as_variables
from .._metadata.columns import Column
from .._types import Floats
from ..errors import SmacofError, warn
from ..matching import quote_some
from ..metadata import read_metadata
from ..models import refusal
from ..plots.layers import base_map, draw_centroids, largest_or_named
from ..plots.maps import plane
from ..plots.overlays import draw_arrows
from ..result import Result
from .explained import batches, fit_centroids, pvalues, regress
from .runs import run_each

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_CENTROIDS = 20
MOST_PRINTED = 40


@dataclass(frozen=True, eq=False)
class Factor:
    """The centroid of each level, the share of the map's scatter between them, and its p."""

    levels: list[str]
    centroids: Floats
    r2: float
    pvalue: float


@dataclass(frozen=True, eq=False)
class FittedVariables:
    """For each variable: the unit direction in which it rises fastest, R², and a permutation p.

    Columns of categories are in `factors`, by name.
    """

    names: list[str]
    directions: Floats
    r2: Floats
    pvalues: Floats
    result: Result = field(repr=False)
    factors: dict[str, Factor] = field(default_factory=dict)

    def __str__(self) -> str:
        """A table of the first few."""
        rows = [*zip(self.names, self.r2, self.pvalues, strict=True)]
        rows += [(name, factor.r2, factor.pvalue) for name, factor in self.factors.items()]
        width = max((len(name) for name, _, _ in rows[:MOST_PRINTED]), default=0)
        lines = [f"{name:{width}}  R² {r2:.2f}  p {p:.3g}" for name, r2, p in rows[:MOST_PRINTED]]
        width = max(map(len, lines), default=0)
        for k, factor in zip(
            range(len(self.names), len(lines)), self.factors.values(), strict=False
        ):
            lines[k] = f"{lines[k]:{width}}  factor, {len(factor.levels)} levels"
        more = len(rows) - len(lines)
        return "\n".join(lines + [f"and {more:,} more"] * (more > 0))

    def plot(
        self,
        ax: Axes | None = None,
        *,
        dim1: int = 0,
        dim2: int = 1,
        most: int = 12,
        show: Collection[str] | None = None,
        **choices: Any,
    ) -> Axes:
        """The map with an arrow for each variable, as long as its correlation, and the centroids.

        It has the `most` with the highest R², with up to 20 centroids, or those named in `show`.
        If `ax` holds the map already, they are added to it.
        """
        factors, count = list(self.factors.items()), len(self.names)
        r2 = np.append(self.r2, [factor.r2 for _, factor in factors])
        drawn = largest_or_named([*self.names, *self.factors], r2, most, show)
        ax = base_map(self.result, ax, dim1, dim2, {"arrows": False, **choices})
        names: list[str] = []
        centroids = []
        for name, factor in (factors[k - count] for k in drawn if k >= count):
            if show is not None or len(names) + len(factor.levels) <= MOST_CENTROIDS:
                names += [f"{name}: {level}" for level in factor.levels]
                centroids.append(factor.centroids)
        if names:
            draw_centroids(ax, plane(np.vstack(centroids), dim1, dim2), names)
        if rows := sorted(k for k in drawn if k < count):
            arrows = plane(self.directions[rows], dim1, dim2) * np.sqrt(self.r2[rows])[:, None]
            points = plane(self.result.conf, dim1, dim2)
            draw_arrows(ax, points, arrows, [self.names[k] for k in rows])
        return ax


def _side(result: Result, side: str | None) -> slice:
    if (side is None) != (result.nrow is None) or side not in (None, "rows", "columns"):
        advice = 'give side="rows" or "columns"' if result.nrow else "only unfolding has a side"
        raise refusal(f"fit_variables with side={side!r}", result.model_name, advice)
    return slice(result.nrow, None) if side == "columns" else slice(result.nrow)


def _has_words(column: Any) -> bool:
    if getattr(getattr(column, "dtype", None), "kind", "O") in "fiub":
        return False
    try:
        for cell in column.values() if isinstance(column, Mapping) else np.ravel(column):
            if isinstance(cell, str):
                float(cell)
    except ValueError:
        return True
    return False


def _as_metadata(variables: Any) -> Any:
    """What `read_metadata` should read, or None for a table of nothing but numbers."""
    if isinstance(variables, str | os.PathLike):
        return variables
    if hasattr(variables, "to_frame"):
        variables = variables.to_frame()
    if hasattr(variables, "columns"):
        words = _has_words(variables.select_dtypes(exclude="number").to_numpy(object))
    elif isinstance(variables, Mapping) and not all(map(np.isscalar, variables.values())):
        words = any(isinstance(one, Column) or _has_words(one) for one in variables.values())
    else:
        return {"1": variables} if _has_words(variables) else None
    return variables if words else None


def _split(
    columns: dict[str, Column], factors: Collection[str], nobj: int
) -> tuple[Variables, dict[str, Column]]:
    for name in set(factors) - columns.keys():
        raise SmacofError(
            f"factors: there is no column {name}; choose among {quote_some([*columns], 10)}"
        )
    numeric = {k: v.numbers for k, v in columns.items() if v.numbers is not None}
    numeric = {name: numbers for name, numbers in numeric.items() if name not in factors}
    values = np.array(list(numeric.values())).reshape(len(numeric), nobj).T
    return Variables(values, list(numeric)), {k: v for k, v in columns.items() if k not in numeric}


def _varies(values: Floats, ndim: int) -> Any:
    known = np.isfinite(values)
    highest = values.max(axis=0, where=known, initial=-np.inf)
    lowest = values.min(axis=0, where=known, initial=np.inf)
    return (known.sum(axis=0) > ndim + 1) & (highest > lowest)


def _groups(column: Column) -> bool:
    codes = column.codes[column.codes >= 0]
    return 1 < len(np.unique(codes)) < len(codes)


def _usable(
    variables: Any, labels: list[str], factors: Collection[str], ndim: int
) -> tuple[Variables, dict[str, Column]]:
    """The numeric variables and the factors. IDs and constants in metadata only get a warning."""
    if (source := _as_metadata(variables)) is None and not factors:
        given = as_variables(variables, labels, "variables")
        for k in np.flatnonzero(~_varies(given.values, ndim))[:1]:
            raise SmacofError(f"{given.names[k]} is constant or has too few values; leave it out")
        return given, {}
    columns = read_metadata(variables if source is None else source, labels)
    given, categories = _split(columns, factors, len(labels))
    kept = np.flatnonzero(_varies(given.values, ndim))
    given = Variables(given.values[:, kept], [given.names[k] for k in kept])
    categories = {name: column for name, column in categories.items() if _groups(column)}
    used = {*given.names, *categories}
    if unused := [name for name in columns if name not in used]:
        why = "is constant, has too few values, or has a category for each object"
        if not used:
            raise SmacofError(f"each of the columns ({quote_some(unused)}) {why}; give others")
        warn(f"{len(unused)} of the columns ({quote_some(unused)}) are left out: each {why}")
    return given, categories


def _fit_factor(conf: Floats, column: Column, permutations: int, seed: int) -> Factor:
    known = column.codes >= 0
    used, codes = np.unique(column.codes[known], return_inverse=True)
    centroids, test = fit_centroids(conf[known], codes)
    pvalue = pvalues([test], len(codes), permutations, seed)[0]
    return Factor([column.levels[k] for k in used], centroids, float(test.r2[0]), float(pvalue))


def fit_variables(
    result: Result,
    variables: Any,
    permutations: int = 999,
    *,
    factors: Collection[str] = (),
    side: str | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> FittedVariables:
    """Fit each column of a metadata file, DataFrame, mapping or array, as vegan's envfit does.

    Numbers are regressed on the map. Columns of words, and those named in `factors`, get centroids.
    Each column leaves out the objects for which it is missing.
    After unfolding, `side` says whether the variables describe the "rows" or the "columns".
    """
    part = _side(result, side)
    labels = (result.column_labels if side == "columns" else result.row_labels) or result.labels
    conf = result.conf[part]
    named = [factors] if isinstance(factors, str) else list(map(str, factors))
    given, categories = _usable(variables, labels, named, result.ndim)
    known, count = np.isfinite(given.values), len(given.names)
    directions, r2, p = np.empty((count, result.ndim)), np.empty(count), np.empty(count)
    jobs, columns = list(batches(known)), list(categories.values())

    def fit(job: int, _: np.random.Generator) -> Factor | None:
        if job >= len(jobs):
            return _fit_factor(conf, columns[job - len(jobs)], permutations, seed)
        tests = []
        for group in jobs[job]:
            rows = np.flatnonzero(known[:, group[0]])
            directions[group], test = regress(conf[rows], given.values[rows[:, None], group])
            r2[group] = test.r2
            tests.append(test)
        p[np.concatenate(jobs[job])] = pvalues(tests, len(rows), permutations, seed)
        return None

    fits = run_each("variables", fit, len(jobs) + len(columns), seed, workers, progress)
    fitted = dict(zip(categories, filter(None, fits), strict=True))
    return FittedVariables(given.names, directions, r2, p, result, fitted)
