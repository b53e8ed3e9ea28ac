"""Interval and spline fits against R and SciPy, and going on from their disparities."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline
from scipy.optimize import nnls

import smacofss as ss
from support import (
    ANSWERS,
    DATA,
    KERNELS,
    ROOT,
    answer,
    fit,
    random_delta,
    random_weights,
    recomputed_stress,
    rows,
    run,
)

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
CONVERGED = ["--eps=1e-13", "--itmax=100000"]


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    "row", rows(ROOT / "tests/data/models.csv"), ids=lambda row: row["options"]
)
def test_references(row, kernel):
    result = fit(
        DATA / f"{row['dataset']}.csv", *row["options"].split(), *CONVERGED, "--kernel", kernel
    )
    assert result["stress"] == approx(float(row["stress"]), abs=1e-8)


@pytest.mark.parametrize(("degree", "knots"), [(1, 0), (2, 2), (3, 7), (5, 20)])
@pytest.mark.parametrize(("nobj", "levels"), [(40, 4), (300, None)])
def test_splines_are_scipys_best(degree, knots, nobj, levels):
    delta = random_delta(nobj, levels=levels, missing=0.1)
    result = ss.smacof(
        delta,
        weights=random_weights(delta),
        transform="spline",
        spline_degree=degree,
        spline_knots=knots,
        itmax=3,
    )
    distinct, root = np.unique(result.delta), np.sqrt(result.weightmat)
    inner = np.quantile(distinct, np.arange(1, knots + 1) / (knots + 1), method="weibull")
    if levels and knots > 2:  # knots coincide, and any monotone function of four levels is allowed
        assert (np.diff(result.dhat) > -1e-9).all()
        assert result.stress == approx(recomputed_stress(result))
        return
    all_knots = [distinct[0]] * (degree + 1) + list(inner) + [distinct[-1]] * (degree + 1)
    basis = BSpline.design_matrix(result.delta, all_knots, degree).toarray()[:, ::-1].cumsum(axis=1)
    best = basis @ nnls(basis * root[:, None], result.confdist * root)[0]
    best *= np.linalg.norm(root * result.delta) / np.linalg.norm(root * best)
    np.testing.assert_allclose(result.dhat, best, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("levels", [2, 3, 4, 6])
@pytest.mark.parametrize(("degree", "knots"), [(1, 9), (2, 5), (3, 3), (5, 50)])
def test_splines_on_few_levels_are_the_best(levels, degree, knots):
    delta = np.random.default_rng(levels).integers(1, levels + 1, 66).astype(float)
    result = ss.smacof(delta, transform="spline", spline_degree=degree, spline_knots=knots)
    inner = np.quantile(np.unique(delta), np.arange(1, knots + 1) / (knots + 1), method="weibull")
    inner = [knot for knot in np.unique(inner) if 1 < knot < levels]
    ends = [1.0] * (degree + 1), [levels] * (degree + 1)
    basis = BSpline.design_matrix(result.delta, [*ends[0], *inner, *ends[1]], degree).toarray()
    misfit = nnls(basis[:, ::-1].cumsum(axis=1), result.confdist)[1]
    assert result.stress == approx(misfit**2 / (result.confdist @ result.confdist), abs=1e-7)


@pytest.mark.parametrize("name", ["r.dat", "r.json", "r.bin"])
def test_a_transformed_result_goes_on_from_its_disparities(tmp_path, name):
    run(ANSWERS / "curved.csv", tmp_path / name, "--ordinal")
    again = answer(f"curved.csv --ordinal --itmax 1 --xinit {tmp_path / name}")
    assert again["stress"] <= ss.read_result(tmp_path / name).stress
    bare = ss.smacof(ANSWERS / "curved.csv", ordinal=True, itmax=1, xinit=again["conf"])
    assert bare.stress == approx(0.289, abs=1e-3)  # the paper's first step
