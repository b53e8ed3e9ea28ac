"""Fits and starts."""

from typing import Any

from ._engine import jobs
from ._engine.files import description
from ._inputs.sources import is_path
from ._inputs.staging import stage
from .errors import SmacofError
from .result import Result


def run_fit(data: Any, options: dict[str, Any], silent: bool = False) -> Result:
    if options.get("describe"):
        raise SmacofError(
            "describe fits nothing; give it to read_data or make_data, or call describe(path)", 2
        )
    staged = stage(data, options)
    restore = staged.aliases.restore if staged.aliases else str
    result = Result.from_records(jobs.run(staged.source, options, silent, restore))
    if staged.aliases:
        for texts in filter(None, (result.subjects, result.variables, result.warnings)):
            texts[:] = map(restore, texts)
    if options.get("input_format") == "files" and staged.aliases and not is_path(data):
        result.settings.pop("input_format", None)  # the list of files was ours
    if staged.applied:
        result.settings.update(staged.applied)
    if staged.labels and (options.get("model") != "unfolding" or len(staged.labels) == result.nobj):
        object.__setattr__(result, "labels", staged.labels)  # unless unfolding left some out
    return result


def describe(path: Any, **options: Any) -> str:
    """What a file is taken to be, its first labels and values, and the plan of its fit.

    In place of a path it takes any data that `smacof` takes. `output_format="json"` gives JSON.
    """
    staged = stage(path, options)
    return description(staged.source, options, restore=staged.aliases.restore)


def smacof(data: Any, ndim: int | None = None, **options: Any) -> Result:
    """Fit a map to `data`: a `Data`, any matrix that `make_data` takes, or a path.

    `options` are those of `smacofss --help`, with underscores: `ordinal=True, ties=2, itmax=5000`.
    `ndim` is 2 unless the data's settings say otherwise. `weights`, `xinit` and `fix` take a path
    or an array, and the last two also a result or a DataFrame.

    A three-way `model` takes a list or dict of matrices, a 3-D array, or a long DataFrame with
    `subject_column`. `model="unfolding"` takes a table of rows by columns. `constraints` is a path,
    a DataFrame, a dict of columns or an array.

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
