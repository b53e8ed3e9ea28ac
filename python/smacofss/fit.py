"""Fits and starts."""

import os
from pathlib import Path
from typing import Any

from . import _records, engine
from ._types import Floats
from .build import as_floats, make_data, own_labels
from .data import Data
from .engine import SmacofError
from .files import quoted, read_data, store_array, store_data, store_map
from .result import Result

READING = ["symmetrize", "similarity", "missing", "metric"]
READING += ["input_format", "header", "row_labels", "decimal"]


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def as_data(data: Any, options: dict[str, Any]) -> Data:
    """Data from data, a matrix or a path. Takes the options that it uses out of `options`."""
    reading = {name: options.pop(name) for name in READING if name in options}
    weights = None if is_path(options.get("weights")) else options.pop("weights", None)
    labels = None if is_path(options.get("labels")) else options.pop("labels", None)
    if weights is not None:
        options.setdefault("weighted", True)
    if is_path(data):
        data = read_data(data, **reading)
    elif isinstance(data, Data) and any(value is not None for value in reading.values()):
        raise SmacofError(
            f"give {', '.join(reading)} to make_data or read_data, not with their result", 2
        )
    return make_data(data, weights, labels, **reading)


def labelled_coordinates(coordinates: Any) -> tuple[Floats, list[str] | None]:
    """The rows of a result, a DataFrame or an array, and their labels if they have any."""
    if isinstance(coordinates, Result):
        return coordinates.conf, coordinates.labels
    values = as_floats(coordinates, "coordinates")
    if values.ndim not in (1, 2) or not values.size:
        raise SmacofError(f"coordinates have shape {values.shape}; give a row for each object")
    return values.reshape(len(values), -1), own_labels(coordinates)


def _store_coordinates(coordinates: Any, path: Path) -> Path:
    if isinstance(coordinates, Result):
        return store_map(coordinates, path)
    values, labels = labelled_coordinates(coordinates)
    if labels is None:
        return store_array(values, path)
    # Our reader drops the apostrophe that guards a formula, so a label's own needs another.
    guarded = (
        "'" * (label.startswith("'") and label.lstrip("'").startswith(tuple("=+-@\t\r"))) + label
        for label in labels
    )
    rows = (
        ",".join([quoted(label), *map(repr, row)])
        for label, row in zip(guarded, values.tolist(), strict=True)
    )
    path.write_text("\n".join(["label" + ",x" * values.shape[1], *rows]), "utf-8")
    return path


def run_fit(data: Any, options: dict[str, Any], silent: bool = False) -> Result:
    with engine.workspace() as folder:
        in_memory = any(not is_path(options.get(name, "")) for name in ("weights", "labels"))
        if is_path(data) and not in_memory:
            source = Path(data)
        else:
            source = store_data(as_data(data, options), folder / "data")
        for name in ("xinit", "fix"):
            if options.get(name) is not None and not is_path(options[name]):
                options[name] = _store_coordinates(options[name], folder / name)
        output = folder / "result.bin"
        if engine.run(source, output, options, folder, silent) == engine.STOPPED_EARLY:
            output = folder / "result.bin.partial"
            if not output.exists():
                raise SmacofError("stopped before there was a result", engine.STOPPED_EARLY)
        return Result.from_records(_records.read(output)[1])


def smacof(data: Any, ndim: int | None = None, **options: Any) -> Result:
    """Fit a map to `data`: a `Data`, any matrix that `make_data` takes, or a path.

    `options` are those of `smacofss --help`, with underscores: `ordinal=True, ties=2, itmax=5000`.
    `ndim` is 2 unless the data's settings say otherwise. `weights`, `xinit` and `fix` take a path
    or an array, and the last two also a result or a DataFrame.
    """
    return run_fit(data, {"ndim": ndim, **options})


def _start(init: str, data: Any, ndim: int, options: dict[str, Any]) -> Result:
    return smacof(data, ndim, init=init, itmax=0, **options)


def torgerson(data: Any, ndim: int = 2, **options: Any) -> Result:
    """Classical scaling, with the mean δ for missing pairs."""
    return _start("torgerson", data, ndim, options)


def guttman(data: Any, ndim: int = 2, **options: Any) -> Result:
    """The Guttman-Lingoes start. Like every start, it uses weights if `weighted=True`."""
    return _start("guttman", data, ndim, options)


def elegant(data: Any, ndim: int = 2, **options: Any) -> Result:
    """The start that minimises sstress, by the Elegant algorithm."""
    return _start("elegant", data, ndim, options)


def full_dimensional(data: Any, ndim: int = 2, **options: Any) -> Result:
    """The principal axes of the numerical fit in n − 1 dimensions, whose minimum is global."""
    return _start("full", data, ndim, options)


def random_configuration(data: Any, ndim: int = 2, seed: int = 0, **options: Any) -> Result:
    """Centred standard normal coordinates, at the scale that fits the data best."""
    return _start("random", data, ndim, {"seed": seed, **options})
