"""The files that `smacofss-plot` writes: a figure with its layers, or a page."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from ..judge import feature_scores, fit_variables
from ..metadata import Column, read_metadata
from ..page import explore
from ..page.contents import STRESS
from ..plots.columns import SPP, Columns
from ..plots.maps import BareMap, row_names
from ..plots.style import new_axes
from ..result import Result

Choices: TypeAlias = dict[str, Any]

SMALL = 4  # inches: a figure for one column of a journal
SMALL_PRINT: Any = {"font.size": 8, "lines.markersize": 4}


def is_page(target: Path) -> bool:
    return target.suffix.lower() in (".html", ".htm")


def write_page(result: Result | BareMap, target: Path, choices: Choices) -> None:
    metadata, color = choices.get("metadata"), choices.get("color")
    if "groups" in choices:
        metadata = {} if metadata is None else read_metadata(metadata, row_names(result))
        name = "group"
        while name in metadata:
            name += "_"
        metadata |= read_metadata({name: choices["groups"]}, row_names(result))
        color = color or name
    if color == SPP and isinstance(result, Result):
        color = STRESS
    dims = choices.get("dim1", 0), choices.get("dim2", 1)
    others = {name: choices[name] for name in ("title", "categorical") if name in choices}
    explore(result, metadata, color=color, dims=dims, **others).save(target)


def _variables(text: str, columns: Columns) -> dict[str, Column]:
    names = [text] if text in columns else [name.strip() for name in text.split(",")]
    for name in names:
        if name not in columns:
            raise columns.unknown("--variables", name)
    return {name: columns.table[name] for name in names}


def _layers(result: Result, choices: Choices) -> list[tuple[Any, Choices]]:
    """The layers over the map, and their plot arguments. Removes their entries from `choices`."""
    layers: list[tuple[Any, Choices]] = []
    if "features" in choices:
        layers.append((feature_scores(result, choices.pop("features")), {}))
        if result.nrow is None:  # two sets of names would hide the points
            choices.setdefault("labels", False)
    if "variables" in choices:
        columns = Columns(choices["metadata"], row_names(result))
        choices["metadata"] = columns.table  # so that it is read, and warned of, once
        wanted = _variables(choices.pop("variables"), columns)
        factors = [k for k in wanted if k == choices.get("color") and choices.get("categorical")]
        side = "rows" if result.nrow else None
        fitted = fit_variables(result, wanted, 0, factors=factors, side=side, progress=False)
        layers.append((fitted, {"show": [*fitted.names, *fitted.factors]}))
    return layers


def write_figure(
    plot: Callable[..., Any], result: Result | BareMap, target: Path, choices: Choices
) -> None:
    import matplotlib

    matplotlib.use("agg")
    dpi, size = choices.pop("dpi"), choices.pop("size", None)
    layers = _layers(result, choices) if isinstance(result, Result) else []
    with matplotlib.rc_context(SMALL_PRINT if size and min(size) < SMALL else {}):
        ax = plot(result, new_axes(tuple(size)) if size else None, **choices)
        for layer, shown in layers:
            layer.plot(ax, dim1=choices.get("dim1", 0), dim2=choices.get("dim2", 1), **shown)
        ax.figure.savefig(target, dpi=dpi, format=target.suffix[1:] or "png")
