"""Many small jobs on all cores, with a progress bar."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any, TypeVar

import numpy as np

from .._engine.process import ADVICE, default_threads, is_interactive
from .._engine.progress import this_thread
from ..errors import SmacofError, warn
from ..fit import run_fit
from ..models import NOT_SQUARE, model_of, refusal, suited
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
    shown = is_interactive() if progress is None else progress
    outcomes = []
    halt, workers = Event(), workers or cores()
    # The engine lets other threads run. One worker is this thread, which saves the handing over.
    pool = ThreadPoolExecutor(workers, initializer=setattr, initargs=(this_thread, "halt", halt))
    each = map if workers == 1 else pool.map
    try:
        for outcome in each(job, range(count), np.random.default_rng(seed).spawn(count)):
            outcomes.append(outcome)
            if shown:
                bar = "#" * (BAR_WIDTH * len(outcomes) // count)
                line = f"\r{name} [{bar:<{BAR_WIDTH}}] {len(outcomes)}/{count}"
                print(line, end="\n" * (len(outcomes) == count), file=sys.stderr, flush=True)
    finally:
        halt.set()
        pool.shutdown(cancel_futures=True)
    return outcomes


def needs_one_matrix(function: str, options: dict[str, Any]) -> None:
    if (model := model_of(options)) in NOT_SQUARE:
        raise refusal(function, model, "it resamples one matrix of dissimilarities")


def _supported(data: Any, options: dict[str, Any], **ours: Any) -> dict[str, Any]:
    """The options in `ours` that suit the model, which `options` or the data's settings choose."""
    return suited(model_of({**getattr(data, "settings", {}), **options}), ours)


def first_fit(data: Any, options: dict[str, Any], seed: int) -> Result:
    """The fit that is being judged."""
    return run_fit(data, _supported(data, options, accelerate=True, seed=seed) | options)


def fit_for_refits(data: Any, options: dict[str, Any], seed: int) -> Result:
    """A fit for refits to start from.

    Refits are exact, so a fast map is first iterated exactly, or those steps would count as moves.
    `options` get its `loss_scale`, or each refit would choose a robust loss of its own.
    """
    fast = options.get("fast")
    result = (refit if fast else first_fit)(data, options, seed)
    options["loss_scale"] = result.loss_scale
    if not fast:
        return result
    exact = {"fast": None} | _supported(data, options, xinit=result, starts=1)
    return first_fit(data, options | exact, seed)


def refit(data: Any, options: dict[str, Any], seed: int, start: Any = None) -> Result:
    """One of many fits. With a `start`, the search that found it is not repeated."""
    search = {} if start is None else _supported(data, options, xinit=start, init=None, starts=1)
    overrides = {"threads": 1, "ranks": None, "pairs": "no", "verbose": False, "certify": False}
    overrides |= {"checkpoint": None, "stats": None}  # the fits would share one file
    usual = _supported(data, options, accelerate=True, seed=seed)
    result = run_fit(data, usual | options | search | overrides, silent=True)
    if result.stop == "interrupted" and result.warning_codes is not None:
        result.warning_codes.append("interrupted")
        result.warnings.append("the fit was stopped before converging; raise time_limit")
    return result


def best_refit(data: Any, options: dict[str, Any], seed: int, start: Result) -> Result:
    """The better of a fit from `start` and a search afresh.

    From `start` alone a refit stays in its local minimum, though these data may prefer another.
    A search alone may miss the minimum of `start`, and then shows moves that the data did not make.
    """
    exact = options | {"fast": None}
    near = refit(data, exact, seed, start)
    if near.model_name == "classical":  # it has no start
        return near
    afresh = refit(data, options | {"xinit": None}, seed)
    if options.get("fast"):
        afresh = refit(data, exact, seed, afresh)
    return afresh if afresh.stress < near.stress else near


def warn_once_each(warnings: Sequence[list[tuple[str, str]]], fits: str, whole: Result) -> None:
    """Raise each code among many fits' warnings once, unless it is advice or `whole` had it."""
    texts: dict[str, list[str]] = {}
    for of_one_fit in warnings:
        for code, text in dict(of_one_fit).items():
            texts.setdefault(code, []).append(text)
    for code, alike in texts.items():
        if code not in ADVICE and code not in dict(whole.coded_warnings()):
            warn(f"in {len(alike)} of {len(warnings)} {fits}: {alike[0]}", code)
