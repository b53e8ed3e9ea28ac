"""Each further model finds the structure that its data were made from."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist, squareform

import criteria
from support import SAMPLES, fit, refusal, run

TIGHT = ["--eps=1e-15", "--itmax=5000", "--accelerate"]


def saved(folder, values, name="data.npy"):
    np.save(folder / name, values)
    return folder / name


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def spoiled(values, share, seed=1):
    return np.where(np.random.default_rng(seed).random(values.shape) < share, np.nan, values)


def stack_of(points, weights, missing=0.0):
    deltas = [spoiled(pdist(points @ c), missing, k) for k, c in enumerate(weights)]
    return np.array([squareform(delta, checks=False) for delta in deltas])


@pytest.mark.parametrize("missing", [0, 0.4])
def test_indscal_finds_the_axes_and_the_subjects_weights(tmp_path, missing):
    points, stretch = normal(25, 3) * [3, 2, 1], np.exp(0.4 * normal(6, 3, seed=2))
    stack = stack_of(points, [np.diag(row) for row in stretch], missing)
    result = fit(saved(tmp_path, stack), "--model=indscal", "--ndim=3", *TIGHT)
    conf, weights = np.array(result["conf"]), np.array(result["subject_weights"])
    found = np.einsum("kaa->ka", weights)
    assert abs(np.corrcoef(conf.T, points.T)[:3, 3:].diagonal()) == approx(1, abs=1e-8)
    ratio = found / stretch  # a subject's own unit, times an axis's
    assert ratio / ratio[:, :1] == approx(np.tile(ratio[0] / ratio[0, 0], (6, 1)), rel=1e-5)
    assert np.count_nonzero(weights) == found.size
    assert np.mean(found**2, axis=0) == approx(1)
    assert np.all(np.diff(np.sum(conf**2, axis=0)) < 0)


@pytest.mark.parametrize("missing", [0, 0.3, 0.85])
def test_idioscal_finds_each_subjects_own_map(tmp_path, missing):
    points, weights = normal(60, 2), np.eye(2) + 0.25 * normal(8, 2, 2, seed=2)
    stack = stack_of(points, weights, missing)
    result = fit(saved(tmp_path, stack), "--model=idioscal", *TIGHT)
    conf, found = np.array(result["conf"]), np.array(result["subject_weights"])
    for ours, theirs in zip(found, weights, strict=True):
        assert procrustes(conf @ ours, points @ theirs)[2] < 1e-9
        assert ours == approx(ours.T)
    assert np.mean(found @ found, axis=0) == approx(np.eye(2))
    assert (conf.T @ conf)[0, 1] == approx(0, abs=1e-8)


@pytest.mark.parametrize("options", ["", "--ordinal --weight-power=1", "--transform=interval"])
def test_each_subjects_stress(options):
    result = fit(SAMPLES / "models/judges.npy", "--model=indscal", *options.split())
    assert result["subject_stress"] == approx(criteria.subject_stresses(result))
    assert result["stress"] == approx(np.mean(result["subject_stress"]))


def test_the_identity_model_of_copies_is_the_plain_one(tmp_path):
    square = squareform(pdist(normal(12, 4)))
    plain = fit(saved(tmp_path, square), *TIGHT)
    pooled = fit(saved(tmp_path, [square, 1e6 * square]), "--model=identity", *TIGHT)
    assert pooled["stress"] == approx(plain["stress"])
    assert procrustes(pooled["conf"], plain["conf"])[2] < 1e-10


def test_weights_without_labels_for_named_subjects(tmp_path):
    job = [SAMPLES / "models/tasters.csv", "--model=indscal", "--subject-column=taster"]
    weights = saved(tmp_path, np.ones((12, 12)))
    assert "first appearance" in fit(*job, f"--weights={weights}")["warnings"][0]


def test_subjects_that_cannot_be_fitted(tmp_path):
    stack = stack_of(normal(8, 2), [np.eye(2)] * 3)
    stack[1] = 0
    assert "subject 2" in refusal(saved(tmp_path, stack), "--model=indscal")
    stack[1] = stack[0]
    stack[:, :4, 4:] = stack[:, 4:, :4] = np.nan
    assert "connect" in refusal(saved(tmp_path, stack), "--model=indscal")


@pytest.mark.parametrize("missing", [0, 0.2])
@pytest.mark.parametrize(
    ("options", "seen", "error"),
    [
        ("", lambda d: d, 1e-8),
        ("--conditionality=row", lambda d: d * np.arange(1, 61)[:, None], 1e-8),
        ("--transform=interval", lambda d: 3 + d, 1e-6),
        ("--ordinal", np.exp, 1e-3),
        ("--ordinal --conditionality=row", lambda d: d.argsort().argsort() + 1.0, 0.05),
    ],
)
def test_unfolding_finds_the_ideal_points(tmp_path, options, seen, error, missing):
    people, items = 0.8 * normal(60, 2), normal(20, 2, seed=5)
    table = saved(tmp_path, spoiled(seen(cdist(people, items)), missing))
    result = fit(table, "--model=unfolding", *options.split(), "--itmax=3000", "--eps=1e-12")
    assert procrustes(result["conf"], np.vstack([people, items]))[2] < error
    assert (result["nrow"], result["nobj"]) == (60, 80)
    assert not [warning for warning in result["warnings"] if "itmax" not in warning]


@pytest.mark.parametrize("parts", ["matrix", "row"])
def test_the_disparities_of_an_interval_unfolding_are_the_best(tmp_path, parts):
    """With weights, and with ties that are long even within a row."""
    table = np.ceil(cdist(normal(12, 2), normal(150, 2, seed=1)) + abs(normal(12, 150, seed=2)) / 3)
    settings = [f"--conditionality={parts}", "--weight-power=-0.5", "--penalty-omega=0.5"]
    settings += ["--penalty-lambda=0.7", "--accelerate", "--transform=interval"]
    result = fit(saved(tmp_path, table), "--model=unfolding", *settings)
    stress, penalty = criteria.unfolding_terms(result)
    assert (result["stress"], result["pstress"]) == approx((stress, stress**0.7 * penalty))
    assert criteria.penalised_stress(result) == approx(result["pstress"], rel=1e-5)


def test_a_collapse_is_pointed_out():
    options = ["--model=unfolding", "--ordinal", "--conditionality=row", "--penalty-kappa=0"]
    warnings = fit(SAMPLES / "models/rankings.csv", *options, "--accelerate")["warnings"]
    assert any("collapsed" in warning for warning in warnings)


def test_columns_that_fall_into_clumps(tmp_path):
    options = ["--model=unfolding", "--ordinal", "--conditionality=row", "--accelerate"]
    clumped = []
    for seed in range(8):
        table = cdist(normal(20, 2, seed=seed), normal(10, 2, seed=9))
        table *= np.exp(0.3 * normal(20, 10, seed=seed + 10))
        result = fit(saved(tmp_path, table), *options, "--starts=5", "--penalty-kappa=0")
        apart = pdist(result["conf"][20:])
        if np.mean(apart < 0.01 * apart.max()) > 0.2:
            clumped.append(any("collapsed" in warning for warning in result["warnings"]))
    assert set(clumped) == {True}


def test_an_unfolding_goes_on_from_its_result(tmp_path):
    job = [
        SAMPLES / "models/rankings.csv",
        "--model=unfolding",
        "--ordinal",
        "--conditionality=row",
    ]
    run(*job, earlier := tmp_path / "earlier.json", "--accelerate")
    again = fit(*job, f"--xinit={earlier}", "--itmax=0")
    assert again["pstress"] == approx(json.loads(earlier.read_text())["pstress"], rel=1e-6)


def test_a_table_with_too_few_cells(tmp_path):
    result = fit(saved(tmp_path, abs(normal(40, 3))), "--model=unfolding", "--ordinal")
    assert any("120 cells are too few" in warning for warning in result["warnings"])


def test_tables_that_cannot_be_unfolded(tmp_path):
    table = cdist(normal(6, 2), normal(6, 2, seed=1))
    table[:3, 3:] = table[3:, :3] = np.nan
    assert "connect" in refusal(saved(tmp_path, table), "--model=unfolding")


@pytest.mark.parametrize("missing", [0, 0.5])
def test_constraints_find_the_coefficients(tmp_path, missing):
    units = np.array([1e-6, 1, 1e6, 5])
    known, planted = (normal(30, 4) + 100) * units, normal(4, 2, seed=1) / units[:, None]
    data = saved(tmp_path, spoiled(pdist(known @ planted), missing))
    result = fit(data, f"--constraints={saved(tmp_path, known, 'known.npy')}", *TIGHT)
    found = np.array(result["coefficients"])
    assert (known - known.mean(axis=0)) @ found == approx(np.array(result["conf"]), abs=1e-9)
    assert found @ found.T == approx(planted @ planted.T, rel=1e-5)


def test_variables_that_cannot_span_the_map(tmp_path):
    known, data = normal(9, 3), saved(tmp_path, pdist(normal(9, 2)))
    known[:, 2] = known[:, 0] - known[:, 1]
    job = [data, f"--constraints={saved(tmp_path, known, 'known.npy')}"]
    assert "rank 2" in fit(*job)["warnings"][0]
    assert "rank 2" in refusal(*job, "--ndim=3")
    known[:, 1] = 0.1
    saved(tmp_path, known, "known.npy")
    assert "same for all objects" in refusal(*job)


@pytest.mark.parametrize("options", ["", "--weight-power=-1", "--ordinal --itmax=0"])
def test_a_sphere_is_found_from_one_of_its_caps(tmp_path, options):
    points = normal(40, 3) + np.array([1.5, 0, 0])
    points *= 7 / np.linalg.norm(points, axis=1, keepdims=True)
    data = saved(tmp_path, pdist(points))
    result = fit(data, "--model=sphere", "--ndim=3", *TIGHT, *options.split())
    radii = np.linalg.norm(np.array(result["conf"]) - result["centre"], axis=1)
    assert radii == approx(result["radius"], rel=1e-12)
    assert result["radius"] == approx(7)


@pytest.mark.parametrize(("loss", "error"), [("huber", 2e-4), ("tukey", 2e-4)])
def test_a_map_with_spoiled_pairs(tmp_path, loss, error):
    points, random = normal(40, 2), np.random.default_rng(1)
    delta = abs(pdist(points) + random.normal(0, 0.02, 780))
    bad = random.choice(780, 39, replace=False)
    delta[bad] += random.uniform(4, 8, 39)
    data = saved(tmp_path, delta)
    result = fit(data, f"--loss={loss}", "--starts=3")
    assert (
        procrustes(result["conf"], points)[2] < error < procrustes(fit(data)["conf"], points)[2] / 5
    )
    named = list(zip(result["outlier_jind"], result["outlier_iind"], strict=True))
    assert len(named) < 39 + 0.02 * 780  # a few good pairs are set aside by chance
    assert set(named[:39]) == set(map(tuple, np.column_stack(np.triu_indices(40, 1))[bad] + 1))
    misfits = abs(np.subtract(result["outlier_delta"], result["outlier_confdist"]))
    assert np.all(np.diff(misfits) <= 0)


@pytest.mark.parametrize(("loss", "constant"), [("huber", 1.345), ("tukey", 4.685)])
def test_the_default_scale_follows_from_an_ordinary_fit(loss, constant):
    plain = fit(SAMPLES / "models/typos.csv", "--eps=1e-14")
    median = np.median(abs(np.subtract(plain["delta"], plain["confdist"])))
    result = fit(SAMPLES / "models/typos.csv", f"--loss={loss}", "--eps=1e-14", "--starts=4")
    assert result["loss_scale"] == approx(1.4826 * constant * median, rel=1e-5)


def test_an_object_that_tukey_cuts_loose(tmp_path):
    square = squareform(pdist(normal(15, 2)))
    square[0, 1:] = square[1:, 0] = np.resize([5, 20, 35, 50, 65, 80, 95], 14)
    result = fit(saved(tmp_path, square), "--loss=tukey", "--loss-scale=0.5")
    assert any("most pairs of 1 " in warning for warning in result["warnings"])
    assert result["stress"] == approx(criteria.robust_stress(result))
