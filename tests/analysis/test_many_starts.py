"""Acceleration, several starts, and the annealed and pivot starts."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import KDTree, procrustes
from scipy.spatial.distance import pdist
from sklearn.datasets import load_digits

import smacofss as ss
from support import (
    DATA,
    GRUIJTER,
    MORSE,
    UNFINISHED,
    fit,
    paper_options,
    random_delta,
    random_weights,
    recomputed_stress,
    rows,
    run,
    stored,
)

pytestmark = pytest.mark.filterwarnings(UNFINISHED)


def passes_of(tmp_path, *arguments):
    result = fit(*arguments, "--stats", tmp_path / "stats")
    return result["stress"], json.loads((tmp_path / "stats").read_text())["passes"]


def test_acceleration_needs_a_quarter_of_the_passes_and_ends_no_higher(tmp_path):
    ratios = []
    for row in rows(DATA / "paper.csv"):
        plain = passes_of(tmp_path, *paper_options(row))
        quick = passes_of(tmp_path, *paper_options(row), "--accelerate")
        assert quick[0] <= plain[0] + 1e-7
        ratios.append(quick[1] / plain[1])
    assert np.exp(np.log(ratios).mean()) < 0.25


@pytest.mark.parametrize(
    "model", ["--loss=elastic", "--ordinal", "--ordinal --ties=3", "--transform=spline", "--ndim=1"]
)
def test_accelerated_stress_never_rises(model):
    log = run(
        MORSE, *model.split(), "--init=random", "--accelerate", "--verbose", "--digits=17"
    ).stderr
    stresses = [
        float(line.split()[-1]) for line in log.splitlines() if line.startswith("iteration")
    ]
    assert len(stresses) > 2
    assert stresses == sorted(stresses, reverse=True)


def test_itmax_suggests_acceleration():
    assert "--accelerate" in fit(MORSE, "--itmax=3")["warnings"][0]


def test_many_starts_find_the_best_known_minima():
    result = ss.smacof(GRUIJTER, starts=100)
    assert result.stress == approx(0.0444297, abs=1e-7)
    assert result.start_stress[0] == approx(0.0446034, abs=1e-7)  # Torgerson's
    assert result.nstarts == 100
    assert result.nbest == np.count_nonzero(result.start_stress < 0.04443) > 1
    assert ss.smacof(np.ones(45), starts=100).stress == approx(0.109880, abs=1e-6)


@pytest.mark.parametrize("nobj", [30, 400])
@pytest.mark.parametrize(
    "options",
    [
        "--starts=5 --ordinal",
        "--init=anneal --weighted",
        "--init=pivot --starts=2",
        "--transform=spline",
        "--ordinal --loss=sammon",
    ],
)
def test_the_same_bytes_on_any_number_of_threads(tmp_path, nobj, options):
    delta = random_delta(nobj, levels=900, missing=0.1)
    path = stored(tmp_path, delta, random_weights(delta))
    arguments = [path, *options.split(), "--accelerate", "--itmax=12", "--output-format=binary"]
    assert run(*arguments, "--threads=1").stdout == run(*arguments, "--threads=3").stdout


def test_annealing_escapes_the_minimum_that_traps_torgerson():
    delta = pdist(load_digits().data[:800])
    trapped = ss.smacof(delta, accelerate=True).stress
    annealed = [
        ss.smacof(delta, init="anneal", accelerate=True, seed=seed).stress for seed in range(3)
    ]
    assert np.median(annealed) < trapped - 1e-4
    assert len(set(annealed)) > 1


@pytest.mark.parametrize(("missing", "ordinal"), [(0, True), (0.3, False), (0.9, False)])
def test_annealing_recovers_an_exact_map(missing, ordinal):
    points = np.random.default_rng(0).random((150, 2))
    delta = pdist(points) + 0 * random_delta(150, missing=missing)
    result = ss.smacof(delta, init="anneal", accelerate=True, weight_power=-1, ordinal=ordinal)
    assert procrustes(points, result.conf)[2] < 1e-4


@pytest.mark.parametrize("init", ["anneal", "pivot"])
@pytest.mark.parametrize(
    ("delta", "ndim"), [([2], 1), ([3, 4, 5], 2), ([0, 1, 1], 1), ([1] * 6, 3)]
)
def test_the_smallest_problems(init, delta, ndim):
    assert ss.smacof(np.array(delta), ndim, init=init, accelerate=True).stress < 1e-8


def test_sparse_neighbours_come_back_from_the_pivot_start():
    points = np.random.default_rng(0).random((5000, 2))
    i, j = KDTree(points).query_pairs(0.04, output_type="ndarray").T
    data = ss.from_pairs(i, j, np.linalg.norm(points[i] - points[j], axis=1))
    result = ss.smacof(data, init="pivot", weight_power=-1, accelerate=True, itmax=50)
    assert result.stress == approx(recomputed_stress(result), abs=1e-12)
    assert procrustes(points, result.conf)[2] < 1e-5
    assert "--init pivot" in ss.smacof(data, itmax=0).warnings[0]


@pytest.mark.parametrize("noise", [0.2, 1e-2, 1e-7])
def test_the_stress_that_guides_a_large_fit_is_the_true_one(tmp_path, noise):
    random = np.random.default_rng(0)
    delta = pdist(random.random((400, 2))) * random.uniform(1 - noise, 1 + noise, 79800)
    path = stored(tmp_path, delta)
    log = run(path, "--verbose", "--digits=30", "--itmax=2", "--eps=0").stderr.splitlines()
    guiding = [float(line.split()[-1]) for line in log if line.startswith("iteration")][-1]
    result = ss.smacof(path, itmax=2, eps=0, pairs="yes")
    assert guiding == approx(recomputed_stress(result), rel=1e-7, abs=0)
    assert ss.smacof(path, eps=0).stop == "converged"
