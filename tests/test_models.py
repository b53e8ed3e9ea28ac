"""Transformations, losses, the certificate, and new objects on a held map."""

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from pytest import approx
from scipy.interpolate import BSpline
from scipy.optimize import isotonic_regression, minimize, nnls
from scipy.spatial.distance import cdist, pdist, squareform

import smacofss as ss
from support import (
    DATA,
    EKMAN,
    KERNELS,
    ROOT,
    UNFINISHED,
    fit,
    random_delta,
    random_weights,
    recomputed_stress,
    refusal,
    refused,
    rows,
    run,
    stored,
)

pytestmark = pytest.mark.filterwarnings(UNFINISHED)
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


@pytest.mark.parametrize("loss", ["sammon", "elastic"])
@pytest.mark.parametrize("ordinal", [False, True])
@pytest.mark.parametrize("nobj", [25, 420])
def test_losses_are_recomputed_from_the_result(loss, ordinal, nobj):
    delta = random_delta(nobj, missing=0.2)
    weights = random_weights(delta)
    result = ss.smacof(delta, weights=weights, loss=loss, ordinal=ordinal, itmax=8, accelerate=True)
    w, d, dhat = result.weightmat, result.confdist, result.dhat
    np.testing.assert_allclose(w, ss.make_data(delta, weights).weights)
    assert w @ dhat**2 == approx(w @ result.delta**2)
    if loss == "sammon":
        assert result.stress == approx(w @ ((dhat - d) ** 2 / dhat) / (w @ dhat))
        best = np.sqrt(isotonic_regression(d**2, weights=w).x)
        best *= dhat.sum() / best.sum()
    else:
        assert result.stress == approx(w @ (1 - d / dhat) ** 2 / w.sum())
        best = -1 / isotonic_regression(-1 / d, weights=w * d**2).x
    np.testing.assert_allclose(dhat, best if ordinal else result.delta, rtol=1e-8)


@pytest.mark.parametrize(
    "options",
    [
        "--loss=sammon --transform=interval",
        "--loss=elastic --ordinal --ties=3",
        "--certify --ordinal",
        "--fix=x --certify",
        "--fix=x --init=random",
        "--fix=x --scale=unit",
    ],
)
def test_combinations_without_meaning(options):
    assert options.split()[0].split("=")[0] in refusal(EKMAN, *options.split(), status=2)


def test_a_loss_that_divides_by_zero(tmp_path):
    assert "a and b is zero" in refused(tmp_path, "a,b,0\na,c,1\nb,c,1\n", "--loss=sammon")


def test_certificates_for_ekman():
    cubed = ss.smacof(ss.datasets.ekman().stored_delta ** 3, certify=True)
    assert (cubed.certificate, cubed.stress) == ("global", approx(0.0110248119, abs=1e-9))
    plain = ss.smacof(EKMAN, certify=True)
    assert (plain.certificate, plain.eigenvalue) == ("unproven", approx(1.2618, abs=1e-4))
    assert "proves nothing" in run(EKMAN, "--certify").stderr
    assert (
        ss.smacof(ss.datasets.ekman().stored_delta ** 3, certify=True, itmax=1).certificate
        == "unproven"
    )


@pytest.mark.parametrize(("nobj", "missing"), [(30, 0.2), (250, 0), (450, 0.96)])
def test_the_certificates_eigenvalue_is_scipys(nobj, missing):
    delta = random_delta(nobj, missing=missing)
    weights = random_weights(delta) * ~np.isnan(delta)
    result = ss.smacof(delta, weights=weights, certify=True, accelerate=True, eps=1e-15, itmax=5000)
    pull = weights * np.nan_to_num(delta) / pdist(result.conf)
    b, v = (np.diag(m.sum(axis=0)) - m for m in map(squareform, (pull, weights)))
    assert result.eigenvalue == approx(scipy.linalg.eigvalsh(b, v + 1)[-1], rel=1e-4)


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


@pytest.mark.parametrize("name", ["r.dat", "r.json", "r.bin"])
def test_the_optional_fields_survive_every_format(tmp_path, name):
    for options, fields in [
        (["--certify", "--starts=3"], ["eigenvalue", "certificate", "start_stress", "nbest"]),
        (["--ordinal"], ["curve_delta", "curve_dhat"]),
    ]:
        run(EKMAN, tmp_path / name, *options)
        result, expected = ss.read_result(tmp_path / name), fit(EKMAN, *options)
        for field in fields:
            assert np.array_equal(getattr(result, field), expected[field])
