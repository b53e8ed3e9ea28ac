"""`smacofss-plot RESULT FIGURE`: draws a result from the shell."""

import argparse
import inspect
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..errors import SmacofWarning
from ..plots import (
    configuration_plot,
    dist_dhat_plot,
    residual_plot,
    shepard_plot,
    spp_plot,
    subject_weights_plot,
)
from ..plots.maps import BareMap
from ..result import Result
from .reading import read_groups, read_map
from .writing import Choices, is_page, write_figure, write_page

KINDS: dict[str, Callable[..., Any]] = {
    "configuration": configuration_plot,
    "shepard": shepard_plot,
    "dist-dhat": dist_dhat_plot,
    "spp": spp_plot,
    "residual": residual_plot,
    "subject-weights": subject_weights_plot,
}
FOR_A_PAGE = {"metadata", "color", "categorical", "title", "dim1", "dim2", "groups"}
NEEDS = {"variables": "metadata", "categorical": "metadata", "level": "ellipses"}
OUTLINES = {"--hulls": "convex hull", "--ellipses": "normal data ellipse", "--centroids": "mean"}
DPI = 200
MOST_INCHES = 50


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="smacofss-plot", description="Draw a smacofss result.")
    add, switch = parser.add_argument, argparse.BooleanOptionalAction
    add("result", type=Path, help="a text, binary or JSON result, or a CSV or TSV map")
    add(
        "figure",
        type=Path,
        help="its extension gives the format: .png, .pdf, .svg, or .html to explore",
    )
    add("--kind", choices=KINDS, default="configuration", help="default: %(default)s")
    add("--dpi", type=float, default=DPI, help="default: %(default)s")
    add("--size", nargs=2, type=float, metavar=("W", "H"), help="of the figure, in inches")
    add("--title")
    add("--fitlines", action=switch, help="default: for up to 2,000 pairs")
    add("--labels", action=switch, help="default: for up to 80 objects, without --features")
    add("--arrows", action=switch, help="of the variables that constrain a map; default: yes")
    add("--dims", nargs=2, type=int, metavar="D", help="the two dimensions, counted from 1")
    add("--groups", type=Path, metavar="FILE", help="CSV or TSV rows of a label and its group")
    add("--metadata", type=Path, metavar="FILE", help="a CSV or TSV table with the labels first")
    add("--color", help="of the points: a colour, a column, or spp for stress per point")
    add("--categorical", action=switch, help="take the numbers of --color as categories")
    add("--linecolor", help="of the line")
    add("--marker", help="a marker or a column")
    for name, what in OUTLINES.items():
        add(name, nargs="?", const=True, metavar="COLUMN", help=f"each group's {what}")
    add("--level", type=float, help="the share of a group that an ellipse holds; default: 0.95")
    add("--features", type=Path, metavar="TABLE", help="adds its most abundant features")
    add("--variables", metavar="A,B", help="columns to add as arrows, or centroids of categories")
    for name in ("--linewidth", "--markersize", "--fontsize"):
        add(name, type=float, metavar="POINTS")
    return parser


def _flag(name: str) -> str:
    return "--dims" if name.startswith("dim") else f"--{name}"


def _check(parser: argparse.ArgumentParser, target: Path, kind: str, given: Choices) -> None:
    """Refuses the options that would do nothing."""
    if is_page(target):
        allowed, what = FOR_A_PAGE, "an HTML page"
        if kind != "configuration":
            parser.error(f"--kind {kind} does not apply to {what}")
    else:
        allowed = {*inspect.signature(KINDS[kind]).parameters, "dpi", "size"}
        allowed |= {"features", "variables"} if kind == "configuration" else set()
        what = f"--kind {kind}"
    for name in sorted(given.keys() - allowed):
        parser.error(f"{_flag(name)} does not apply to {what}")
    for name, needed in NEEDS.items():
        if name in given and needed not in given:
            parser.error(f"--{name} needs --{needed}")
    if not all(0 < length <= MOST_INCHES for length in given.get("size", ())):
        parser.error(f"--size is in inches, above 0 and up to {MOST_INCHES}")


def _protect(target: Path, inputs: list[Any]) -> None:
    for source in (one for one in inputs if isinstance(one, Path)):
        if target.is_file() and source.exists() and target.samefile(source):
            raise ValueError(f"the figure would overwrite the input {source}; give it another name")


def _read(source: Path, kind: str, choices: Choices) -> Result | BareMap:
    """The result, checked against the choices. Their file of groups is read too."""
    result = read_map(source)
    whole = [f"--kind {kind}"] * (kind != "configuration")
    whole += [f"--{name}" for name in ("features", "variables") if name in choices]
    if isinstance(result, BareMap) and whole:
        raise ValueError(
            f"{source} holds coordinates only; {whole[0]} needs a text, binary or JSON result"
        )
    ndim = result.conf.shape[1]
    for name in {"dim1", "dim2"} & choices.keys():
        if not 0 <= choices[name] < ndim:
            raise ValueError(f"--dims must be from 1 to {ndim}")
    if "groups" in choices:
        subjects = kind == "subject-weights" and getattr(result, "subjects", None)
        choices["groups"] = read_groups(choices["groups"], subjects or result.labels)
    return result


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"smacofss-plot: warning: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    choices = {
        name: value
        for name, value in vars(parser.parse_args(arguments)).items()
        if value is not None
    }
    source, target, kind = (choices.pop(name) for name in ("result", "figure", "kind"))
    if is_page(target) and isinstance(choices["dpi"], int):  # the default; --dpi gives a float
        del choices["dpi"]
    if "dims" in choices:
        if len(set(choices["dims"])) == 1:
            print("smacofss-plot: warning: --dims names one dimension twice", file=sys.stderr)
        choices["dim1"], choices["dim2"] = (dim - 1 for dim in choices.pop("dims"))
    _check(parser, target, kind, choices)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SmacofWarning)
            warnings.showwarning = _show_warning
            _protect(target, [source, *choices.values()])
            result = _read(source, kind, choices)
            if is_page(target):
                write_page(result, target, choices)
            else:
                write_figure(KINDS[kind], result, target, choices)
    except (ValueError, OSError) as error:
        print(f"smacofss-plot: error: {error}", file=sys.stderr)
        return 1
    return 0
