"""What a page holds, as JSON. data.js has its types."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Floats, Indices
from ..errors import SmacofError
from ..metadata import Column, read_metadata
from ..plots.maps import BareMap, axis_name, plane
from ..plots.style import GROUP_COLORS
from ..result import Result

STRESS = "Stress per point (%)"
SIDE = "Row or column"
MOST_IN_SHEPARD = 3000
WORST, WORST_OF_MANY, MANY = 5, 2, 20_000  # pairs of each object; objects
SHADES = 32
ENDINGS = {"itmax": "stopped"}


def _packed(values: Any, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, f"<{kind}").tobytes()).decode()


def worst_pairs(first: Indices, second: Indices, loss: Floats, nobj: int, most: int) -> Indices:
    """For each object the places of its pairs with the largest loss, the worst first; or -1."""
    owner, left = np.concatenate([first, second]), np.concatenate([loss, loss])
    worst = np.full((most, nobj), -1, np.intp)
    for chosen in worst:
        largest = np.zeros(nobj)
        np.maximum.at(largest, owner, left)
        at = np.flatnonzero(left == largest[owner])
        chosen[owner[at]] = at
        left[chosen[chosen >= 0]] = -1
    return np.where(worst < 0, -1, worst % len(loss)).T


def _pairs(result: Result) -> dict[str, Any] | None:
    """Those of the Shepard diagram, and each object's worst."""
    if not result.pairs_written and result.sample_delta is None:
        return None
    names = "iind", "jind", "delta", "dhat", "confdist", "weightmat"
    first, second, delta, dhat, distance, weight = map(result.shown_pairs, names)
    misfit = (dhat - distance) / (abs(dhat).max() or 1)
    most = WORST if result.nobj <= MANY else WORST_OF_MANY
    worst = worst_pairs(first, second, weight * misfit**2, result.nobj, most)
    drawn = np.random.default_rng(0).choice(len(delta), min(len(delta), MOST_IN_SHEPARD), False)
    kept = np.union1d(drawn, worst[worst >= 0])
    whose = result.subject_index
    return {
        "first": _packed(first[kept], "i4"),
        "second": _packed(second[kept], "i4"),
        "subject": None if whose is None else _packed(whose[kept], "i4"),
        "delta": _packed(delta[kept], "f8"),
        "dhat": _packed(dhat[kept], "f8"),
        "distance": _packed(distance[kept], "f8"),
        "drawn": _packed(np.searchsorted(kept, np.sort(drawn)), "i4"),
        "worst": _packed(np.where(worst < 0, -1, np.searchsorted(kept, worst)), "i4"),
        "count": result.ndat,
        "sampled": not result.pairs_written,
        "oneCurve": whose is None
        and result.settings.get("conditionality") != "row"
        and not (result.ordinal and result.ties == "tertiary"),
    }


def _padded(values: NDArray[Any], count: int, filler: float) -> NDArray[Any]:
    return np.concatenate([values, np.full(count - len(values), filler, values.dtype)])


def _column(name: str, column: Column, nobj: int) -> dict[str, Any]:
    numbers = column.numbers
    return {
        "name": name,
        "numbers": None if numbers is None else _packed(_padded(numbers, nobj, np.nan), "f8"),
        "levels": column.levels,
        "codes": _packed(_padded(column.codes, nobj, -1), "i4") if column.levels else "",
    }


def _own_columns(result: Result) -> dict[str, Column]:
    columns = {STRESS: Column(result.spp, [], np.zeros(0, np.intp))}
    if result.nrow is not None:
        side = (np.arange(result.nobj) >= result.nrow).astype(np.intp)
        columns[SIDE] = Column(None, ["Rows", "Columns"], side)
    return columns


def _about(result: Result) -> dict[str, Any]:
    ending = f"{ENDINGS.get(result.stop, result.stop)} at iteration {result.niter}"
    ending = ending if result.niter else "not iterated"
    return {
        "summary": f"{result.stress1_text} · {result.size_text} · {ending}",
        "details": [f"stress {result.stress:.7g}", *result.model_lines()],
        "settings": [f"{name} {value}" for name, value in result.settings.items()],
        "warnings": result.warnings,
        "subjects": result.subjects or [],
        "nrow": result.nrow,
        "pairs": _pairs(result),
    }


def _shades() -> list[str]:
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    return [to_hex(shade) for shade in colormaps["viridis"](np.linspace(0, 0.95, SHADES))]


def contents(
    result: Result | BareMap,
    metadata: Any,
    color: str | None,
    title: str | None,
    dims: tuple[int, int],
) -> dict[str, Any]:
    if not isinstance(result, Result | BareMap):
        raise SmacofError("explore takes a result; read a file with read_result first", 2)
    nobj, ndim = result.conf.shape
    plane(result.conf, *dims)
    described = getattr(result, "row_labels", None) or result.labels
    given = {} if metadata is None else read_metadata(metadata, described)
    own = _own_columns(result) if isinstance(result, Result) else {}
    names = [*given, *own]
    if color is not None and color not in names:
        raise SmacofError(f"there is no column {color!r}; choose one of: {', '.join(names)}", 2)
    color = SIDE if color is None and SIDE in own else color
    model = f": {result.model}" if isinstance(result, Result) else ""
    return {
        "title": f"Map{model}" if title is None else title,
        "labels": list(result.labels),
        "conf": _packed(result.conf.T, "f8"),
        "axes": [axis_name(result, dim) for dim in range(ndim)],
        "dims": [int(dim) for dim in dims],
        "columns": [_column(*named, nobj) for named in [*given.items(), *own.items()]],
        "colour": -1 if color is None else names.index(color),
        "colours": GROUP_COLORS,
        "shades": _shades(),
        "about": _about(result) if isinstance(result, Result) else None,
    }
