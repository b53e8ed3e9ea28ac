"""The cost of an iteration, of the set-up and of reading."""

import os
import shutil
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import sklearn.manifold
from scipy.spatial.distance import pdist, squareform

import problems
import smacofss as ss
from measure import THREADS, Bench, fastest, reading_time
from problems import Floats

Rows = list[dict[str, Any]]


def sklearn_iteration(delta: Floats, metric: bool, count: int) -> float:
    square = squareform(delta)
    start = np.random.default_rng(0).normal(size=(len(square), 2))
    run = partial(sklearn.manifold.smacof, square, metric=metric, init=start, eps=0)
    short, long = (fastest(partial(run, max_iter=n), 2) for n in (2, 2 + count))
    return (long - short) / count


def iterations(bench: Bench) -> Rows:
    """An iteration on digits, beside scikit-learn's"""
    delta = problems.digits()
    peer = {False: sklearn_iteration(delta, True, 30), True: sklearn_iteration(delta, False, 5)}
    reading = reading_time(delta)
    cases = [("numerical", delta, "")]
    kinds = {
        "some ties": delta,
        "no ties": problems.distinct(delta),
        "7 levels": problems.seven_levels(delta),
    }
    for name, values in kinds.items():
        cases += [
            (f"{name}, {ties}", values, ties) for ties in ("primary", "secondary", "tertiary")
        ]
    sites = problems.species_counts(len(squareform(delta)))
    cases.append(("Bray-Curtis of counts, primary", sites, "primary"))
    rows = []
    for name, values, ties in cases:
        options = ["--ordinal", f"--ties={ties}"] if ties else []
        ours = bench.iteration(bench.store(values), *options, count=60 if ties else 500)
        theirs = sklearn_iteration(sites, False, 5) if values is sites else peer[bool(ties)]
        rows.append(
            {
                "analysis": f"ordinal, {name}" if ties else name,
                "ms": f"{1e3 * ours:.2f}",
                "scikit-learn ms": f"{1e3 * theirs:.0f}",
                "times as fast": f"{theirs / ours:.0f}",
                "times reading δ": f"{ours / reading:.0f}",
            }
        )
    return rows


def kernels(bench: Bench) -> Rows:
    """A numerical iteration on digits: ns a pair, and as a multiple of reading δ"""
    delta = problems.digits()
    path, reading = bench.store(delta), reading_time(delta)
    names = subprocess.check_output([ss.executable(), "--version"], text=True).splitlines()[1]
    rows = []
    for kernel in names.split()[1:]:
        row = {"kernel": kernel}
        for ndim in (2, 3, 10):
            seconds = bench.iteration(path, f"--kernel={kernel}", f"--ndim={ndim}", "--init=random")
            row[f"{ndim} dimensions"] = (
                f"{1e9 * seconds / delta.size:.2f} ({seconds / reading:.1f})"
            )
        rows.append(row)
    return rows


def setup(bench: Bench) -> Rows:
    """Set-up, growth and reading"""
    delta, large = problems.digits(), pdist(problems.cloud(5680))
    path, hundred = bench.store(delta), ["--itmax=100", "--eps=0"]
    weighted = bench.store(delta, "weighted", np.random.default_rng(0).uniform(0.5, 2, delta.size))
    plain, step = bench.best(path, *hundred), bench.iteration(path, count=500)
    large_step = bench.iteration(bench.store(large, "large"), count=40)
    untied = bench.store(problems.distinct(delta), "untied")
    sorting = bench.best(untied, "--ordinal", "--itmax=0").stats["seconds"]["fit"]
    text = bench.scratch / "digits.txt"
    np.savetxt(text, squareform(delta))
    parsed = bench.best(text, "--itmax=0", repeats=3).stats
    morse = [ss.executable(), ss.datasets.path("morse"), bench.scratch / "morse.dat", "--quiet"]
    launches = [
        fastest(partial(subprocess.run, command, check=True), 200)
        for command in (morse, ["/bin/true"])
    ]
    figures = {
        "100 weighted iterations, whole process, over unweighted": bench.best(
            weighted, "--weighted", *hundred
        ).seconds
        / plain.seconds,
        "Torgerson start, in numerical iterations": plain.stats["seconds"]["start"] / step,
        "First sort without ties, in ordinal iterations": sorting
        / bench.iteration(untied, "--ordinal", count=60),
        "Time a pair at n = 5,680, over that on digits": large_step
        / large.size
        / (step / delta.size),
        "An iteration at n = 5,680, over reading δ": large_step / reading_time(large),
        "numpy.loadtxt on digits as text, over our reading": fastest(lambda: np.loadtxt(text), 2)
        / parsed["seconds"]["read"],
        "Peak memory from that text, over that from binary": parsed["peak_bytes"]
        / plain.stats["peak_bytes"],
        "A whole Morse run, in launches of /bin/true": launches[0] / launches[1],
    }
    return [{"measure": name, "ratio": f"{value:.1f}"} for name, value in figures.items()]


def run_at_once(command: list[str], copies: int) -> None:
    """With no variable set, so that each run chooses its own threads."""
    run = partial(subprocess.run, check=True, capture_output=True, env={})
    with ThreadPoolExecutor(copies) as pool:
        list(pool.map(run, [command] * copies))


def sharing(bench: Bench) -> Rows:
    """Four runs at once on two cores: 1,200 objects, 200 iterations, default threads"""
    path = bench.store(pdist(problems.cloud(1200)))
    cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:THREADS]))
    command = [str(shutil.which("taskset")), "-c", cores, str(ss.executable()), str(path)]
    rows = []
    for name, options in {"numerical": [], "ordinal": ["--ordinal"]}.items():
        run = partial(run_at_once, [*command, "--itmax=200", "--eps=0", *options])
        one, four = (fastest(partial(run, copies), 3) for copies in (1, 4))
        rows.append(
            {
                "analysis": name,
                "one run, seconds": f"{one:.2f}",
                "four runs, seconds": f"{four:.2f}",
                "ratio": f"{four / one:.1f}",
            }
        )
    return rows


def large(bench: Bench) -> Rows:
    """Large problems from a binary file, up to 50 accelerated iterations"""
    cases: dict[str, tuple[Callable[[], Any], list[str]]] = {
        "20,000 objects, numerical": (lambda: pdist(problems.cloud(20000)), []),
        "10,000 objects, ordinal": (lambda: pdist(problems.cloud(10000)), ["--ordinal"]),
        "100,000 objects, sparse, weights 1/δ": (
            lambda: problems.nearest_pairs(100_000, 2_000_000),
            ["--init=pivot", "--weight-power=-1"],
        ),
    }
    rows = []
    for name, (make, options) in cases.items():
        run = bench.run(bench.store(make()), *options, "--accelerate", "--itmax=50")
        rows.append(
            {
                "problem": name,
                "pairs": f"{run.result.ndat:,}",
                "iterations": run.result.niter,
                "stress": f"{run.result.stress:.2g}",
                "seconds": f"{run.seconds:.1f}",
                "peak MB": f"{run.stats['peak_bytes'] / 1e6:.0f}",
                "bytes a pair": f"{run.stats['peak_bytes'] / run.result.ndat:.1f}",
            }
        )
    return rows
