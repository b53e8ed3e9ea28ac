"""One exact fit on several MPI ranks of this machine."""

import numpy as np

import features
import smacofss as ss
from measure import Bench, Run
from passes import Rows
from smacofss._engine.mpi import launch, program

ITERATIONS = {"numerical": 100, "ordinal": 20}
LEAST_SPEEDUP, MOST_MEMORY = 1.7, 0.35
MPIRUN = ["mpirun", "--oversubscribe"]  # which binds a rank of one thread to its core
WITHOUT_MPI: Rows = [{"skipped": "it needs mpirun, and smacofss-mpi from `make mpi`"}]


def _seconds(run: Run) -> dict[str, float]:
    return {"whole run": run.seconds, "fit": run.stats["seconds"]["fit"]}


def _row(model: str, ranks: int, run: Run, alone: Run) -> dict[str, str | int]:
    """Zero ranks stand for the plain program."""
    row: dict[str, str | int] = {
        "analysis": model,
        "objects": run.result.nobj,
        "iterations": run.result.niter,
        "ranks": ranks or "no MPI",
    }
    for part, seconds in _seconds(run).items():
        row[f"{part}, s"] = f"{seconds:.2f}"
        row[f"{part}, times as fast"] = f"{_seconds(alone)[part] / seconds:.2f}"
    share = run.stats["peak_bytes"] / alone.stats["peak_bytes"]
    targets = {
        2: (f"whole run {LEAST_SPEEDUP} times", alone.seconds / run.seconds >= LEAST_SPEEDUP),
        4: (f"peak {MOST_MEMORY:.0%}", share <= MOST_MEMORY),
    }
    target, met = targets.get(ranks, ("", False))
    return row | {
        "largest peak, MB": f"{run.stats['peak_bytes'] / 1e6:.0f}",
        "of one rank's": f"{share:.1%}",
        "bytes an iteration": run.stats["iteration_bytes"] if ranks else "",
        "messages an iteration": run.stats["iteration_messages"] if ranks else "",
        "target": target and f"{target}: {'met' if met else 'missed'}",
    }


def mpi(bench: Bench, nobj: int = 12_000, repeats: int = 3) -> Rows:
    """Ranks of one thread beside one rank alone, on 40 features; all results are the same bytes"""
    try:
        commands = {n: [*launch(n, MPIRUN), str(program(ss.executable()))] for n in (1, 2, 4)}
    except FileNotFoundError:
        return WITHOUT_MPI
    commands = {0: [str(ss.executable())], **commands}
    np.save(path := bench.scratch / "table.npy", features.clusters(nobj, 40))
    rows: Rows = []
    for model, count in ITERATIONS.items():
        options = ["--metric=euclidean", "--eps=0", f"--itmax={count}"]
        options += ["--ordinal"] * (model == "ordinal")
        runs: dict[int, list[Run]] = {ranks: [] for ranks in commands}
        expected = None
        for ranks in [*commands] * repeats:  # in turns, so that a slow spell hits all alike
            runs[ranks].append(bench.run_with(commands[ranks], path, *options, "--threads=1"))
            written = bench.output.read_bytes()
            expected = expected or written
            if written != expected:
                raise RuntimeError(f"the {model} result of {ranks} ranks differs from smacofss's")
        best = {ranks: min(each, key=lambda run: run.seconds) for ranks, each in runs.items()}
        rows += [_row(model, ranks, run, best[1]) for ranks, run in best.items()]
    return rows
