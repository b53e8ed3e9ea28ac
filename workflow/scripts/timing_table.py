"""The time of each analysis beside a full-matrix NumPy program and scikit-learn."""

import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import sklearn.manifold
from scipy.spatial.distance import squareform
from threadpoolctl import threadpool_limits

import numpy_smacof
import smacofss as ss
from job import published_row, read_rows, run, write_table

IRIS_PRINTED_RATIOS = {False: "2.5", True: "1.06"}  # by whether the analysis is ordinal
NOTES = [
    "Times are in milliseconds. smacofss is one Python call, ss.smacof(matrix).conf, with its "
    "checks, the start and the fit.",
    "NumPy is a full-matrix SMACOF in the style of R's smacofSym(). It stands in for R, which is "
    "not run here, and makes the same iterations. The paper's ratio is the time of smacofSym() "
    "over that of its smacofSS(), on its author's machine; it is given for context only.",
    "scikit-learn has no weights, and its non-metric fit keeps ties. It is given the start, and "
    "makes as many iterations as smacofss.",
]


def fastest(work: Callable[[], Any], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def time_call(path: Path) -> tuple[float, ss.Result]:
    """The file's analysis as a user makes it, from a square array and options."""
    data = ss.read_data(path)
    square, options = ss.from_data(data)[0], {**data.settings, "threads": 1}
    with warnings.catch_warnings(action="ignore", category=ss.SmacofWarning):
        seconds = fastest(lambda: ss.smacof(square, **options).conf, 30)
        return seconds, ss.smacof(square, **options)


def time_peers(path: Path, result: ss.Result) -> tuple[float, float | None]:
    # The peers take only equal values as ties, so those that rounding has parted are joined.
    square = ss.from_data(ss.read_data(path))[0].round(11)
    delta = squareform(square)
    weight = delta ** result.settings["weight_power"] if result.weighted else None
    ties = result.ties if result.ordinal else None

    def with_numpy() -> None:
        fit = numpy_smacof.smacof(delta, weight, ties=ties, itmax=result.settings["itmax"])
        if abs(fit.stress - result.stress) > 1e-8:
            raise ValueError(f"{path}: NumPy ends at stress {fit.stress}, not {result.stress}")

    def with_sklearn() -> None:
        sklearn.manifold.smacof(
            square, metric=not ties, init=result.init, max_iter=result.niter, eps=0
        )

    comparable = not result.weighted and ties in (None, "secondary")
    return fastest(with_numpy, 3), fastest(with_sklearn, 3) if comparable else None


def timed_inputs(job: Any, folder: Path) -> Iterator[tuple[Path, str]]:
    """Each input file with the ratio that the paper prints for it."""
    if job.wildcards.dataset == "iris":
        data = ss.read_data(job.input.features, metric="euclidean")
        for ordinal, ratio in IRIS_PRINTED_RATIOS.items():
            ss.write_data(data, folder / "in.dat", ordinal=ordinal)
            yield folder / "in.dat", ratio
        return
    published = read_rows(job.input.published, job.wildcards.dataset)
    for path in job.input.inputs:
        yield (
            Path(path),
            published_row(published, ss.read_data(path).settings)["printed_time_ratio"],
        )


def main(job: Any) -> None:
    rows = []
    with TemporaryDirectory() as folder, threadpool_limits(1):
        for path, printed in timed_inputs(job, Path(folder)):
            ours, result = time_call(path)
            numpy, sklearn = time_peers(path, result)
            rows.append(
                {
                    "analysis": result.model,
                    "iterations": result.niter,
                    "smacofss": f"{1e3 * ours:.3f}",
                    "NumPy": f"{1e3 * numpy:.1f}",
                    "NumPy ratio": f"{numpy / ours:.0f}",
                    "scikit-learn": f"{1e3 * sklearn:.1f}" if sklearn else "",
                    "scikit-learn ratio": f"{sklearn / ours:.0f}" if sklearn else "",
                    "paper's ratio": printed,
                }
            )
    write_table(job.output, f"{job.wildcards.dataset.title()}: time", rows, NOTES)


if __name__ == "__main__":
    run(main, globals())
