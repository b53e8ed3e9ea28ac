"""Fits and starts."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import _records, engine
from .build import make_data, make_features
from .coordinates import store_coordinates
from .data import Data
from .engine import SmacofError
from .features import Features
from .files import read_data, store_data, store_labels, store_matrix
from .matching import label_texts, row_labels
from .result import Result

MEASURING = ["metric", "standardize", "pseudocount"]
READING = [*MEASURING, "objects", "skip_columns", "symmetrize", "similarity", "missing", "negative"]
READING += ["triangle", "value_column", "input_format", "header", "row_labels", "decimal"]


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def as_data(data: Any, options: dict[str, Any], held: Path | None = None) -> Data:
    """Data from data, a matrix or a path. Takes the options that it uses out of `options`.

    Features are measured as those of the map in `held` were.
    """
    reading = {name: options.pop(name) for name in READING if name in options}
    reading |= {"fix": held} if held else {}
    beside = {name: options.pop(name, None) for name in ("weights", "labels")}
    if beside["weights"] is not None:
        if options.get("weight_power") is not None:
            raise SmacofError("weights and weight_power both give the weights; keep one", 2)
        options.setdefault("weighted", True)
    files = {name: beside.pop(name) for name in list(beside) if is_path(beside[name])}
    if is_path(data) and beside.get("labels") is None:
        return make_data(read_data(data, **reading, **files), beside.get("weights"))
    if is_path(data):
        data = read_data(data, **reading)
    elif isinstance(data, Data) and any(value is not None for value in reading.values()):
        raise SmacofError(
            f"give {', '.join(reading)} to make_data or read_data, not with their result", 2
        )
    if not files:
        return make_data(data, **beside, **reading)
    built = make_data(data, labels=beside.get("labels"), **reading)
    with engine.workspace() as folder:
        read = read_data(store_data(built, folder / "data"), **files)
    return (
        make_data(read, beside.get("weights"))
        if "labels" in files
        else replace(read, labels=built.labels)
    )


def _map_for_features(data: Any, options: dict[str, Any], folder: Path) -> Path | None:
    fix = options.get("fix")
    if fix is None or options.get("metric") in (None, "none") or isinstance(data, Data):
        return None
    return Path(fix) if is_path(fix) else store_coordinates(fix, "fix", None, folder / "held")


def keeps_features(data: Any, options: dict[str, Any]) -> bool:
    """Whether the engine gets the table itself. Weights in memory are a matrix already."""
    return (
        bool(options.get("fast") or options.get("memory") or engine.rank_count(options) > 1)
        and options.get("metric") not in (None, "none")
        and not isinstance(data, Data)
        and not _in_memory(options.get("weights"))
    )


def _in_memory(value: Any) -> bool:
    return value is not None and not is_path(value)


def as_features(table: Any, options: dict[str, Any]) -> Features:
    """Takes the options that it uses out of `options`."""
    reading = {name: options.pop(name) for name in READING if name in options}
    labels = options.pop("labels") if _in_memory(options.get("labels")) else None
    given = {name: value for name, value in reading.items() if engine.option_given(value)}
    return make_features(table, labels, given)


def _store_input(data: Any, options: dict[str, Any], folder: Path) -> tuple[Path, list[str] | None]:
    """The engine's input, and its labels if Python knows them. `options` become those it needs."""
    if is_path(data) and not any(_in_memory(options.get(name)) for name in ("weights", "labels")):
        return Path(data), None
    if is_path(data) and keeps_features(data, options) and not row_labels(options["labels"]):
        labels = [str(label) for label in options["labels"]]
        options["labels"] = store_labels(label_texts(labels, len(labels)), folder / "labels")
        return Path(data), labels
    if not isinstance(data, Features):
        data = as_data(data, options, _map_for_features(data, options, folder))
        return store_data(data, folder / "data"), data.labels
    source, names = store_matrix(data.content, data.labels, folder)
    options |= data.reading
    if options.get("labels") is not None:
        return source, None
    options["labels"] = names
    return source, data.labels


def run_fit(data: Any, options: dict[str, Any], silent: bool = False) -> Result:
    if options.get("describe"):
        raise SmacofError(
            "describe fits nothing; give it to read_data or make_data, or call describe(path)", 2
        )
    if keeps_features(data, options) and not is_path(data):
        data = as_features(data, options)
    with engine.workspace() as folder:
        source, labels = _store_input(data, options, folder)
        for name in ("xinit", "fix"):
            if options.get(name) is not None and not is_path(options[name]):
                options[name] = store_coordinates(options[name], name, labels, folder / name)
        output = folder / "result.bin"
        if engine.run(source, output, options, folder, silent) == engine.STOPPED_EARLY:
            output = folder / "result.bin.partial"
            if not output.exists():
                raise SmacofError("stopped before there was a result", engine.STOPPED_EARLY)
        result = Result.from_records(_records.read(output)[1])
    if isinstance(data, Features):
        result.settings.update(data.selected)
    return result if labels is None else replace(result, labels=labels)


def smacof(data: Any, ndim: int | None = None, **options: Any) -> Result:
    """Fit a map to `data`: a `Data`, any matrix that `make_data` takes, or a path.

    `options` are those of `smacofss --help`, with underscores: `ordinal=True, ties=2, itmax=5000`.
    `ndim` is 2 unless the data's settings say otherwise. `weights`, `xinit` and `fix` take a path
    or an array, and the last two also a result or a DataFrame.

    `ranks` spreads the fit over that many MPI processes, with `smacofss-mpi` and `mpirun`.

    With `fast=True`, `memory` or `ranks`, a table with a `metric` goes to the engine as it is, and
    no matrix of dissimilarities is formed.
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
