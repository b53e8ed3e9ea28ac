"""--fast beside its rivals: the whole process from .npy, with every stress recomputed."""

import os
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import load_digits

import features
import in_r
from measure import Bench, Run, ordinal_stress, stress_of
from passes import Rows
from problems import Floats
from quality import ANNEALED, SEEDS, with_sgd

FAST, EUCLIDEAN = "--fast", "--metric=euclidean"
ORDINAL = ["--metric=braycurtis", "--ordinal"]
ALONE = 3000  # the objects that a rival fits, of data too large for it


def _save(bench: Bench, table: Floats) -> Path:
    np.save(path := bench.scratch / "table.npy", table)
    return path


def _annealed(bench: Bench, path: Path) -> Run:
    """SMACOFSS_RIVAL names another executable for it, such as an earlier release."""
    return bench.run(path, EUCLIDEAN, *ANNEALED, program=os.environ.get("SMACOFSS_RIVAL"))


def _beside(run: Run, stress: float, seconds: float, theirs: float) -> dict[str, Any]:
    return {
        "objects": run.result.nobj,
        "seconds": f"{run.seconds:.3f}",
        "peer's seconds": f"{seconds:.2f}",
        "times as fast": f"{seconds / run.seconds:.1f}",
        "stress": f"{stress:.6f}",
        "above the peer's": f"{stress / theirs - 1:+.3%}",
        "peak, MB": f"{run.stats['peak_bytes'] / 1e6:.0f}",
    }


def fast_small(bench: Bench, nobj: int = 2200) -> Rows:
    """--fast beside s_gd2: medians of five seeds"""
    rows = []
    tables = {"digits": load_digits().data[:nobj], "clusters": features.clusters(nobj, 50)}
    for name, table in tables.items():
        path, delta = _save(bench, table), pdist(table)
        runs = [bench.best(path, EUCLIDEAN, FAST, f"--seed={seed}", repeats=3) for seed in SEEDS]
        stress = median(stress_of(run.result.conf, delta) for run in runs)
        seconds, theirs = map(median, zip(*(with_sgd(delta, seed) for seed in SEEDS), strict=True))
        middle = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        rows.append({"data": name, **_beside(middle, stress, seconds, theirs)})
    return rows


def fast_medium(bench: Bench, nobj: int = 20_000) -> Rows:
    """--fast beside --init anneal --accelerate, on 40 features; stress on all pairs"""
    path = _save(bench, table := features.clusters(nobj, 40))
    run, rival = bench.best(path, EUCLIDEAN, FAST, repeats=3), _annealed(bench, path)
    delta = pdist(table)
    stress, theirs = (stress_of(each.result.conf, delta) for each in (run, rival))
    reported = f"{run.result.stress:.6f} ± {run.result.stress_error:.6f}"
    return [{**_beside(run, stress, rival.seconds, theirs), "reported stress": reported}]


def fast_million(bench: Bench, nobj: int = 10**6, alone: int = ALONE) -> Rows:
    """--fast on 40 features; stress on 3,000 objects, beside an annealed fit of them alone"""
    rows, times = [], []
    for count in (nobj // 10, nobj):
        table, some = features.clusters(count, 40), features.some_of(count, alone)
        run = bench.best(_save(bench, table), EUCLIDEAN, FAST, repeats=2)
        rival, delta = _annealed(bench, _save(bench, table[some])), pdist(table[some])
        stress, theirs = (stress_of(x, delta) for x in (run.result.conf[some], rival.result.conf))
        times.append(run.seconds)
        row = _beside(run, stress, rival.seconds, theirs)
        del row["times as fast"]
        rows.append({**row, "times the first row's time": f"{run.seconds / times[0]:.1f}"})
    return rows


def _beside_monomds(bench: Bench, table: Floats, alone: int) -> Rows:
    some = features.some_of(len(table), alone)
    run = bench.best(_save(bench, table), *ORDINAL, FAST, repeats=3)
    delta = pdist(table[some], "braycurtis")
    stress = ordinal_stress(run.result.conf[some], delta)
    seconds, conf = in_r.monomds(bench, delta)
    theirs = ordinal_stress(conf, delta)
    share = f"{run.seconds / seconds:.3f}"
    return [{**_beside(run, stress, seconds, theirs), "share of its time": share}]


def fast_ordinal(bench: Bench, nobj: int = ALONE) -> Rows:
    """Ordinal --fast beside vegan's monoMDS from the classical start: Bray-Curtis on 250 species"""
    if not in_r.has_package("vegan"):
        return in_r.WITHOUT_R
    return _beside_monomds(bench, features.community(nobj, 250), nobj)


def fast_ordinal_large(bench: Bench, nobj: int = 100_000, alone: int = ALONE) -> Rows:
    """Ordinal --fast on 200 species; stress on 3,000 sites, which monoMDS fits alone"""
    if not in_r.has_package("vegan"):
        return in_r.WITHOUT_R
    return _beside_monomds(bench, features.community(nobj, 200), alone)


def fast_hard(bench: Bench, nobj: int = 5000) -> Rows:
    """--fast beside the exact --accelerate, on data that is hard to sample"""
    kinds: dict[str, tuple[Callable[[int], Floats], list[str]]] = {
        "far outliers": (features.far_outliers, [EUCLIDEAN]),
        "heavy tails": (features.heavy_tails, [EUCLIDEAN]),
        "tree with hubs": (features.tree_with_hubs, []),
    }
    rows = []
    for name, (make, metric) in kinds.items():
        path = _save(bench, table := make(nobj))
        delta = pdist(table) if metric else squareform(table)
        run, rival = (bench.run(path, *metric, search) for search in (FAST, "--accelerate"))
        stress, theirs = (stress_of(each.result.conf, delta) for each in (run, rival))
        rows.append({"data": name, **_beside(run, stress, rival.seconds, theirs)})
    return rows


def fast_variants(bench: Bench, nobj: int = 600_000) -> Rows:
    """Transformations, --fix and Gower with empty cells, beside the plain --fast on 40 features"""
    rows = []
    for count in (nobj // 10, nobj):
        table = features.clusters(count, 40)
        jobs = {"plain": (table, [EUCLIDEAN])}
        for transform in ("interval", "spline"):
            jobs[transform] = table, [EUCLIDEAN, f"--transform={transform}"]
        for new in (count // 120, count // 2):
            held = bench.scratch / f"held{new}.npy"
            np.save(held, bench.run(_save(bench, table[:-new]), EUCLIDEAN, FAST).result.conf)
            jobs[f"--fix, {new} new"] = table, [EUCLIDEAN, f"--fix={held}"]
        empty = np.random.default_rng(0).random(table.shape) < 0.01
        jobs["gower, 1% empty"] = np.where(empty, np.nan, table), ["--metric=gower"]
        runs = {
            name: bench.best(_save(bench, data), *options, FAST, repeats=2)
            for name, (data, options) in jobs.items()
        }
        rows += [
            {
                "objects": count,
                "fit": name,
                "seconds": f"{run.seconds:.2f}",
                "times the plain fit": f"{run.seconds / runs['plain'].seconds:.1f}",
                "peak, MB": f"{run.stats['peak_bytes'] / 1e6:.0f}",
            }
            for name, run in runs.items()
        ]
    return rows
