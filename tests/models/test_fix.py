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
