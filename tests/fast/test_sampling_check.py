"""What a sample of pairs would miss: --fast warns of it, or finishes with exact passes."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist, squareform

from support import fit, stored

POINTS = np.random.default_rng(0).normal(size=(5200, 3)) * [3, 2, 1]
ORDINAL = POINTS[:2100]


def fast(folder, delta, *options, weights=None):
    return fit(stored(folder, delta, weights), "--fast", "--itmax=2", *options)


def test_one_huge_dissimilarity_counts(tmp_path):
    delta = pdist(POINTS)
    delta[12345] = 99999
    result = fast(tmp_path, delta)
    distance = pdist(result["conf"])
    stress = 1 - (delta @ distance) ** 2 / (delta @ delta) / (distance @ distance)
    assert (result["stress"], result["stress_error"]) == (approx(stress), 0)
    assert "all_pairs" in result["warning_codes"]


def test_one_heavy_pair_counts(tmp_path):
    delta = pdist(ORDINAL)
    weights = np.ones_like(delta)
    weights[12345] = 1e7
    assert fast(tmp_path, delta, "--ordinal", "--weighted", weights=weights)["stress_error"] == 0


def test_a_far_object_is_sampled_and_pointed_out(tmp_path):
    points = POINTS.copy()
    points[5] += 1e7
    result = fit(stored(tmp_path, pdist(points)), "--fast")
    assert result["stress_error"] > 0
    (warning,) = result["warnings"]
    assert " 6 " in warning
    assert "stress hardly sees" in warning


def test_halves_that_hang_on_one_object(tmp_path):
    matrix = squareform(pdist(ORDINAL))
    matrix[:1000, 1001:] = np.nan
    result = fast(tmp_path, squareform(matrix, checks=False), "--ordinal")
    assert any("only through 1001" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("strangers", "words"), [([7, 2099], "place them: 8, 2100."), (slice(None), "are tied")]
)
def test_strangers(tmp_path, strangers, words):
    matrix = np.minimum(squareform(pdist(ORDINAL)), 6)
    matrix[strangers] = matrix[:, strangers] = 6
    result = fast(tmp_path, squareform(matrix, checks=False), "--ordinal")
    assert result["stress_error"] > 0
    assert any(words in warning for warning in result["warnings"])


@pytest.mark.parametrize("gap", [1e-3, 1e-6])
def test_near_duplicates_under_a_negative_power(tmp_path, gap):
    points = POINTS.copy()
    points[-200:] = points[:200] + gap
    np.save(tmp_path / "points.npy", points)
    result = fit(tmp_path / "points.npy", "--metric=euclidean", "--fast", "--weight-power=-2")
    ratio = pdist(result["conf"]) / pdist(points)
    assert np.mean((1 - ratio) ** 2) == approx(result["stress"], abs=4 * result["stress_error"])
