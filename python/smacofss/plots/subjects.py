"""The weights of a three-way model's subjects."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..models import refusal
from ..result import Result
from .maps import BareMap, configuration_plot, equal_scales, plane
from .style import BLUE

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes


def subject_weights_plot(
    result: Result,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    labels: bool | Sequence[str] | None = None,
    dim1: int = 0,
    dim2: int = 1,
    groups: Any = None,
    color: Any = BLUE,
    marker: str | None = None,
    markersize: float | None = None,
    fontsize: float = 9,
) -> Axes:
    """How far each subject stretches two dimensions. On the dashed line it stretches both alike.

    The choices are those of `configuration_plot`, for subjects. Of IDIOSCAL's matrices it shows the
    diagonals.
    """
    if result.subjects is None or result.subject_weights is None:
        raise refusal("subject_weights_plot", result.model_name, "it has no subjects")
    weights = np.diagonal(result.subject_weights, axis1=1, axis2=2)
    ax = configuration_plot(
        BareMap(weights, result.subjects),
        ax,
        title=f"Subject weights: {result.model}\n{result.stress1_text}" if title is None else title,
        labels=labels,
        dim1=dim1,
        dim2=dim2,
        groups=groups,
        color=color,
        marker=marker,
        markersize=markersize,
        fontsize=fontsize,
    )
    kind = "Diagonal weight" if result.model_name == "idioscal" else "Weight"
    ax.set_xlabel(f"{kind} of dimension {dim1 + 1}")
    ax.set_ylabel(f"{kind} of dimension {dim2 + 1}")
    if result.ndim > 1:
        reach = plane(weights, dim1, dim2).max()
        ax.plot([0, reach], [0, reach], "--", color="0.6", linewidth=0.8, zorder=1)
        equal_scales(ax, np.array([[0, 0], [reach, reach]]))
    return ax
