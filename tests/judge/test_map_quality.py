"""Judging a map."""

import numpy as np
import pandas as pd
import pytest
import scipy.spatial
from matplotlib.figure import Figure
from pytest import approx
from scipy.spatial.distance import pdist, squareform
from sklearn.linear_model import LinearRegression

import smacofss as ss
from smacofss.judge import runs
from smacofss.judge.shuffling import weights_after_shuffle
from support import DATA, EKMAN, random_delta, random_weights, stored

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


def objectwise(random, combine=np.multiply):
    sizes = np.exp(1.5 * random.normal(size=12))
    return squareform(combine.outer(sizes, sizes), checks=False)


NOISE_OPTIONS = {
    "squares": lambda delta, _: {"weights": delta**2},
    "noisy squares": lambda delta, random: {"weights": delta**2 * random.lognormal(size=66)},
    "objects": lambda _, random: {"weights": objectwise(random)},
    "lesser object": lambda _, random: {"weights": objectwise(random, np.minimum)},
    "objects and squares": lambda delta, random: {"weights": delta**2 * objectwise(random)},
}


@pytest.mark.parametrize("kind", NOISE_OPTIONS)
def test_the_p_values_of_noise_are_uniform(kind):
    """With four shuffles a p-value is uniform on five values, with mean 0.6 and variance 0.08."""
    random, pvalues = np.random.default_rng(0), []
    for seed in range(50):
        delta = random.uniform(0.05, 1, 66)
        options = NOISE_OPTIONS[kind](delta, random)
        pvalues.append(ss.permutation_test(delta, 4, seed=seed, **options).pvalue)
    assert np.mean(pvalues) == approx(0.6, abs=3 * np.sqrt(0.08 / 50))
    assert np.var(pvalues) == approx(0.08, abs=0.035)


def test_weights_are_shuffled_alike_however_they_are_given(tmp_path):
    delta = random_delta(12, missing=0.1)
    weights = np.nan_to_num(delta**2)
    np.savetxt(tmp_path / "weights.txt", squareform(weights))
    expected = ss.permutation_test(delta, 5, weight_power=2).null
    for data, options in [
        (delta, {"weights": weights}),
        (delta, {"weights": tmp_path / "weights.txt"}),
        (stored(tmp_path, delta), {"weights": tmp_path / "weights.txt"}),
        (stored(tmp_path, delta, weights, "weighted.bin"), {"weighted": True}),
    ]:
        assert ss.permutation_test(data, 5, **options).null == approx(expected)


def test_a_power_of_delta_moves_and_the_objects_factors_stay():
    random, delta = np.random.default_rng(0), random_delta(12, missing=0.3)
    present = ~np.isnan(delta)
    i, j = (ends[present] for ends in ss.make_data(delta).stored_objects())
    delta, factors, order = delta[present], objectwise(random)[present], random.permutation(len(i))
    for power in (0, -1, 2):
        shuffled = weights_after_shuffle(delta, factors * delta**power, i, j)(order)
        assert shuffled == approx(factors * delta[order] ** power)


def test_a_good_start_does_not_favour_the_data():
    noise = np.random.default_rng(0).random(66)
    best = ss.smacof(noise, 1, starts=200)
    plain, started = (ss.permutation_test(noise, 19, ndim=1, xinit=x) for x in (None, best))
    assert started.stress == approx(best.stress)
    assert started.stress < plain.stress
    assert started.pvalue == plain.pvalue


def test_pairs_between_held_objects_are_not_shuffled():
    square = squareform(random_delta(12))
    held, other = ss.smacof(square[:8, :8]), square.copy()
    other[:8, :8] *= 100
    nulls = [ss.permutation_test(delta, 5, fix=held).null for delta in (square, other)]
    assert nulls[0] == approx(nulls[1])


def test_the_jackknife_takes_weights_from_a_file(tmp_path):
    delta = random_delta(9)
    np.savetxt(tmp_path / "weights.txt", squareform(random_weights(delta)))
    expected = ss.jackknife(delta, weights=random_weights(delta)).movement
    assert ss.jackknife(delta, weights=tmp_path / "weights.txt").movement == approx(expected)


def test_the_warnings_of_refits_are_raised():
    with pytest.warns(ss.SmacofWarning, match="with ndim 2, 3: stopped at itmax"):
        ss.scree(EKMAN, [2, 3], itmax=2)
    with pytest.warns(ss.SmacofWarning, match="of 14 refits: stopped at itmax"):
        ss.jackknife(EKMAN, xinit=ss.smacof(EKMAN, eps=1e-14), itmax=2)
    points = np.random.default_rng(0).random((15, 6)) + 50 * (np.arange(15) % 2)[:, None]
    with pytest.warns(ss.SmacofWarning, match="with ndim 2: the ordinal fit collapsed"):
        ss.scree(pdist(points), [2], ordinal=True)


def test_workers_heed_the_engines_default_threads(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert runs.cores() == 1
