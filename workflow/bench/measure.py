"""Timing the program and its peers."""

import json
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist

import smacofss as ss
from problems import Floats

THREADS = 2
Value = TypeVar("Value")


def timed(work: Callable[[], Value]) -> tuple[float, Value]:
    began = time.perf_counter()
    value = work()
    return time.perf_counter() - began, value


def fastest(work: Callable[[], Any], repeats: int = 5) -> float:
    return min(timed(work)[0] for _ in range(repeats))


def stress_of(conf: Floats, delta: Floats) -> float:
    """The one formula for every program: numerical stress at the map's best scale."""
    distance = pdist(conf)
    return float(1 - (distance @ delta) ** 2 / (distance @ distance) / (delta @ delta))


def ordinal_stress(conf: Floats, delta: Floats) -> float:
    """With primary ties, at the map's best scale."""
    distance = pdist(conf)
    distance = distance[np.lexsort((distance, delta))]
    dhat = isotonic_regression(distance).x
    return float(1 - (dhat @ dhat) / (distance @ distance))


@dataclass
class Run:
    seconds: float  # the whole process
    stats: dict[str, Any]
    result: ss.Result


class Bench:
    """Runs the program on files in a scratch folder."""

    def __init__(self, scratch: Path, outdir: Path) -> None:
        self.scratch, self.outdir = scratch, outdir
        self.output = scratch / "result.bin"

    def store(self, delta: Any, name: str = "data", weights: Any = None) -> Path:
        path = self.scratch / f"{name}.bin"
        ss.write_data(ss.make_data(delta, weights), path, binary=True)
        return path

    def run(self, path: Path, *options: str, program: str | None = None) -> Run:
        start = [program or str(ss.executable())]
        return self.run_with(start, path, *options, f"--threads={THREADS}")

    def run_with(self, start: list[str], path: Path, *options: str) -> Run:
        """`start` is the program, after any launcher."""
        stats = self.scratch / "stats.json"
        command = [*start, str(path), str(self.output), "--pairs=no", *options, f"--stats={stats}"]
        seconds, _ = timed(lambda: subprocess.run(command, check=True, stderr=subprocess.DEVNULL))
        return Run(seconds, json.loads(stats.read_text()), ss.read_result(self.output))

    def best(self, path: Path, *options: str, repeats: int = 5) -> Run:
        return min((self.run(path, *options) for _ in range(repeats)), key=lambda run: run.seconds)

    def iteration(self, path: Path, *options: str, count: int = 100) -> float:
        """Seconds: the difference between two run lengths, which leaves the set-up out."""
        short, long = (self.best(path, *options, "--eps=0", f"--itmax={n}") for n in (3, 3 + count))
        return (long.seconds - short.seconds) / (long.result.niter - short.result.niter)


def reading_time(delta: Floats) -> float:
    """Seconds to merely stream the dissimilarities through both cores."""
    seconds = fastest(lambda: np.dot(delta, delta), 30)
    time.sleep(0.3)  # until BLAS's threads stop spinning
    return seconds
