"""The scikit-learn estimator."""

import inspect
import subprocess
import sys
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
import sklearn.manifold
from pytest import approx
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import smacofss as ss
from smacofss.sklearn import MDS, smacof
from support import DATA, ROOT, random_delta, random_weights

pytestmark = pytest.mark.project
IRIS = pd.read_csv(DATA / "iris.csv", index_col=0)


@pytest.mark.filterwarnings("ignore:the ordinal fit collapsed", "ignore:the input is a square")
@parametrize_with_checks([MDS(), MDS(metric="precomputed", metric_mds=False)])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_the_estimator_has_scikit_learns_parameters():
    theirs, ours = sklearn.manifold.MDS(init="random").get_params(), MDS().get_params()
    assert theirs.items() <= ours.items()


@pytest.mark.parametrize("metric_mds", [True, False])
@pytest.mark.parametrize("normalized_stress", [True, False, "auto"])
def test_the_estimator_agrees_with_scikit_learn(metric_mds, normalized_stress):
    square = ss.from_data(ss.datasets.ekman())[0]
    settings = {"metric": "precomputed", "init": "classical_mds", "eps": 1e-13, "max_iter": 3000}
    settings |= {"metric_mds": metric_mds, "normalized_stress": normalized_stress}
    ours, theirs = MDS(**settings).fit(square), sklearn.manifold.MDS(**settings).fit(square)
    assert ours.stress_ == approx(theirs.stress_, rel=1e-5)
    np.testing.assert_allclose(pdist(ours.embedding_), pdist(theirs.embedding_), atol=1e-4)


def test_the_estimator_takes_weights_and_missing_pairs():
    delta = random_delta(20, missing=0.2)
    weights = random_weights(delta)
    model = MDS(metric="precomputed", n_init=3, random_state=0).fit(
        squareform(delta), weights=weights
    )
    assert model.stress_ == approx(np.nansum(weights * (pdist(model.embedding_) - delta) ** 2))


def test_the_estimator_places_new_points_in_a_pipeline():
    old, new = np.split(np.random.default_rng(0).random((40, 2)), [30])
    model = MDS(init="classical_mds").fit(old)
    np.testing.assert_allclose(
        cdist(model.transform(new), model.embedding_), cdist(new, old), atol=1e-5
    )
    species = np.repeat([0, 1, 2], 50)
    pipeline = make_pipeline(StandardScaler(), MDS(random_state=0), LogisticRegression())
    assert pipeline.fit(IRIS[::2], species[::2]).score(IRIS[1::2], species[1::2]) > 0.85


# docs/python.md gives the reason for each.
DIFFERENCES = {"test_normalized_stress_auto", "test_future_warning_init_and_metric"}


def test_scikit_learns_own_tests(tmp_path):
    theirs = (files("sklearn.manifold") / "tests/test_mds.py").read_text()
    ours = theirs.replace("from sklearn.manifold import _mds as", "from smacofss import sklearn as")
    assert ours != theirs
    (tmp_path / "test_mds.py").write_text(ours)
    command = [sys.executable, "-m", "pytest", "-rA", "--tb=line", tmp_path]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    failed = {
        line.split("::")[1].split()[0].split("[")[0]
        for line in lines
        if line.startswith(("FAILED", "ERROR"))
    }
    assert failed == DIFFERENCES, "\n".join(lines)
    assert sum(line.startswith("PASSED") for line in lines) >= 24
    assert all(name in (ROOT / "docs/python.md").read_text() for name in DIFFERENCES)


def test_the_function_is_scikit_learns():
    square, start = squareform(random_delta(12)), np.random.default_rng(0).random((12, 2))
    assert (
        inspect.signature(smacof).parameters.keys()
        == inspect.signature(sklearn.manifold.smacof).parameters.keys()
    )
    settings = {"init": start, "eps": 1e-14, "max_iter": 5000, "return_n_iter": True}
    ours, theirs = smacof(square, **settings), sklearn.manifold.smacof(square, **settings)
    assert ours[1] == approx(theirs[1])
    assert pdist(ours[0]) == approx(pdist(theirs[0]), abs=1e-4)


def test_scikit_learns_default_parameters_are_accepted():
    theirs = sklearn.manifold.MDS(random_state=0).get_params()
    ours = MDS(random_state=0).fit_transform(IRIS[::5])
    assert np.array_equal(MDS(**theirs).fit_transform(IRIS[::5]), ours)


def test_weights_starts_and_columns_are_matched_by_label():
    delta, names = random_delta(9), list("abcdefghi")
    square, weights = (
        pd.DataFrame(squareform(x), names, names) for x in (delta, random_weights(delta))
    )
    start = pd.DataFrame(np.random.default_rng(0).random((9, 2)), names)
    plain = MDS(metric="precomputed").fit(
        square.to_numpy(), None, start.to_numpy(), weights.to_numpy()
    )
    model = MDS(metric="precomputed").fit(
        square.iloc[:, ::-1], None, start[::-1], weights.iloc[::-1, ::-1]
    )
    assert np.array_equal(model.embedding_, plain.embedding_)
    new = square[:2] + 0.5
    assert np.array_equal(model.transform(new.iloc[:, ::-1]), plain.transform(new.to_numpy()))
    with pytest.raises(ss.SmacofError, match="X lacks c"):
        model.transform(new.rename(columns={"c": "C"}))


def test_one_less_cosine():
    table = np.random.default_rng(0).random((12, 5))
    table[6:] = 3 * table[:6]
    table /= np.linalg.norm(table, axis=1, keepdims=True)
    delta = 1 - table @ table.T
    assert delta.min() < 0
    model = MDS(metric="precomputed", init="classical_mds").fit(delta)
    assert model.stress_ == approx(MDS(metric="cosine", init="classical_mds").fit(table).stress_)
    assert np.array_equal(model.transform(delta), model.embedding_)


@pytest.mark.parametrize("metric", ["braycurtis", "cosine", "correlation"])
def test_an_empty_sample_is_refused_by_name(metric):
    table = IRIS[::10].copy()
    model = MDS(metric=metric, random_state=0).fit(table)
    table.iloc[3] = 0
    for call in (model.transform, model.fit):
        with pytest.raises(ss.SmacofError, match=table.index[3]):
            call(table)


def test_an_undefined_pair_is_not_taken_as_missing():
    table = pd.DataFrame([[1, 1], [1, 0], [0, 0], [0, 1], [0, 0]], list("abcde"), dtype=bool)
    with pytest.raises(ss.SmacofError, match="undefined for samples c and e"):
        MDS(metric="dice").fit(table)


def test_the_estimator_warns():
    with pytest.warns(ss.SmacofWarning, match="square matrix.*precomputed"):
        MDS(random_state=0).fit(squareform(random_delta(9)))
    with pytest.warns(ConvergenceWarning, match="max_iter"):
        MDS(max_iter=2, random_state=0).fit(IRIS)
    clusters = np.random.default_rng(0).random((20, 6)) + 50 * (np.arange(20) % 2)[:, None]
    with pytest.warns(ss.SmacofWarning, match="collapsed"):
        MDS(metric_mds=False, init="classical_mds", eps=1e-12).fit(clusters)
