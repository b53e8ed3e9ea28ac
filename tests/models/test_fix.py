"""New objects on a held map: --fix and place."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist, squareform

import smacofss as ss
from support import (
    EKMAN,
    fit,
    random_delta,
    refusal,
    run,
    stored,
)

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")


@pytest.mark.parametrize("ndim", [1, 2, 3])
@pytest.mark.parametrize("options", [{}, {"accelerate": False}, {"starts": 3}, {"loss": "sammon"}])
def test_new_objects_land_where_they_belong(ndim, options):
    old, new = np.split(np.random.default_rng(0).normal(size=(47, ndim)), [40])
    result = ss.smacof(pdist(old), ndim)
    delta = cdist(new, old)
    delta[0, ndim + 1 :] = np.nan  # the fewest pairs that fix a place
    placed = ss.place(result, delta, **options)
    assert np.array_equal(placed.conf[:40], result.conf)
    assert placed.ndat == np.isfinite(delta).sum()
    np.testing.assert_allclose(cdist(placed.conf[40:], result.conf), cdist(new, old), atol=1e-4)


def test_fix_from_files_minimises_over_the_new_objects_alone(tmp_path):
    table = pd.read_csv(EKMAN, index_col=0)
    table.iloc[3:, 3:].to_csv(tmp_path / "old.csv")
    run(tmp_path / "old.csv", tmp_path / "map.csv")
    held = np.loadtxt(tmp_path / "map.csv", delimiter=",", skiprows=1)[:, 1:]
    conf = np.array(fit(EKMAN, "--fix", tmp_path / "map.csv", "--eps=1e-15")["conf"])
    assert np.array_equal(conf[3:], held)

    def misfit(new):
        return ((pdist(np.vstack([new.reshape(3, 2), held])) - squareform(table)) ** 2).sum()

    np.testing.assert_allclose(minimize(misfit, conf[:3].ravel()).x, conf[:3].ravel(), atol=1e-5)
    assert "no fitted transformation" in refusal(
        EKMAN, "--fix", tmp_path / "map.csv", "--ordinal", status=2
    )
    assert "every object" in refusal(tmp_path / "old.csv", "--fix", tmp_path / "map.csv")


@pytest.mark.parametrize("scale", ["data", "unit"])
@pytest.mark.parametrize("model", [{"ordinal": True}, {"transform": "spline", "spline_knots": 6}])
def test_new_objects_pass_through_the_fitted_transformation(tmp_path, scale, model):
    old, new = np.split(np.random.default_rng(0).random((130, 2)), [120])
    result = ss.smacof(np.expm1(2 * pdist(old)), **model, scale=scale, accelerate=True, pairs="no")
    delta = np.expm1(2 * cdist(new, old))
    placed = ss.place(result, delta)
    assert ss.procrustes(np.vstack([old, new]), placed.conf).residuals.max() < 0.02
    assert placed.delta.tolist() == sorted(delta.ravel())


def test_a_new_object_with_no_pair_to_the_map(tmp_path):
    delta = squareform(random_delta(6))
    delta[4:, :4] = delta[:4, 4:] = np.nan
    np.save(tmp_path / "x.npy", np.random.default_rng(0).random((4, 2)))
    assert "not connected" in refusal(stored(tmp_path, delta), "--fix", tmp_path / "x.npy")


@pytest.mark.parametrize("ndim", [1, 2])
@pytest.mark.parametrize("seed", range(12))
def test_a_new_object_gets_the_best_of_all_places(ndim, seed):
    random = np.random.default_rng(seed)
    held, delta = random.normal(size=(7, ndim)), random.uniform(0.3, 2.5, 7)
    square = np.full((8, 8), np.nan)
    square[7, :7] = square[:7, 7] = delta
    grid = np.stack(np.meshgrid(*[np.linspace(-5, 5, 301)] * ndim), axis=-1).reshape(-1, ndim)
    least = ((1 - cdist(grid, held) / delta) ** 2).mean(axis=1).min()
    assert ss.smacof(square, fix=held, weight_power=-2).stress <= least + 1e-9


@pytest.mark.parametrize("ndim", [1, 2, 3])
def test_one_held_object_is_enough_to_fit(ndim):
    points = np.random.default_rng(0).normal(size=(9, ndim))
    result = ss.smacof(pdist(points), ndim, fix=points[:1], accelerate=True)
    assert result.conf[0] == approx(points[0])
    assert result.stress == approx(
        1 - pdist(result.conf) @ pdist(points) / sum(pdist(points) ** 2), abs=1e-5
    )
    assert ndim == 1 or result.stress < 1e-8


def with_one_typo(count, typo, seed):
    """A held map, new points, and their noisy dissimilarities, of which the first is mistyped."""
    random = np.random.default_rng(seed)
    held, new = np.split(random.normal(size=(20 + count, 2)), [20])
    delta = np.abs(cdist(new, held) + 0.01 * random.normal(size=(count, 20)))
    delta[0, 0] = typo * (delta[0, 0] + 1)
    return held, new, delta


@pytest.mark.parametrize("loss", ["huber", "tukey"])
@pytest.mark.parametrize("count", [1, 2, 15])
@pytest.mark.parametrize("typo", [0, 2, 10, 1e4, 1e30])
def test_a_robust_loss_places_an_object_with_a_typo(loss, count, typo):
    for seed in range(3):
        held, new, delta = with_one_typo(count, typo, seed)
        square = np.full((20 + count, 20 + count), np.nan)
        square[20:, :20], square[:20, 20:] = delta, delta.T
        result = ss.smacof(square, fix=held, loss=loss, accelerate=seed > 0, starts=1 + seed // 2)
        assert np.array_equal(result.conf[:20], held)
        assert np.abs(result.conf[20:] - new).max() < 0.03
        assert (result.outlier_iind[0], result.outlier_jind[0]) == (20, 0)
        assert result.loss_scale < 0.1
        assert not result.warnings


@pytest.mark.parametrize("loss", ["huber", "tukey"])
def test_place_keeps_the_loss_and_its_scale(loss):
    held, _, delta = with_one_typo(1, 10, 0)
    noise = 0.01 * np.random.default_rng(1).normal(size=190)
    result = ss.smacof(np.abs(pdist(held) + noise), loss=loss)
    placed, c = ss.place(result, delta, eps=1e-15), result.loss_scale

    def cost(point):
        e = np.abs(cdist([point], result.conf)[0] - delta[0])
        if loss == "huber":
            return np.where(e < c, e**2, 2 * c * e - c**2).sum() / c**2
        return (1 - np.maximum(0, 1 - (e / c) ** 2) ** 3).sum()

    start = ss.place(result, np.r_[np.nan, delta[0, 1:]], loss="stress").conf[20]
    assert placed.loss_scale == approx(c)
    assert placed.conf[20] == approx(minimize(cost, start).x, abs=1e-5)
