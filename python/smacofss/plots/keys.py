"""The key beside a map: one legend, which may have several parts, and a colour bar."""

from dataclasses import dataclass, field
from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D
from matplotlib.offsetbox import DrawingArea

from .style import AS_TYPED, edge_width, legend

MOST_NAMED = 40
LONGEST = 40  # characters
BAR_WIDTH = 0.8  # inches, with its numbers and name


@dataclass
class Key:
    title: str = ""
    entries: list[tuple[str, Any]] = field(default_factory=list)  # a heading has no handle
    bar: tuple[str, ScalarMappable] | None = None

    def add(self, title: str, entries: list[tuple[str, Any]]) -> None:
        if not self.entries:
            self.title = title
        elif title or self.title:
            self.entries += [("", None)] + [(title, None)] * bool(title)
        self.entries += entries


def swatch(color: Any, marker: Any, **style: Any) -> Line2D:
    """Of one size and opaque, however tiny or faint the marks are on the map."""
    style = {"markeredgewidth": edge_width(marker), **style}
    return Line2D([], [], linestyle="none", color=color, marker=marker, **style)


def note() -> Line2D:
    return Line2D([], [], linestyle="none")


def _rows(ax: Axes) -> int:
    """How many lines of a legend fit beside the map."""
    return max(int(ax.bbox.height / ax.figure.dpi * 72 / (1.2 * rcParams["font.size"])), 8)


def room_for_names(ax: Axes, own: bool) -> int:
    """Our `own` figure is widened for a second column."""
    return min(MOST_NAMED, (1 + own) * _rows(ax) - 2)


def _short(name: str) -> str:
    half = LONGEST // 2
    return name if len(name) <= LONGEST else f"{name[: half - 1]}…{name[-half:]}"


def _draw_legend(ax: Axes, key: Key) -> float:
    """Returns its width in inches."""
    box = legend(
        ax,
        [handle or note() for _, handle in key.entries],
        [_short(name) for name, _ in key.entries],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        ncols=1 + (len(key.entries) > _rows(ax) + 3),
        alignment="left",
        handlelength=1.2,
        handletextpad=0.5,
        labelspacing=0.4,
        columnspacing=1,
    )
    box.set_title(_short(key.title))
    box.get_title().set(size="small", weight="bold", **AS_TYPED)
    areas = box.findobj(DrawingArea)
    for text, area, (_, handle) in zip(box.get_texts(), areas, key.entries, strict=True):
        text.update(AS_TYPED)
        if handle is None:  # flush with the title
            text.set_fontweight("bold")
            area.set_visible(False)
    return float(box.get_window_extent().width / ax.figure.dpi)


def _draw_bar(ax: Axes, title: str, shades: ScalarMappable, below: bool) -> None:
    if below:
        bar = ax.figure.colorbar(shades, ax=ax, location="bottom", shrink=0.6, aspect=25)
    else:
        bar = ax.figure.colorbar(shades, cax=ax.inset_axes((1.04, 0, 0.035, 0.6)))
    bar.set_label(_short(title), **AS_TYPED)
    bar.ax.tick_params(labelsize="small")
    bar.outline.set_visible(False)


def draw_key(ax: Axes, key: Key, own: bool) -> None:
    """Our `own` figure grows by the key, so that the map keeps its size."""
    width, height = _draw_legend(ax, key) if key.entries else 0.0, 0.0
    if key.bar is not None:
        below = len(key.entries) > _rows(ax) // 3
        _draw_bar(ax, *key.bar, below)
        width, height = (width, BAR_WIDTH) if below else (max(width, BAR_WIDTH), 0)
    if own:
        figure: Any = ax.figure
        figure.set_size_inches(figure.get_figwidth() + width, figure.get_figheight() + height)
