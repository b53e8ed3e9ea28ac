"""New objects on a classical scaling."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist, squareform

import smacofss as ss
from smacofss.sklearn import ClassicalMDS
from support import fit, run, stored
from support.planted import saved

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
CLASSICAL = "--model=classical"
ROWS = np.random.default_rng(0).random((36, 6))
ALL = squareform(pdist(ROWS, "braycurtis"))
OLD, NEW = ALL[:30, :30], ALL[30:, :30]


def gower(conf, new=NEW, old=OLD):
    centring = np.eye(len(old)) - 1 / len(old)
    diagonal = np.diag(centring @ old**2 @ centring) / -2
    return (diagonal - new**2) @ conf / (2 * (conf**2).sum(axis=0))


def only_new_pairs():
    delta = ALL.copy()
    delta[:30, :30] = np.nan
    return delta


@pytest.mark.parametrize("ndim", [1, 2, 5])
@pytest.mark.parametrize("unit", [1, 1e-100, 1e100])
def test_place_follows_the_formula(ndim, unit):
    result = ss.smacof(unit * OLD, ndim, model="classical", pairs="no")
    assert_allclose(result.mean_squares, unit**2 * (OLD**2).mean(axis=0))
    placed = ss.place(result, unit * NEW)
    assert np.array_equal(placed.conf[:30], result.conf)
    assert_allclose(placed.conf[30:] / unit, gower(result.conf / unit), atol=1e-12)
    assert np.array_equal(placed.explained, result.explained)
    assert (placed.stop, placed.warnings) == ("converged", [])
    # The objects that were added are no part of the scaling.
    again = ss.place(placed, unit * ALL[:30])
    assert_allclose(again.conf[36:] / unit, result.conf / unit, atol=1e-7)


@pytest.mark.parametrize("form", ["map.dat", "map.bin", "map.json", "map.csv"])
@pytest.mark.parametrize("whole", [True, False])
def test_the_mean_squares_come_from_the_result_or_the_input(tmp_path, form, whole):
    run(stored(tmp_path, OLD), tmp_path / form, CLASSICAL, "--pairs=no")
    data = stored(tmp_path, ALL if whole else only_new_pairs())
    result = fit(data, CLASSICAL, "--fix", tmp_path / form)
    held, new = np.split(result["conf"], [30])
    known = whole or form != "map.csv"
    assert result["warning_codes"] == ([] if known else ["approximate_places"])
    assert_allclose(new, gower(held, old=OLD if known else cdist(held, held)), atol=1e-12)


def test_an_older_result_gives_them_by_its_pairs(tmp_path):
    older = fit(stored(tmp_path, OLD), CLASSICAL)
    del older["mean_squares"]
    (tmp_path / "map.json").write_text(json.dumps(older))
    expected = gower(np.array(older["conf"]))
    result = fit(stored(tmp_path, only_new_pairs()), CLASSICAL, "--fix", tmp_path / "map.json")
    assert_allclose(result["conf"][30:], expected, atol=1e-12)
    assert_allclose(ss.place(ss.read_result(tmp_path / "map.json"), NEW).conf[30:], expected)
    bare = replace(ss.smacof(OLD, model="classical", pairs="no"), mean_squares=None)
    assert ss.place(bare, NEW).warning_codes == ["approximate_places"]


@pytest.mark.parametrize("form", ["map.bin", "map.csv"])
def test_from_a_table_of_features(tmp_path, form):
    run(saved(tmp_path, ROWS[:34]), tmp_path / form, CLASSICAL, "--metric=braycurtis")
    result = fit(saved(tmp_path, ROWS), CLASSICAL, "--metric=braycurtis", "--fix", tmp_path / form)
    held, new = np.split(result["conf"], [34])
    assert_allclose(new, gower(held, ALL[34:, :34], ALL[:34, :34]), atol=1e-12)


def test_place_measures_features():
    result = ss.smacof(ROWS[:30], model="classical", metric="braycurtis")
    assert_allclose(ss.place(result, ROWS[30:], features=ROWS[:30]).conf[30:], gower(result.conf))


def test_moved_coordinates_take_the_new_objects_along():
    conf, turn = ss.smacof(OLD, model="classical").conf, np.array([[0.6, 0.8], [-0.8, 0.6]])
    placed = ss.smacof(ALL, model="classical", fix=conf @ turn + 5)
    assert_allclose(placed.conf[30:], gower(conf) @ turn + 5)


def test_missing_pairs_are_warned_of():
    names = [f"s{k}" for k in range(36)]
    delta = pd.DataFrame(cdist(ROWS[:, :2], ROWS[:, :2]), names, names)
    result = ss.smacof(delta.iloc[:30, :30], model="classical")
    placed = ss.smacof(delta.iloc[10:, 10:], model="classical", fix=result)
    assert placed.warning_codes == ["approximate_places"]
    assert_allclose(pdist(placed.conf), pdist(ROWS[10:, :2]), atol=1e-7)
    with pytest.raises(ss.SmacofError, match="has pairs with 2 of its objects"):
        ss.place(result, {"s0": 1, "s1": 1})
    with pytest.raises(ss.SmacofError, match="it is transformed"):
        ss.smacof(ALL, model="classical", fix=ss.smacof(OLD, ordinal=True))


@pytest.mark.parametrize("metric", ["braycurtis", "precomputed", "seuclidean"])
def test_the_estimator_transforms(metric):
    old, new = (OLD, NEW) if metric == "precomputed" else (ROWS[:30], ROWS[30:])
    model = ClassicalMDS(3, metric=metric).fit(old)
    assert_allclose(model.transform(old), model.embedding_, atol=1e-6)
    if metric != "seuclidean":
        assert_allclose(model.transform(new), gower(model.embedding_))
