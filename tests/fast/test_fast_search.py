"""The search of --fast on tables of ordinary size: its map, and what it says of its starts."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

import smacofss as ss
from structures import STRUCTURES, plant
from support import EKMAN, ROOT, fit, random_delta, random_weights, run, stored

SITES = [ROOT / "tests/data/answers/sites22.csv", "--metric=braycurtis", "--ordinal"]
LOWEST = 0.089514  # its Stress-1; every start that fits the dissimilarities first ends at 0.096672
LONE = "only one of"


@pytest.mark.parametrize("seed", range(5))
def test_an_ordinal_minimum_that_no_numerical_map_leads_to(seed):
    result = fit(*SITES, "--fast", f"--seed={seed}")
    assert result["stress1"] == approx(LOWEST, abs=1e-6)
    assert (result["nbest"] >= 5, result["warnings"]) == (True, [])
    assert min(result["start_stress"]) == approx(result["stress"], rel=1e-9)


def test_annealed_starts_do_not_all_share_one_basin():
    result = fit(*SITES, "--init=anneal", "--accelerate", "--starts=21")
    assert result["stress1"] == approx(LOWEST, abs=1e-6)
    assert result["nbest"] <= 11


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--ordinal",
        "--ordinal --ties=secondary",
        "--ordinal --ndim=3",
        "--ordinal --ndim=1",
        "--ordinal --weighted",
        "--ordinal --loss=sammon",
        "--transform=interval",
        "--transform=spline",
    ],
)
def test_it_is_as_low_as_many_random_starts(tmp_path, options):
    delta = pdist(np.random.default_rng(3).normal(size=(24, 8))).round(1)
    delta[::17] = np.nan
    arguments = [stored(tmp_path, delta, random_weights(delta)), *options.split()]
    many = fit(*arguments, "--starts=100", "--accelerate", "--eps=1e-7")
    assert np.median(many["start_stress"]) > 1.01 * many["stress"]  # there are minima to avoid
    assert fit(*arguments, "--fast")["stress1"] < 1.001 * many["stress1"]


@pytest.mark.filterwarnings(f"ignore:{LONE}")
@pytest.mark.parametrize("name", STRUCTURES)
def test_planted_structure_is_recovered(name):
    most = {"sparse presence": 0.15, "tree": 0.15}.get(name, 0.04)
    for seed in range(2):
        data = plant(name, 70, seed)
        assert data.error(ss.smacof(data.delta, ordinal=True, fast=True).conf) < most


def test_starts_are_a_least_number_and_never_do_harm():
    usual, few, many = (fit(*SITES, "--fast", f"--starts={count}") for count in (1, 3, 150))
    assert few["start_stress"] == usual["start_stress"]
    assert many["nstarts"] == len(many["start_stress"]) == 150
    assert many["stress"] <= usual["stress"] + 1e-9


def test_starts_that_the_data_lead_count_as_one():
    # All reach the perfect fit. Every other start is from landmarks.
    delta = pdist(np.random.default_rng(0).random((410, 2)))
    result = ss.smacof(delta, fast=True, starts=16)
    agreeing = result.start_stress < 1e-7
    assert agreeing[::2].all()
    assert result.nbest == 1 + agreeing[1::2].sum()


def test_it_goes_on_while_few_agree_and_warns_of_a_lone_best(tmp_path):
    noise = stored(tmp_path, np.random.default_rng(0).random(90 * 89 // 2), name="noise.bin")
    easy = fit(stored(tmp_path, random_delta(90)), "--fast", "--ordinal")
    hard = fit(noise, "--fast", "--transform=interval")
    near = np.array(hard["start_stress"]) < 1.002 * hard["stress"]
    assert hard["nstarts"] > 1.5 * easy["nstarts"]
    assert (near.sum(), hard["nbest"]) == (1, 1)
    assert [LONE in str(result["warnings"]) for result in (easy, hard)] == [False, True]


def test_no_lone_best_is_claimed_of_starts_that_were_not_fitted():
    assert LONE not in str(fit(*SITES, "--fast", "--itmax=0")["warnings"])


def test_the_summary_counts_the_starts(tmp_path):
    said = run(EKMAN, tmp_path / "out", "--fast").stderr
    result = ss.read_result(tmp_path / "out")
    assert f"Starts: {result.nbest} of {result.nstarts} reached the best stress indep" in said


@pytest.mark.project
@pytest.mark.parametrize("options", ["--ordinal", "--ndim=1 --starts=9"])
def test_threads_and_stops_change_no_byte(tmp_path, options):
    arguments = [stored(tmp_path, random_delta(60, levels=5)), "--fast", *options.split()]
    stopping = [tmp_path / "out.bin", "--checkpoint", tmp_path / "saved", "--time-limit=0"]
    for stops in itertools.count():
        if not run(*arguments, *stopping, f"--threads={1 + stops % 3}", status=None).returncode:
            break
    assert stops > 3
    assert stopping[0].read_bytes() == run(*arguments, "--output-format=binary").stdout


@pytest.mark.large
def test_sampled_starts(tmp_path):
    np.save(table := tmp_path / "table.npy", np.random.default_rng(0).normal(size=(2100, 5)))
    arguments = [table, "--metric=euclidean", "--fast", "--ordinal", "--output-format=binary"]
    run(*arguments, whole := tmp_path / "whole.bin", "--starts=3")
    stopping = [tmp_path / "out.bin", "--checkpoint", tmp_path / "saved", "--time-limit=0"]
    while run(*arguments, "--starts=3", *stopping, status=None).returncode == 75:
        pass
    assert stopping[0].read_bytes() == whole.read_bytes()
    result, one = ss.read_result(whole), np.array(fit(*arguments[:-1])["conf"])
    assert len(set(result.start_stress)) == result.nstarts == 3
    assert result.stress == result.start_stress.min()
    assert np.array_equal(one, result.conf) == (result.start_stress.argmin() == 0)
