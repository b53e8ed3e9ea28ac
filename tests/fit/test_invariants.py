"""What a result claims must be true, over the product of the options, on small and degenerate data.

SMACOFSS_CASES asks for more seeds than the few that every run tries.
"""

import os
from dataclasses import dataclass, replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist, squareform

import smacofss as ss

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
SEEDS = range(int(os.environ.get("SMACOFSS_CASES", 60)))

GENERIC = {
    "noisy": lambda r, n: pdist(r.normal(size=(n, 3))) * r.uniform(0.8, 1.2, n * (n - 1) // 2),
    "noise": lambda r, n: r.uniform(0.1, 1, n * (n - 1) // 2),
    "skewed": lambda r, n: np.expm1(pdist(r.normal(size=(n, 3)))),
    "tenths": lambda r, n: pdist(r.integers(0, 30, (n, 5)) / 10, "cityblock") + 0.1,
}
DEGENERATE = {
    "equal": lambda r, n: np.ones(n * (n - 1) // 2),
    "levels": lambda r, n: r.integers(1, 4, n * (n - 1) // 2).astype(float),
    "line": lambda r, n: pdist(np.arange(n)[:, None]) ** r.choice([0.5, 1, 2]),
    "ring": lambda r, n: np.minimum(steps := pdist(np.arange(n)[:, None]), n - steps),
    "cube": lambda r, n: pdist(np.arange(n)[:, None] >> np.arange(5) & 1, "cityblock"),
    "twins": lambda r, n: pdist(r.normal(size=(n, 3))[np.arange(n) // 2]) + 0.5,
    "copies": lambda r, n: pdist(r.normal(size=(n, 3))[np.arange(n) // 2]),
}
MODELS = [
    {},
    {},
    {"loss": "sammon"},
    {"loss": "elastic"},
    {"transform": "interval"},
    {"transform": "spline", "spline_knots": 4, "spline_degree": 3},
    {"ordinal": True},
    {"ordinal": True, "ties": "secondary"},
    {"ordinal": True, "ties": "tertiary"},
    {"ordinal": True, "loss": "sammon"},
    {"ordinal": True, "loss": "elastic", "ties": "secondary"},
]
UNSEEDED = ["torgerson", "guttman", "elegant", "full"]


@dataclass
class Case:
    delta: np.ndarray
    weights: np.ndarray | None
    held: np.ndarray | None  # the coordinates of the first objects
    options: dict

    def fit(self, **changes):
        options = {"itmax": 20000, "pairs": "yes", **self.options, **changes}
        return ss.smacof(self.delta, weights=self.weights, fix=self.held, **options)


def draw(seed, kinds=GENERIC | DEGENERATE, models=MODELS, starts=None):
    random = np.random.default_rng(seed)

    def pick(choices):
        return choices[random.integers(len(choices))]

    nobj, ndim = int(random.integers(5, 17)), pick([1, 2, 2, 3])
    delta = kinds[pick(list(kinds))](random, nobj)
    options = {"ndim": ndim, "accelerate": pick([False, True]), **pick(models)}
    if "loss" in options:
        delta[delta == 0] = np.nan
    i, j = np.triu_indices(nobj, 1)
    delta[(random.random(delta.size) < pick([0, 0, 0.2])) & (j - i > ndim + 1)] = np.nan
    weights = pick([None, None, random.uniform(0.2, 3, delta.size), random.lognormal(0, 2, i.size)])
    held = None
    if starts is None and options.keys() <= {"ndim", "accelerate", "loss"} and pick([0, 0, 1]):
        held = random.normal(size=(random.integers(2, nobj - 1), ndim)).round(pick([0, 9]))
    elif starts is None and pick([0, 0, 0, 1]):
        options["xinit"] = np.vstack([random.integers(2, size=(nobj - 1, ndim)), [2] * ndim])
    else:
        options["init"] = pick(starts or [*UNSEEDED, "random", "anneal", "pivot"])
    return Case(delta, weights, held, options)


def loss_of(result, conf, dhat):
    distance = np.linalg.norm(conf[result.iind] - conf[result.jind], axis=1)
    power = {"stress": 0, "sammon": 1, "elastic": 2}[result.settings["loss"]]
    weight = result.weightmat / dhat**power
    return weight @ (dhat - distance) ** 2 / (weight @ dhat**2)


def monotone_stress(result):
    """The least stress that any monotone disparities give the map, with primary ties."""
    order = np.lexsort((result.confdist, result.delta))
    distance, weight = result.confdist[order], result.weightmat[order]
    fitted = isotonic_regression(distance, weights=weight).x
    fitted *= np.sqrt(weight @ result.dhat[order] ** 2 / (weight @ fitted**2))
    return weight @ (fitted - distance) ** 2 / (weight @ fitted**2)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_stress_reported_is_that_of_the_map(seed):
    result = draw(seed).fit()
    assert result.stress == approx(loss_of(result, result.conf, result.dhat), abs=1e-9)
    if result.ordinal and result.ties == "primary" and result.settings["loss"] == "stress":
        assert result.stress == approx(monotone_stress(result), abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_converged_map_is_not_improved_by_a_shake(seed):
    case = draw(seed)
    result = case.fit()
    noise = np.random.default_rng(seed).normal(size=result.conf.shape)
    shaken = result.conf + 1e-4 * result.conf.std() * noise
    if case.held is None:
        again = case.fit(xinit=replace(result, conf=shaken), init=None, accelerate=True).stress
    else:  # SciPy does the refit, since --fix takes no start
        from scipy.optimize import minimize

        def loss(new):
            conf = np.vstack([case.held, new.reshape(-1, result.ndim)])
            return loss_of(result, conf, result.dhat)

        again = minimize(loss, shaken[len(case.held) :].ravel(), method="L-BFGS-B").fun
    assert result.stop != "converged" or again > result.stress - 1e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_a_result_as_a_start_goes_on_without_a_rise(seed):
    case = draw(seed, starts=UNSEEDED)
    result = case.fit(itmax=30)
    again = case.fit(xinit=result, init=None, itmax=1)
    assert again.stress <= result.stress + 1e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_a_global_minimum_is_never_beaten(seed):
    case = draw(seed, models=MODELS[:4], starts=UNSEEDED)
    nobj = len(squareform(case.delta, checks=False))
    light = 10.0 ** -np.random.default_rng(seed).choice([0, 0, 0, 8, 22], nobj)
    light[:3] = 1
    case.weights = pdist(light[:, None], lambda a, b: min(a[0], b[0]))
    result = case.fit(certify=True, ndim=min(nobj - 1, 1 + seed % 6))
    best = case.fit(ndim=nobj - 1, init="random", accelerate=True, eps=1e-13)
    assert result.certificate == "unproven" or result.stress <= best.stress + 1.01e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_order_and_units_change_nothing(seed):
    case = draw(seed, GENERIC, starts=UNSEEDED[:3])
    random, options = np.random.default_rng(seed), {"itmax": 15, "eps": 0}
    order = random.permutation(len(squareform(case.delta, checks=False)))

    def changed(values):
        unit = 10 ** random.uniform(-30, 30)
        return None if values is None else unit * squareform(values, checks=False)[order][:, order]

    other = replace(case, delta=changed(case.delta), weights=changed(case.weights))
    assert other.fit(**options).stress == approx(case.fit(**options).stress, abs=1e-6)
