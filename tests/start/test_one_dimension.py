"""One dimension: the exact line, and the moves of single objects in the annealed search."""

from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from support import EKMAN, MORSE, fit, random_delta, random_weights, refusal, run, stored

EXACT, ANNEAL = ("--ndim=1", "--init=exact"), ("--ndim=1", "--init=anneal")
BEST_MORSE = 0.2303107


def stress_of_orders(delta, places):
    """The least stress that each row of places allows."""
    t = (np.sign(places[:, :, None] - places[:, None, :]) * squareform(delta)).sum(2)
    return 1 - (t**2).sum(1) / places.shape[1] / (delta @ delta)


def rough_delta(nobj, seed):
    """Far from any line; every other seed has many ties."""
    values = np.random.default_rng(seed).uniform(0, 5, nobj * (nobj - 1) // 2)
    return np.ceil(values) if seed % 2 else values


@pytest.mark.parametrize("nobj", range(2, 9))
def test_the_exact_line_is_the_best_of_all_orders(tmp_path, nobj):
    delta = rough_delta(nobj, nobj)
    least = stress_of_orders(delta, np.array(list(permutations(range(nobj))))).min()
    result = fit(stored(tmp_path, delta), *EXACT)
    assert result["stress"] == pytest.approx(least, abs=1e-12)
    assert ((delta - pdist(result["conf"])) ** 2).sum() / (delta @ delta) == pytest.approx(least)
    assert result["certificate"] == "global"


def test_a_transformed_fit_goes_on_from_the_exact_line_uncertified():
    ratio, ordinal = fit(EKMAN, *EXACT), fit(EKMAN, *EXACT, "--ordinal")
    assert ordinal["init"] == ratio["init"]
    assert ordinal["stress"] < ratio["stress"]
    assert "certificate" not in ordinal


def test_what_the_exact_line_cannot_do_is_refused(tmp_path):
    assert "--ndim 1" in refusal(EKMAN, "--init=exact", status=2)
    assert "weights" in refusal(EKMAN, *EXACT, "--weight-power=1", status=2)
    assert "certificate" not in fit(EKMAN, *EXACT, "--loss=sammon")
    assert "--init anneal" in refusal(stored(tmp_path, random_delta(21)), *EXACT)
    assert "missing pairs" in refusal(stored(tmp_path, random_delta(9, missing=0.2)), *EXACT)


@pytest.mark.parametrize("nobj", range(13, 21))
def test_annealing_finds_the_exact_line(tmp_path, nobj):
    path = stored(tmp_path, rough_delta(nobj, nobj))
    assert fit(path, *ANNEAL)["stress"] == pytest.approx(fit(path, *EXACT)["stress"], abs=1e-12)


def test_morse_reaches_its_best_known_line():
    for options in ["--fast"], *(["--init=anneal", f"--seed={seed}"] for seed in range(5)):
        assert fit(MORSE, "--ndim=1", *options)["stress"] == pytest.approx(BEST_MORSE, abs=5e-8)


@pytest.mark.parametrize("missing", [0, 0.3, 0.85])
def test_with_weights_no_object_has_a_better_spot(tmp_path, missing):
    delta = random_delta(40, missing=missing)
    weights = random_weights(delta)
    x = np.ravel(fit(stored(tmp_path, delta, weights), *ANNEAL, "--weighted")["conf"])
    spots = np.linspace(2 * x.min(), 2 * x.max(), 500)
    for i, (row, w) in enumerate(zip(squareform(delta), squareform(weights), strict=True)):
        stress = np.nansum(w * (row - abs(np.append(spots, x[i])[:, None] - x)) ** 2, axis=1)
        assert stress[-1] <= stress.min() * (1 + 1e-4)


@pytest.mark.parametrize("weights", [[], ["--weight-power=-1"]])
def test_moves_give_the_same_bytes_on_any_threads(tmp_path, weights):
    job = (stored(tmp_path, random_delta(530)), *ANNEAL, "--pairs=no", "--itmax=3", *weights)
    assert fit(*job, "--threads=1") == fit(*job, "--threads=3")


@pytest.mark.parametrize("job", [(EKMAN, *EXACT, "--ordinal"), (MORSE, *ANNEAL, "--starts=3")])
def test_a_checkpoint_resumes_to_the_same_bytes(tmp_path, job):
    job = (*job, "--output-format=json")
    run(*job, tmp_path / "whole")
    resumed = (*job, tmp_path / "resumed", f"--checkpoint={tmp_path / 'saved'}")
    assert run(*resumed, "--time-limit=0", status=None).returncode
    assert "Resumed" in run(*resumed).stderr
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()
