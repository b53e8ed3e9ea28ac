"""An iteration of INDSCAL and of unfolding, beside plain NumPy versions of the same steps."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform

import in_numpy
from measure import Bench, fastest
from passes import Rows
from problems import Floats

TARGET = 20


def preferences(nrow: int, ncol: int) -> tuple[Floats, Floats, Floats]:
    random = np.random.default_rng(11)
    people, items = random.normal(size=(nrow, 3)), random.normal(size=(ncol, 3))
    table = cdist(people * [1, 1, 0.4], items * [1, 1, 0.4])
    return people[:, :2], items[:, :2], table * random.uniform(0.8, 1.2, table.shape)


def per_iteration(bench: Bench, path: Path, *options: str, repeats: int = 5) -> float:
    """From the program's own clock, since an unfolding's start is longer than the fit timed."""
    runs = [bench.run(path, *options, "--eps=0", "--itmax=100") for _ in range(repeats)]
    return float(min(run.stats["seconds"]["fit"] / run.result.niter for run in runs))


def compared(name: str, ours: float, peer: Callable[..., Floats], delta: Floats) -> dict[str, str]:
    plain, tuned = (
        fastest(partial(peer, tools, delta=delta), 10)
        for tools in (in_numpy.PLAIN, in_numpy.tuned(delta))
    )
    return {
        "analysis": name,
        "ms": f"{1e3 * ours:.3f}",
        "plain NumPy, ms": f"{1e3 * plain:.1f}",
        "times as fast": f"{plain / ours:.0f}",
        f"target of {TARGET}": "met" if plain >= TARGET * ours else "missed",
        "tuned with SciPy, ms": f"{1e3 * tuned:.1f}",
        "times as fast as that": f"{tuned / ours:.0f}",
    }


def models(bench: Bench) -> Rows:
    """An iteration of INDSCAL (200 objects, 20 subjects) and of unfolding (2,000 by 50)"""
    random, rows = np.random.default_rng(7), []
    points, c = random.normal(size=(200, 3)), random.uniform(0.5, 1.5, (20, 3))
    delta = np.array([pdist(points * row) for row in c]) * random.uniform(0.8, 1.2, (20, 19_900))
    np.save(stack := bench.scratch / "stack.npy", [squareform(row) for row in delta])
    x, y, table = preferences(2000, 50)
    np.save(path := bench.scratch / "table.npy", table)
    for kind, flags in {"numerical": [], "ordinal": ["--ordinal"]}.items():
        peer = partial(in_numpy.indscal, x=points[:, :2], c=c[:, :2], ordinal=bool(flags))
        ours = per_iteration(bench, stack, "--model=indscal", *flags)
        rows.append(compared(f"INDSCAL, {kind}", ours, peer, delta))
        peer = partial(in_numpy.unfolding, x=x, y=y, ordinal=bool(flags))
        for by, parts in {"matrix": table.reshape(1, -1), "row": table}.items():
            ours = per_iteration(bench, path, "--model=unfolding", f"--conditionality={by}", *flags)
            rows.append(compared(f"unfolding by {by}, {kind}", ours, peer, parts))
    return rows


def many_people(bench: Bench) -> Rows:
    """Unfolding of 50 items by row: the start, and up to 30 iterations"""
    rows = []
    for kind, flags in {"numerical": [], "ordinal": ["--ordinal"]}.items():
        for nrow in (10_000, 100_000):
            np.save(path := bench.scratch / "table.npy", table := preferences(nrow, 50)[2])
            run = bench.run(path, "--model=unfolding", "--conditionality=row", "--itmax=30", *flags)
            each = run.stats["seconds"]["fit"] / run.result.niter / table.size
            rows.append(
                {
                    "analysis": kind,
                    "people": f"{nrow:,}",
                    "whole run, s": f"{run.seconds:.1f}",
                    "ns a cell and iteration": f"{1e9 * each:.2f}",
                    "bytes a cell": f"{run.stats['peak_bytes'] / table.size:.0f}",
                }
            )
    return rows
