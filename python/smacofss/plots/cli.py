"""`smacofss-plot RESULT FIGURE`: draws a result from the shell."""

import argparse
import inspect
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from . import (
    configuration_plot,
    dist_dhat_plot,
    residual_plot,
    shepard_plot,
    spp_plot,
    subject_weights_plot,
)
from .maps import BareMap
from .reading import read_groups, read_map

KINDS: dict[str, Callable[..., Any]] = {
    "configuration": configuration_plot,
    "shepard": shepard_plot,
    "dist-dhat": dist_dhat_plot,
    "spp": spp_plot,
    "residual": residual_plot,
    "subject-weights": subject_weights_plot,
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="smacofss-plot", description="Draw a smacofss result.")
    add, switch = parser.add_argument, argparse.BooleanOptionalAction
    add("result", type=Path, help="a text, binary or JSON result, or a CSV or TSV map")
    add("figure", type=Path, help="its extension gives the format: .png, .pdf, .svg")
    add("--kind", choices=KINDS, default="configuration", help="default: %(default)s")
    add("--dpi", type=float, default=200, help="default: %(default)s")
    add("--title")
    add("--fitlines", action=switch, help="default: for up to 2,000 pairs")
    add("--labels", action=switch, help="default: for up to 80 objects")
    add("--arrows", action=switch, help="of the variables that constrain a map; default: yes")
    add("--dims", nargs=2, type=int, metavar="D", help="the two dimensions, counted from 1")
    add("--groups", type=Path, metavar="FILE", help="CSV or TSV rows of a label and its group")
    add("--color", help="of the points")
    add("--linecolor", help="of the line")
    add("--marker")
    for name in ("--linewidth", "--markersize", "--fontsize"):
        add(name, type=float, metavar="POINTS")
    return parser


def _draw(source: Path, target: Path, kind: str, dpi: float, choices: dict[str, Any]) -> None:
    import matplotlib

    matplotlib.use("agg")
    result = read_map(source)
    if isinstance(result, BareMap) and kind != "configuration":
        raise ValueError(
            f"{source} holds coordinates only; --kind {kind} needs a text, binary or JSON result"
        )
    ndim = result.conf.shape[1]
    for name in {"dim1", "dim2"} & choices.keys():
        if not 0 <= choices[name] < ndim:
            raise ValueError(f"--dims must be from 1 to {ndim}")
    if "groups" in choices:
        subjects = kind == "subject-weights" and getattr(result, "subjects", None)
        choices["groups"] = read_groups(choices["groups"], subjects or result.labels)
    KINDS[kind](result, **choices).figure.savefig(
        target, dpi=dpi, format=target.suffix[1:] or "png"
    )


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    choices = {
        name: value
        for name, value in vars(parser.parse_args(arguments)).items()
        if value is not None
    }
    source, target, kind, dpi = (choices.pop(name) for name in ("result", "figure", "kind", "dpi"))
    if "dims" in choices:
        choices["dim1"], choices["dim2"] = (dim - 1 for dim in choices.pop("dims"))
    for name in choices.keys() - inspect.signature(KINDS[kind]).parameters.keys():
        parser.error(
            f"--{'dims' if name.startswith('dim') else name} does not apply to --kind {kind}"
        )
    try:
        _draw(source, target, kind, dpi, choices)
    except (ValueError, OSError) as error:
        print(f"smacofss-plot: error: {error}", file=sys.stderr)
        return 1
    return 0
