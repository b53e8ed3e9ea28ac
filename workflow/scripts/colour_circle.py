"""Ekman's colours, each in its own hue."""

from typing import Any

import numpy as np
from matplotlib.colors import hsv_to_rgb
from matplotlib.figure import Figure

import smacofss as ss
from job import run

# The hue in degrees that a screen shows for a wavelength in nm, and its brightness, roughly.
WAVELENGTH = [430, 445, 470, 490, 505, 535, 555, 580, 600, 615, 635, 680]
HUE = [272, 255, 218, 186, 155, 108, 82, 54, 34, 20, 4, 0]
BRIGHTNESS = [0.8, 0.9, 1, 0.85, 0.8, 0.8, 0.85, 0.97, 1, 1, 0.95, 0.65]


def main(job: Any) -> None:
    result = ss.read_result(job.input[0])
    wavelengths = np.array(result.labels, float)
    hue, brightness = (np.interp(wavelengths, WAVELENGTH, values) for values in (HUE, BRIGHTNESS))
    figure = Figure((5.6, 5.0), layout="constrained")
    ss.configuration_plot(
        result,
        figure.subplots(),
        title=f"Ekman's colours, from ratings of similarity alone\nStress-1 {result.stress1:.4f}",
        labels=[f"{label} nm" for label in result.labels],
        color=hsv_to_rgb(np.column_stack([hue / 360, np.ones_like(hue), brightness])),
        markersize=13,
    )
    figure.savefig(job.output[0], dpi=130, metadata={"Software": None})


if __name__ == "__main__":
    run(main, globals())
