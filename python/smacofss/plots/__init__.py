"""Plots. Each takes an Axes or makes one, and returns it. Matplotlib loads at the first."""

from .maps import configuration_plot, spp_plot
from .pairs import dist_dhat_plot, residual_plot, shepard_plot
from .subjects import subject_weights_plot

__all__ = [
    "configuration_plot",
    "dist_dhat_plot",
    "residual_plot",
    "shepard_plot",
    "spp_plot",
    "subject_weights_plot",
]
