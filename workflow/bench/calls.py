"""Small fits from Python, where the cost of a call counts."""

import itertools
import os
import warnings
from functools import partial
from typing import Any
from unittest import mock

from scipy.spatial.distance import squareform
from threadpoolctl import threadpool_limits

import numpy_smacof
import smacofss as ss
from measure import Bench, fastest

WEIGHT_POWERS = {"ekman": 2, "morse": -1}


def _conf(square: Any, options: dict[str, Any]) -> Any:
    return ss.smacof(square, **options).conf


def one_call(bench: Bench) -> list[dict[str, Any]]:
    """ss.smacof(matrix).conf on the paper's 16 analyses, in microseconds"""
    rows = []
    kinds = (None, "primary", "secondary", "tertiary")
    for name, weighted, ties in itertools.product(WEIGHT_POWERS, (False, True), kinds):
        square, power = ss.from_data(getattr(ss.datasets, name)())[0], WEIGHT_POWERS[name]
        options: dict[str, Any] = {"itmax": 10000} | ({"weight_power": power} if weighted else {})
        options |= {"ordinal": True, "ties": ties} if ties else {}
        delta = squareform(square.round(11))  # NumPy takes only equal values as ties
        weight = delta**power if weighted else None
        with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
            ours = fastest(partial(_conf, square, options), 100)
            numpy = fastest(partial(numpy_smacof.smacof, delta, weight, ties=ties, itmax=10000))
            model = ss.smacof(square, **options).model
        rows.append(
            {
                "analysis": f"{name.title()}, {model}",
                "smacofss": f"{1e6 * ours:.0f}",
                "NumPy": f"{1e6 * numpy:.0f}",
                "ratio": f"{numpy / ours:.1f}",
                "target": 15 if name == "ekman" and not ties else 20,
            }
        )
    return rows


def resampling(bench: Bench) -> list[dict[str, Any]]:
    """Resampling Morse on one core, in seconds, through the library and with a process a fit"""
    morse, rows = ss.datasets.morse(), []
    for name, work in (
        ("999 permutations", partial(ss.permutation_test, morse, 999, workers=1, progress=False)),
        ("jackknife", partial(ss.jackknife, morse, workers=1, progress=False)),
    ):
        with warnings.catch_warnings(action="ignore"):
            ours = fastest(work, 3)
            with mock.patch.dict(os.environ, SMACOFSS_EXECUTABLE=str(ss.executable())):
                apart = fastest(work, 3)
        times = {"library": f"{ours:.3f}", "processes": f"{apart:.3f}"}
        rows.append({"work": name, **times, "ratio": f"{apart / ours:.1f}"})
    return rows
