"""Stress against dimensions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._engine.files import planned
from .._engine.process import ADVICE
from .._inputs.sources import READING, as_data, as_features, is_path, keeps_features
from .._inputs.subjects import as_subjects, is_several
from .._types import Floats
from ..errors import warn
from ..models import NOT_SQUARE, THREE_WAY, is_robust, model_of
from ..plots.style import BLUE, prepare
from ..result import Result
from .runs import refit, run_each

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Scree:
    ndims: list[int]
    stress: Floats
    stress1: Floats
    results: list[Result] = field(repr=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        ax = prepare(ax, f"Scree plot: {self.results[0].model}", "Dimensions", "Stress-1", (5.6, 4))
        ax.plot(self.ndims, self.stress1, "o-", color=BLUE, clip_on=False)
        if any(result.is_sampled for result in self.results):
            errors = [2 * result.stress1_error for result in self.results]
            ax.errorbar(self.ndims, self.stress1, errors, fmt="none", color=BLUE, capsize=5)
            ax.set_ylabel("Stress-1, sampled, ± 2 standard errors")
        ax.set_xticks(self.ndims)
        ax.set_ylim(bottom=0)
        return ax


def _loaded(data: Any, options: dict[str, Any]) -> Any:
    """The data in a form that many fits can share."""
    model = model_of(options)
    if model in THREE_WAY and not is_path(data):
        return as_subjects(data, options)
    if model in NOT_SQUARE or is_several(data):
        return data
    if not keeps_features(data, options):
        return as_data(data, options)
    return data if is_path(data) else as_features(data, options)


def _usual_ndims(data: Any, model: str, options: dict[str, Any], seed: int) -> range:
    """Up to 6, as far as the data and the model allow."""
    if model in (*NOT_SQUARE, "constraints") or is_several(data):
        start = refit(data, {**options, "ndim": 1, "itmax": 0, "starts": 1, "fast": None}, seed)
        sides = [start.nrow, start.nobj - start.nrow] if start.nrow else [start.nobj]
        most = min(min(sides) - 1, len(start.variables or start.labels))
    elif is_path(data):
        most = planned(data, {name: options.get(name) for name in READING})["nobj"] - 1
    else:
        most = data.nobj - 1
    return range(2 if model == "sphere" else 1, min(6, most) + 1)


def scree(
    data: Any,
    ndims: Iterable[int] | None = None,
    *,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Scree:
    """Fit in each of `ndims` dimensions; by default 1 to 6. `options` are those of `smacof`.

    Robust fits share one `loss_scale`: by default that of the fit nearest to two dimensions.
    """
    data = _loaded(data, options)
    settings = {**getattr(data, "settings", {}), **options}
    model = model_of(settings)
    chosen = list(_usual_ndims(data, model, options, seed) if ndims is None else ndims)
    if is_robust(settings) and settings.get("loss_scale") is None and chosen:
        ndim = min(chosen, key=lambda ndim: abs(ndim - 2))
        options["loss_scale"] = refit(data, {**options, "ndim": ndim}, seed).loss_scale
    results = run_each(
        "scree",
        lambda k, _: refit(data, {**options, "ndim": chosen[k]}, seed),
        len(chosen),
        seed,
        workers,
        progress,
    )
    for code, text in dict.fromkeys(one for result in results for one in result.coded_warnings()):
        if code not in ADVICE:
            where = ", ".join(str(result.ndim) for result in results if text in result.warnings)
            warn(f"with ndim {where}: {text}", code)
    stress = np.array([result.stress for result in results])
    return Scree(chosen, stress, np.sqrt(stress), results)
