"""What a model adds to its map: arrows for variables, and a circle."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._types import Floats
from .style import RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The background of a name that may lie over many points.
HALO = {"pad": 0.5, "facecolor": "white", "linewidth": 0, "alpha": 0.7}


def draw_arrows(ax: Axes, points: Floats, arrows: Floats, names: list[str]) -> Floats:
    """From the middle of `points`; an arrow of length 1 nearly spans them. Returns the shafts."""
    from .labels import Labels

    centre = points.mean(axis=0)
    tips = centre + 0.8 * np.abs(points - centre).max() * arrows
    for tip in tips:
        ax.annotate("", tip, centre, arrowprops={"arrowstyle": "->", "color": RED, "shrinkA": 0})
    ax.update_datalim(centre + 1.4 * (tips - centre))  # room for the names
    ax.autoscale_view()
    shafts = np.linspace(centre + 0 * tips, tips, 40).reshape(-1, 2)
    avoid = np.vstack([shafts, points[:1000]])
    for text in Labels(ax, tips, names, 2, avoid, fontsize=9, color=RED).texts:
        text.set_bbox(HALO)
    return shafts


def draw_circle(ax: Axes, centre: Floats, radius: float) -> None:
    """In more than two dimensions it is the sphere's outline."""
    from matplotlib.patches import Circle

    ax.add_patch(Circle(tuple(centre), radius, fill=False, color="0.6", linewidth=0.8, zorder=1))
    ax.plot(*centre, "+", color="0.6", zorder=1)
    ax.autoscale_view()
