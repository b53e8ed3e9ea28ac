"""Ties that rounding has split are joined or warned of; real differences stay."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

import smacofss as ss
from support import answer, random_delta, warned

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")


def test_ties_that_rounding_has_split():
    hellinger = answer("hellinger_gradient.csv --metric euclidean --ordinal --accelerate")
    assert hellinger["stress1"] < 1e-4
    assert hellinger["delta"].count(hellinger["delta"][-1]) == 62
    assert answer("tenths.csv --metric cityblock --ordinal")["stress1"] == approx(0.0831, abs=5e-5)


@pytest.mark.parametrize(
    "model", [{"ordinal": True}, {"ties": 2, "ordinal": True}, {"transform": "spline"}]
)
@pytest.mark.parametrize(
    "written",
    [
        lambda table: {"data": table / 10, "metric": "cityblock"},
        lambda table: {"data": table[:, ::-1] / 7 + 5e6, "metric": "cityblock"},
        lambda table: {"data": (table / 10).astype(np.float32), "metric": "cityblock"},
        lambda table: {"data": np.float32(table / 10 + 7), "metric": "cityblock"},
        lambda table: {"data": np.float32(table / 10 + 37), "metric": "cityblock"},
        lambda table: {"data": pdist(table / 10 + 273.15, "cityblock")},
        lambda table: {"data": np.abs((f := np.float32(table / 10))[:, None] - f).sum(axis=2)},
    ],
)
def test_a_table_in_other_units_has_the_same_ties(model, written):
    table = np.random.default_rng(0).integers(0, 9, (25, 4)).astype(float)
    whole = ss.smacof(pdist(table, "cityblock"), **model, itmax=40)
    result = ss.smacof(**written(table), **model, itmax=40)
    assert result.stress == approx(whole.stress, abs=1e-6)
    assert len(set(result.delta)) == len(set(whole.delta))


@pytest.mark.parametrize("metric", ["cityblock", "euclidean"])
@pytest.mark.parametrize(
    "written",
    [
        lambda table, metric: {"data": pdist(np.float32(table / 10 + 5), metric)},
        lambda table, metric: {"data": pdist(table / 10 + 1e7, metric)},
    ],
)
def test_ties_that_coarse_rounding_has_split_are_warned_of(metric, written):
    table = np.random.default_rng(0).integers(0, 9, (25, 4)).astype(float)
    model = {"ordinal": True, "itmax": 40}
    whole = ss.smacof(table, metric=metric, **model)
    assert "nearly tied" in warned(ss.smacof(**written(table, metric), **model))
    cured = ss.smacof(**written(table, metric), **model, tie_tolerance=1e-4)
    assert cured.stress == approx(whole.stress, abs=1e-6)
    assert "nearly tied" not in warned(whole) + warned(cured)


def test_small_real_differences_are_an_order():
    ranks = np.argsort(np.argsort(random_delta(30)))
    for delta in (1 + 1e-12 * ranks, ranks // 9 + 1 + 1e-8 * ranks, 0.7**ranks):
        assert len(set(ss.smacof(delta, ordinal=True, itmax=0).delta)) == ranks.size
    split = answer("tenths.csv --metric cityblock --ordinal --tie-tolerance 0")
    assert split["stress1"] > 0.1
