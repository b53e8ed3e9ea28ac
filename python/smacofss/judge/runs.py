"""Many small jobs on all cores, with a progress bar."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from ..engine import ADVICE, SmacofError, default_threads, is_watched, warn
from ..fit import run_fit
from ..result import Result

Outcome = TypeVar("Outcome")
BAR_WIDTH = 30


def cores() -> int:
    """The engine's default threads, which heed the environment and a cgroup's quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, default_threads() or sys.maxsize)


def run_each(
    name: str,
    job: Callable[[int, np.random.Generator], Outcome],
    count: int,
    seed: int,
    workers: int | None,
    progress: bool | None,
) -> list[Outcome]:
    """Each job has a random stream of its own, so the number of workers changes nothing."""
    if count < 1:
        raise SmacofError(f"{name} needs at least one run", 2)
    shown = is_watched() if progress is None else progress
    outcomes = []
    pool = ThreadPoolExecutor(workers or cores())  # the work is in the engine's processes
    try:
        for outcome in pool.map(job, range(count), np.random.default_rng(seed).spawn(count)):
            outcomes.append(outcome)
            if shown:
                bar = "#" * (BAR_WIDTH * len(outcomes) // count)
                line = f"\r{name} [{bar:<{BAR_WIDTH}}] {len(outcomes)}/{count}"
                print(line, end="\n" * (len(outcomes) == count), file=sys.stderr, flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return outcomes


def first_fit(data: Any, options: dict[str, Any], seed: int) -> Result:
    """The fit that is being judged."""
    return run_fit(data, {"accelerate": True, "seed": seed, **options})


def settled_fit(data: Any, options: dict[str, Any], seed: int) -> Result:
    """A fit for refits to start from. Takes `fast` out of `options`.

    They are exact, so a fast map is first finished exactly: its own last moves are not theirs.
    """
    if not options.pop("fast", None):
        return first_fit(data, options, seed)
    start = refit(data, {**options, "fast": True}, seed)
    return first_fit(data, {**options, "xinit": start}, seed)


def refit(data: Any, options: dict[str, Any], seed: int, start: Any = None) -> Result:
    """One of many fits. With a `start`, the search that found it is not repeated."""
    search = {} if start is None else {"xinit": start, "init": None, "starts": 1}
    lean = {"threads": 1, "ranks": None, "pairs": "no", "verbose": False, "certify": False}
    lean |= {"checkpoint": None, "stats": None}  # the fits would share one file
    result = run_fit(
        data, {"accelerate": True, "seed": seed, **options, **search, **lean}, silent=True
    )
    if result.stop == "interrupted":
        result.warnings.append("the fit was stopped before converging; raise time_limit")
    return result


def _kind(warning: str) -> str:
    return re.sub(r"\d+", "", warning)


def pass_on(warnings: Sequence[list[str]], fits: str, said: Sequence[str] = ()) -> None:
    """Raise each kind of warning of many fits once, unless it is advice or was `said` already."""
    kinds: dict[str, list[str]] = {}
    for texts in warnings:
        for kind, text in {_kind(text): text for text in texts if not ADVICE.match(text)}.items():
            kinds.setdefault(kind, []).append(text)
    for kind, texts in kinds.items():
        if kind not in map(_kind, said):
            warn(f"in {len(texts)} of {len(warnings)} {fits}: {texts[0]}")
