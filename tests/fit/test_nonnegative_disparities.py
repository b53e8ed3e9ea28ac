"""The note that an interval or spline fit held its disparities at 0 or above."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support import DATA, ROOT, fit, random_delta, random_weights, stored

INTERVAL = ROOT / "tests/data/answers/interval.csv"
POINTS = np.random.default_rng(0).normal(size=(20, 2))


def notes(result):
    return [text for text in result["warnings"] if "held at 0" in text]


def test_the_note_names_the_program_that_differs():
    result = fit(INTERVAL, "--transform=interval")
    assert result["stress1"] == approx(0.2436, abs=1e-4)  # R's smacof has 0.2272
    assert min(result["dhat"]) == 0
    (note,) = notes(result)
    assert "R's smacof" in note


def test_it_is_given_when_a_free_line_fits_better(tmp_path):
    noted = []
    for seed, power in enumerate(np.linspace(0.3, 2, 12)):
        delta = random_delta(15, seed, missing=0.1) ** power
        data = stored(tmp_path, delta, random_weights(delta))
        result = fit(data, "--transform=interval", "--weighted")
        x, d, w = (np.array(result[name]) for name in ("delta", "confdist", "weightmat"))
        free = w @ (d - np.polyval(np.polyfit(x, d, 1, w=np.sqrt(w)), x)) ** 2 / (w @ d**2)
        noted.append(bool(notes(result)))
        assert noted[-1] == (free < 0.99 * result["stress"])
    assert 0 < sum(noted) < 12


def test_a_perfect_fit_that_touches_zero_gets_none(tmp_path):
    data = stored(tmp_path, pdist(POINTS[[0, *range(20)]]))
    assert not notes(fit(data, "--transform=interval"))


def test_splines_and_further_models_get_it(tmp_path):
    assert notes(fit(DATA / "iris.csv", "--metric=euclidean", "--transform=spline"))
    assert notes(fit(INTERVAL, "--model=sphere", "--transform=interval"))
    for power, expected in [(1, 0), (0.3, 1)]:
        delta = pdist(POINTS) * np.random.default_rng(1).uniform(0.97, 1.03, 190)
        np.save(tmp_path / "judges.npy", [squareform(delta), squareform(delta**power)])
        result = fit(tmp_path / "judges.npy", "--model=indscal", "--transform=interval")
        assert len(notes(result)) == expected


@pytest.mark.project
def test_it_is_advice_that_refits_do_not_repeat():
    (result,) = ss.scree(INTERVAL, [2], transform="interval").results
    assert any("held at 0" in text for text in result.warnings)
