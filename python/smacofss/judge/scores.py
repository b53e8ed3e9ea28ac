"""Features, such as species, as points on the map of the objects that have them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.tables import is_sparse
from .._metadata.abundances import read_abundances
from .._types import Floats
from ..errors import SmacofError
from ..plots.layers import base_map, draw_features, largest_or_named
from ..plots.maps import plane
from ..result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class FeatureScores:
    """For each feature: its place, which is NaN if no object has it, and its total."""

    names: list[str]
    scores: Floats
    totals: Floats
    result: Result = field(repr=False)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        dim1: int = 0,
        dim2: int = 1,
        most: int = 24,
        show: Collection[str] | None = None,
        **choices: Any,
    ) -> Axes:
        """The map with the `most` abundant features, or those named in `show`.

        If `ax` holds the map already, they are added to it.
        """
        drawn = [k for k in largest_or_named(self.names, self.totals, most, show) if self.totals[k]]
        ax = base_map(self.result, ax, dim1, dim2, choices)
        if drawn:
            draw_features(ax, plane(self.scores[drawn], dim1, dim2), [self.names[k] for k in drawn])
        return ax


def _check(table: Any, labels: list[str], names: list[str]) -> None:
    cells = table.tocoo() if is_sparse(table) else None
    values = table if cells is None else cells.data
    for at in np.argwhere(~(np.isfinite(values) & (values >= 0)))[:1]:
        row, column = at if cells is None else (cells.row[at[0]], cells.col[at[0]])
        value = values[tuple(at)]
        said = "missing" if np.isnan(value) else f"{value:g}"
        raise SmacofError(
            f"the feature {names[column]} is {said} for {labels[row]}, which cannot be a weight; "
            "give abundances of 0 or more, or use fit_variables"
        )
    if not values.any():
        raise SmacofError("the table holds only zeros; give the features' abundances")


def _spread(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    centre = np.average(points, axis=0, weights=weights)
    return centre, np.sqrt(np.average((points - centre) ** 2, axis=0, weights=weights))


def feature_scores(
    result: Result, table: Any, *, expand: bool = False, objects: str = "auto"
) -> FeatureScores:
    """Each feature at the mean of the objects, weighted by its abundance, as vegan's wascores.

    `table` is a DataFrame, an array, a sparse matrix, or a CSV or TSV file. Its `objects` are found
    in its "rows" or "columns" by their labels. After unfolding they are the map's rows.
    Means lie closer together than the objects; `expand` gives them the objects' weighted variance.
    """
    labels = result.labels[: result.nrow] if result.nrow else result.labels
    conf, skipped = result.conf[: result.nrow], str(result.settings.get("skip_columns", ""))
    weights, names = read_abundances(table, labels, objects, skipped)
    _check(weights, labels, names)
    totals = weights.T @ np.ones(len(conf))
    there = totals > 0
    scores = (weights.T @ conf) / np.where(there, totals, np.nan)[:, None]
    if expand:
        centre, spread = _spread(scores[there], totals[there])
        wanted = _spread(conf, weights @ np.ones(len(totals)))[1]
        apart = spread > 1e-12 * wanted
        scores = centre + (scores - centre) * np.divide(wanted, spread, where=apart, out=0 * spread)
    return FeatureScores(list(names), scores, totals, result)
