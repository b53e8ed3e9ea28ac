"""What all plots share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.legend import Legend

BLUE, RED, GREY = "#0072B2", "#C8321E", "#555555"
# Okabe and Ito's colours, which readers with colour blindness can tell apart.
GROUP_COLORS = [BLUE, "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#B8AC16"]
GROUP_MARKERS = "os^Dv<>P"
AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}


def new_axes(size: tuple[float, float]) -> Axes:
    import matplotlib.pyplot as plt

    from .figure import TextFigure

    return plt.figure(figsize=size, layout="constrained", FigureClass=TextFigure).add_subplot()


def prepare(
    ax: Axes | None, title: str, xlabel: str, ylabel: str, size: tuple[float, float] = (5.6, 5.2)
) -> Axes:
    if ax is None:
        ax = new_axes(size)
    ax.set_title(title, fontsize="medium", **AS_TYPED)
    ax.set_xlabel(xlabel)
    ax.set_ylabel(ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def legend(ax: Axes, handles: list[Any], names: list[str], **placement: Any) -> Legend:
    """The names are set afterwards, since Matplotlib 3.8 drops those that start with `_`."""
    key = ax.legend(handles, ["name"] * len(names), frameon=False, fontsize="small", **placement)
    for text, name in zip(key.get_texts(), names, strict=True):
        text.set_text(name)
    return key


def edge_width(marker: Any) -> float:
    """Markers such as `x` are nothing but their edge; the others are drawn without one."""
    from matplotlib.markers import MarkerStyle

    return 0.0 if MarkerStyle(marker).is_filled() else 1.0
