"""Whether --fast finds the best map of a table of ordinary size, and the right one."""

from collections.abc import Callable
from statistics import mean, median

import numpy as np

import features
import in_r
from measure import Bench, ordinal_stress
from passes import Rows
from problems import Floats
from structures import STRUCTURES, plant

SEARCH = ["--fast", "--ordinal"]
SEEDS = range(1, 4)


def real_tables(bench: Bench) -> Rows:
    """--fast --ordinal beside metaMDS on vegan's and ade4's tables: Stress-1 over three seeds"""
    if not (in_r.has_package("vegan") and in_r.has_package("ade4")):
        return in_r.WITHOUT_R
    rows = []
    for name, delta in in_r.community_tables(bench).items():
        path = bench.store(delta)
        runs = [bench.best(path, *SEARCH, f"--seed={seed}", repeats=2) for seed in SEEDS]
        times, maps = zip(*(in_r.metamds(bench, delta, seed) for seed in SEEDS), strict=True)
        ours = [ordinal_stress(run.result.conf, delta) ** 0.5 for run in runs]
        theirs = [ordinal_stress(conf, delta) ** 0.5 for conf in maps]
        best, seconds = min(ours + theirs), mean(run.seconds for run in runs)
        rows.append(
            {
                "table": name,
                "objects": runs[0].result.nobj,
                "lowest Stress-1": f"{best:.5f}",
                "our worst": f"{max(ours) / best - 1:+.2%}",
                "its worst": f"{max(theirs) / best - 1:+.2%}",
                "seconds": f"{seconds:.3f}",
                "times as fast": f"{mean(times) / seconds:.1f}",
            }
        )
    return rows


def planted(bench: Bench, sizes: tuple[int, ...] = (40, 200)) -> Rows:
    """The error of the map of --fast --ordinal, and of metaMDS's: median (worst) of five tables"""
    if not in_r.has_package("vegan"):
        return in_r.WITHOUT_R
    rows = []
    for name in STRUCTURES:
        for nobj in sizes:
            errors, above = [], []
            for seed in range(101, 106):
                data = plant(name, nobj, seed)
                ours = bench.run(bench.store(data.delta), *SEARCH).result.conf
                theirs = in_r.metamds(bench, data.delta, seed)[1]
                errors.append([data.error(ours), data.error(theirs)])
                above.append(ordinal_stress(ours, data.delta) / ordinal_stress(theirs, data.delta))
            shown = [f"{median(each):.3f} ({max(each):.3f})" for each in np.transpose(errors)]
            rows.append(
                {
                    "structure": name,
                    "objects": nobj,
                    "our error": shown[0],
                    "its error": shown[1],
                    "our Stress-1 over its, at most": f"{max(above) ** 0.5:.4f}",
                }
            )
    return rows


def middle_sizes(bench: Bench, sizes: tuple[int, ...] = (400, 600, 1000, 2000, 5000)) -> Rows:
    """Stress-1 of --fast above the best of 12 starts: the median and worst of three seeds"""
    kinds: dict[str, tuple[Callable[[int], Floats], list[str]]] = {
        "clusters": (lambda nobj: features.clusters(nobj, 20), ["--metric=euclidean"]),
        "community": (lambda nobj: features.community(nobj, 100), ["--metric=braycurtis"]),
        "tree with hubs": (features.tree_with_hubs, []),
    }
    rows = []
    for nobj in sizes:
        row: dict[str, object] = {"objects": nobj}
        for transform in ["ratio", "ordinal"]:
            above = []
            for make, metric in kinds.values() if transform == "ratio" or nobj <= 2048 else []:
                np.save(path := bench.scratch / "table.npy", make(nobj))
                options = ["--fast", f"--transform={transform}", *metric]
                found = [bench.run(path, *options, f"--seed={k}").result.stress1 for k in SEEDS]
                best = min(*found, bench.run(path, *options, "--starts=12").result.stress1)
                above += [stress / best - 1 for stress in found]
            row[transform] = f"{median(above):.2%} ({max(above):.2%})" if above else ""
        rows.append(row)
    return rows
