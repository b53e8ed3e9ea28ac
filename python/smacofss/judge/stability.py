"""How far the points move when objects are left out, or features are drawn again."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.coordinates import part_of
from .._inputs.matrices import make_data
from .._inputs.sources import READING, as_data, in_memory
from .._inputs.tables import as_table
from .._inputs.variables import as_variables
from .._types import Floats
from ..data import Data
from ..errors import SmacofError
from ..plots.maps import configuration_plot, plane
from ..plots.style import GREY
from ..result import Result
from .alignment import procrustes
from .runs import best_refit, fit_for_refits, needs_one_matrix, run_each, warn_once_each

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_DRAWS = 20


@dataclass(frozen=True, eq=False)
class Jackknife:
    """`maps[k]` is the aligned map without object k, which is NaN there.

    `movement` is each object's root mean square move, as a share of the map's root mean square
    radius. `stability` is 1 less the mean of their squares.
    """

    stability: float
    movement: Floats = field(repr=False)
    maps: Floats = field(repr=False)
    result: Result = field(repr=False)

    def plot(self, ax: Axes | None = None, *, dim1: int = 0, dim2: int = 1, **choices: Any) -> Axes:
        """The map, with a line to each place that an object takes."""
        from matplotlib.collections import LineCollection

        choices.setdefault(
            "title", f"Jackknife: {self.result.model}\nstability {self.stability:.4f}"
        )
        choices.setdefault("markersize", 3)
        ax = configuration_plot(self.result, ax, dim1=dim1, dim2=dim2, **choices)
        home = plane(self.result.conf, dim1, dim2)
        lines = np.concatenate([np.stack([home, plane(x, dim1, dim2)], axis=1) for x in self.maps])
        lines = lines[~np.isnan(lines).any(axis=(1, 2))]
        ax.add_collection(LineCollection(list(lines), colors=GREY, linewidths=0.5, zorder=1))
        ax.autoscale_view()
        return ax


def _without(data: Data, left_out: int) -> Data:
    i, j = data.stored_objects()
    kept = (i != left_out) & (j != left_out)
    i, j = (ends[kept] - (ends[kept] > left_out) for ends in (i, j))
    return replace(
        data,
        nobj=data.nobj - 1,
        labels=data.labels[:left_out] + data.labels[left_out + 1 :],
        stored_delta=data.stored_delta[kept],
        stored_weights=None if data.stored_weights is None else data.stored_weights[kept],
        stored_pairs=None if data.stored_pairs is None else (i, j),
    )


def _options_without(options: dict[str, Any], data: Data, left_out: int) -> dict[str, Any]:
    if not in_memory(options.get("constraints")):
        return options
    known = as_variables(options["constraints"], data.labels, "constraints")
    return options | {"constraints": replace(known, values=np.delete(known.values, left_out, 0))}


def _maps_of(fits: list[tuple[Floats, list[tuple[str, str]]]], whole: Result) -> Floats:
    warn_once_each([warnings for _, warnings in fits], "refits", whole)
    return np.array([aligned for aligned, _ in fits])


def jackknife(
    data: Any,
    *,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Jackknife:
    """Fit the data, and again without each object, both from the whole map and afresh."""
    needs_one_matrix("jackknife", options)
    data = as_data(data, options)
    result = fit_for_refits(data, options, seed)

    def leave_out(k: int, _: np.random.Generator) -> tuple[Floats, list[tuple[str, str]]]:
        fewer = _without(data, k)
        rest = part_of(result, np.delete(np.arange(data.nobj), k), fewer.labels)
        try:
            moved = best_refit(fewer, _options_without(options, data, k), seed, rest)
        except SmacofError as error:
            raise SmacofError(f"without {data.labels[k]}, {error}", error.status) from None
        aligned = procrustes(rest.conf, moved.conf).aligned
        return np.insert(aligned, k, np.nan, axis=0), moved.coded_warnings()

    maps = _maps_of(run_each("jackknife", leave_out, data.nobj, seed, workers, progress), result)
    squares = np.nanmean(((maps - result.conf) ** 2).sum(axis=2), axis=0)
    shares = squares / (result.conf**2).sum(axis=1).mean()
    return Jackknife(float(1 - shares.mean()), np.sqrt(shares), maps, result)


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """`maps[k]` is the aligned map of draw k; `covariance[i]` is that of object i over them."""

    covariance: Floats = field(repr=False)
    maps: Floats = field(repr=False)
    result: Result

    def ellipses(self, level: float = 0.95, dim1: int = 0, dim2: int = 1) -> Floats:
        """Width, height and angle in degrees of each object's ellipse for `level`.

        It is centred on the object, with the shape of the draws' moves from there. Its size is that
        of a normal distribution, or more if that would hold less than `level` of the draws.
        """
        if not 0 < level < 1:
            raise SmacofError(f"level is {level}; give a share between 0 and 1", 2)
        moves = (self.maps - self.result.conf) @ plane(np.eye(self.result.ndim), dim1, dim2)
        variances, axes = np.linalg.eigh(np.einsum("kia,kib->iab", moves, moves) / len(moves))
        variances = variances.clip(1e-12 * variances[:, 1:] + np.finfo(float).tiny)
        squares = (np.einsum("kia,iab->kib", moves, axes) ** 2 / variances).sum(axis=2)
        reach = np.quantile(squares, level, axis=0, method="higher").clip(-2 * np.log1p(-level))
        sizes = 2 * np.sqrt(reach[:, None] * variances)
        return np.column_stack(
            [sizes[:, ::-1], np.degrees(np.arctan2(axes[:, 1, 1], axes[:, 0, 1]))]
        )

    def plot(
        self,
        ax: Axes | None = None,
        *,
        level: float = 0.95,
        dim1: int = 0,
        dim2: int = 1,
        **choices: Any,
    ) -> Axes:
        from matplotlib.patches import Ellipse

        choices.setdefault("title", f"Bootstrap: {self.result.model}\n{level:.0%} ellipses")
        ax = configuration_plot(self.result, ax, dim1=dim1, dim2=dim2, **choices)
        centres = plane(self.result.conf, dim1, dim2)
        for centre, (width, height, angle) in zip(
            centres, self.ellipses(level, dim1, dim2), strict=True
        ):
            ax.add_patch(
                Ellipse(
                    centre,
                    width,
                    height,
                    angle=angle,
                    fill=False,
                    color=GREY,
                    alpha=0.5,
                    linewidth=0.6,
                )
            )
        ax.autoscale_view()
        return ax


def bootstrap(
    features: Any,
    draws: int = 100,
    *,
    metric: str = "euclidean",
    labels: Any = None,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Bootstrap:
    """Fit a table of objects × features, and again with its features drawn with replacement.

    Each draw is fitted both from the whole map and afresh, and the lower stress is kept.
    A draw for which the metric is undefined, as when it leaves a sample empty, is made again.
    Each draw is standardized anew.
    """
    needs_one_matrix("bootstrap", options)
    reading = {"metric": metric} | {name: options.pop(name) for name in READING if name in options}
    table = as_table(features, reading)
    width = table.values.shape[1]
    if width < 2 or draws < 2:
        raise SmacofError("a bootstrap needs a table of at least two features, and two draws", 2)
    result = fit_for_refits(make_data(table, labels=labels, **reading), options, seed)

    def draw(
        _: int, random: np.random.Generator, left: int = MOST_DRAWS
    ) -> tuple[Floats, list[tuple[str, str]]]:
        drawn = replace(table, values=table.values[:, random.integers(width, size=width)])
        try:
            data = make_data(drawn, labels=result.labels, threads=1, **reading)
        except SmacofError:
            if not left:
                raise
            return draw(0, random, left - 1)
        moved = best_refit(data, options, seed, result)
        return procrustes(result.conf, moved.conf).aligned, moved.coded_warnings()

    maps = _maps_of(run_each("bootstrap", draw, draws, seed, workers, progress), result)
    deviations = maps - maps.mean(axis=0)
    return Bootstrap(np.einsum("kia,kib->iab", deviations, deviations) / (draws - 1), maps, result)
