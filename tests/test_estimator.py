"""The scikit-learn estimator."""

import numpy as np
import pandas as pd
import pytest
import sklearn.manifold
from pytest import approx
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import smacofss as ss
from smacofss.sklearn import MDS
from support import DATA, random_delta, random_weights

pytestmark = pytest.mark.project
IRIS = pd.read_csv(DATA / "iris.csv", index_col=0)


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
