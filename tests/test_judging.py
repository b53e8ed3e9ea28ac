"""Judging a map."""

import numpy as np
import pandas as pd
import pytest
import scipy.spatial
from matplotlib.figure import Figure
from pytest import approx
from scipy.spatial.distance import pdist
from sklearn.linear_model import LinearRegression

import smacofss as ss
from support import DATA, EKMAN

pytestmark = pytest.mark.project
IRIS = pd.read_csv(DATA / "iris.csv", index_col=0)


def drawn(outcome):
    figure = Figure()
    ax = outcome.plot(figure.subplots())
    figure.draw_without_rendering()
    return ax


def test_scree(capsys):
    scree = ss.scree(EKMAN, progress=True)
    assert scree.stress[1] == approx(0.0172132, abs=1e-7)
    assert (np.diff(scree.stress) < 0).all()
    assert drawn(scree).lines[0].get_ydata() == approx(np.sqrt(scree.stress))
    assert "6/6" in capsys.readouterr().err


def test_procrustes_is_scipys_and_matches_labels():
    first, second = ss.smacof(EKMAN), ss.smacof(EKMAN, ordinal=True)
    backwards = pd.DataFrame(3 * second.conf[:, ::-1] + 1, second.labels)[::-1]
    alignment = ss.procrustes(first, backwards)
    _, expected, disparity = scipy.spatial.procrustes(first.conf, second.conf)
    assert alignment.disparity == approx(disparity)
    np.testing.assert_allclose(alignment.aligned / np.linalg.norm(first.conf), expected, atol=1e-12)
    assert len(drawn(alignment).lines) == 14


def test_permutations_tell_structure_from_noise():
    test = ss.permutation_test(EKMAN, 19, workers=1)
    assert test.pvalue == 1 / 20
    assert np.array_equal(test.null, ss.permutation_test(EKMAN, 19, workers=3).null)
    assert ss.permutation_test(np.random.default_rng(1).random(91), 39).pvalue > 0.05
    assert sum(bar.get_height() for bar in drawn(test).patches) == 19


def test_the_jackknife_is_a_fit_without_each_object():
    jackknife, square = ss.jackknife(EKMAN), ss.from_data(ss.datasets.ekman())[0]
    rest = np.delete(np.arange(14), 5)
    expected = ss.smacof(square[np.ix_(rest, rest)]).conf
    assert scipy.spatial.procrustes(expected, jackknife.maps[5, rest])[2] < 1e-7
    assert 0.99 < jackknife.stability < 1
    assert ss.jackknife(pdist(np.random.default_rng(0).random((9, 2)))).movement.max() < 1e-6
    assert len(drawn(jackknife).collections[-1].get_segments()) == 14 * 13


def test_bootstrap_ellipses_hold_their_share_and_shrink_with_more_features():
    random = np.random.default_rng(0)
    table = random.normal(size=(15, 2)) @ random.normal(size=(2, 400)) + random.normal(
        size=(15, 400)
    )
    few, many = ss.bootstrap(table[:, :25], 30), ss.bootstrap(table, 60)
    relative = [b.ellipses()[:, 0].mean() / b.result.conf.std() for b in (few, many)]
    assert 2.5 < relative[0] / relative[1] < 6  # about the root of 16
    ax = drawn(many)
    inside = [
        patch.contains_points(ax.transData.transform(many.maps[:, k]))
        for k, patch in enumerate(ax.patches)
    ]
    assert 0.9 < np.mean(inside) < 0.99


def test_variables_are_regressions_on_the_map():
    result = ss.smacof(IRIS, metric="euclidean")
    variables = IRIS.assign(noise=np.random.default_rng(0).random(150))
    fitted = ss.fit_variables(result, variables[::-1], 99)
    for k, name in enumerate(variables):
        model = LinearRegression().fit(result.conf, variables[name])
        assert fitted.r2[k] == approx(model.score(result.conf, variables[name]))
        assert fitted.directions[k] == approx(model.coef_ / np.linalg.norm(model.coef_))
    assert fitted.pvalues[0] == 0.01
    assert fitted.pvalues[-1] > 0.05
    assert sum(text.arrow_patch is not None for text in drawn(fitted).texts) >= 5
