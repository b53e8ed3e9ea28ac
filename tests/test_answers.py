"""Inputs on which an iteration is easily misled, each with the right answer or a warning."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline
from scipy.optimize import nnls
from scipy.spatial.distance import cdist, pdist, squareform

import smacofss as ss
from support import ROOT, fit, random_delta, refusal, run, stored

ANSWERS = ROOT / "tests/data/answers"
pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")


def answer(command):
    return fit(*command.split(), cwd=ANSWERS)


def warned(result):
    return " ".join(result["warnings"] if isinstance(result, dict) else result.warnings)


def test_ties_that_rounding_has_split():
    hellinger = answer("hellinger_gradient.csv --metric euclidean --ordinal --accelerate")
    assert hellinger["stress1"] < 1e-4
    assert hellinger["delta"].count(hellinger["delta"][-1]) == 62
    assert answer("tenths.csv --metric cityblock --ordinal")["stress1"] == approx(0.0831, abs=5e-5)


@pytest.mark.parametrize(
    "model", [{"ordinal": True}, {"ties": 2, "ordinal": True}, {"transform": "spline"}]
)
@pytest.mark.parametrize(
    "written",
    [
        lambda table: {"data": table / 10, "metric": "cityblock"},
        lambda table: {"data": table[:, ::-1] / 7 + 5e6, "metric": "cityblock"},
        lambda table: {"data": (table / 10).astype(np.float32), "metric": "cityblock"},
        lambda table: {"data": np.float32(table / 10 + 7), "metric": "cityblock"},
        lambda table: {"data": np.float32(table / 10 + 37), "metric": "cityblock"},
        lambda table: {"data": pdist(table / 10 + 273.15, "cityblock")},
        lambda table: {"data": np.abs((f := np.float32(table / 10))[:, None] - f).sum(axis=2)},
    ],
)
def test_a_table_in_other_units_has_the_same_ties(model, written):
    table = np.random.default_rng(0).integers(0, 9, (25, 4)).astype(float)
    whole = ss.smacof(pdist(table, "cityblock"), **model, itmax=40)
    result = ss.smacof(**written(table), **model, itmax=40)
    assert result.stress == approx(whole.stress, abs=1e-6)
    assert len(set(result.delta)) == len(set(whole.delta))


@pytest.mark.parametrize("metric", ["cityblock", "euclidean"])
@pytest.mark.parametrize(
    "written",
    [
        lambda table, metric: {"data": pdist(np.float32(table / 10 + 5), metric)},
        lambda table, metric: {"data": pdist(table / 10 + 1e7, metric)},
    ],
)
def test_ties_that_coarse_rounding_has_split_are_warned_of(metric, written):
    table = np.random.default_rng(0).integers(0, 9, (25, 4)).astype(float)
    model = {"ordinal": True, "itmax": 40}
    whole = ss.smacof(table, metric=metric, **model)
    assert "nearly tied" in warned(ss.smacof(**written(table, metric), **model))
    cured = ss.smacof(**written(table, metric), **model, tie_tolerance=1e-4)
    assert cured.stress == approx(whole.stress, abs=1e-6)
    assert "nearly tied" not in warned(whole) + warned(cured)


def test_small_real_differences_are_an_order():
    ranks = np.argsort(np.argsort(random_delta(30)))
    for delta in (1 + 1e-12 * ranks, ranks // 9 + 1 + 1e-8 * ranks, 0.7**ranks):
        assert len(set(ss.smacof(delta, ordinal=True, itmax=0).delta)) == ranks.size
    split = answer("tenths.csv --metric cityblock --ordinal --tie-tolerance 0")
    assert split["stress1"] > 0.1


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


def test_a_light_object_does_not_blind_the_certificate():
    result = answer("light_object.csv --weights light_object_weights.csv --certify")
    assert (result["certificate"], result["eigenvalue"] > 1.1) == ("unproven", True)


@pytest.mark.parametrize("name", ["r.dat", "r.json", "r.bin"])
def test_a_transformed_result_goes_on_from_its_disparities(tmp_path, name):
    run(ANSWERS / "curved.csv", tmp_path / name, "--ordinal")
    again = answer(f"curved.csv --ordinal --itmax 1 --xinit {tmp_path / name}")
    assert again["stress"] <= ss.read_result(tmp_path / name).stress
    bare = ss.smacof(ANSWERS / "curved.csv", ordinal=True, itmax=1, xinit=again["conf"])
    assert bare.stress == approx(0.289, abs=1e-3)  # the paper's first step


@pytest.mark.parametrize("direction", [[1, 0], [0.6, 0.8]])
def test_a_start_on_a_line_leaves_it(direction):
    start = np.outer(np.arange(8), direction) + 5
    result = ss.smacof(ANSWERS / "plane.csv", xinit=start)
    assert (result.stress < 1e-8, "spans only 1 of the 2" in warned(result)) == (True, True)
    assert np.linalg.matrix_rank(ss.smacof(ANSWERS / "plane.csv", xinit=start, itmax=0).conf) == 1


def test_coincident_points_are_parted():
    assert answer("six_equal.csv --fix two_held.csv")["stress"] == approx(0.0770, abs=5e-5)
    points = np.random.default_rng(0).normal(size=(75, 2))[np.arange(150) // 2]
    for options in ({}, {"accelerate": True, "eps": 1e-6}, {"transform": "interval"}):
        result = ss.smacof(pdist(points) + 0.5, xinit=points, **options)
        assert result.confdist[result.dhat > 1e-3].min() > 1e-6


def test_a_symmetric_start_does_not_end_on_a_saddle():
    angle = 2 * np.pi * np.arange(120) / 120
    ring = np.column_stack([np.cos(angle), np.sin(angle)])
    on_ring = ss.smacof(np.ones(7140), xinit=ring, itmax=0).stress
    assert ss.smacof(np.ones(7140), xinit=ring, accelerate=True).stress < on_ring - 0.005


def test_the_test_of_a_minimum_is_counted_apart(tmp_path):
    result = fit(ROOT / "data/ekman.csv", "--stats", tmp_path / "stats")
    stats = json.loads((tmp_path / "stats").read_text())
    assert (stats["passes"], stats["checking_passes"] > 0) == (result["niter"] + 1, True)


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


def test_pairs_that_outweigh_the_rest_are_named(tmp_path):
    assert "pair 1 and 2" in warned(answer("near_twins.csv --loss elastic"))
    delta, weights = random_delta(12), np.ones(66)
    weights[1] = 1e11
    assert "pair 1 and 3" in warned(ss.smacof(delta, weights=weights))
    delta[[0, 65]] = 1e-12
    assert "1 and 2" in refusal(stored(tmp_path, delta), "--loss=elastic")


def test_an_object_with_too_few_pairs_is_named():
    assert "object 8 is not determined" in warned(answer("one_pair_only.csv"))
    held = ss.smacof(random_delta(6))
    assert "object 7 is not" in warned(ss.place(held, [[1, 2, *[np.nan] * 4]]))


@pytest.mark.parametrize(("held", "spanned"), [(1, 0), (2, 1), (5, 1), (6, 2)])
def test_held_objects_that_leave_a_mirror_image_are_warned_of(held, spanned):
    points = np.random.default_rng(0).normal(size=(20, 2))
    points[:5, 1] = 2 * points[:5, 0] + 1
    message = warned(ss.smacof(pdist(points), fix=points[:held], accelerate=True))
    assert f"span only {spanned} of" in message if spanned < 2 else not message


@pytest.mark.parametrize("size", [6, 40])
@pytest.mark.parametrize(("shared", "ndim"), [(1, 1), (1, 2), (2, 2), (3, 2), (2, 1)])
def test_a_part_on_a_hinge_is_named(size, shared, ndim):
    delta = squareform(pdist(np.random.default_rng(0).random((2 * size - shared, ndim))))
    delta[: size - shared, size:] = delta[size:, : size - shared] = np.nan
    names = ", ".join(str(size - k) for k in reversed(range(shared)))
    message = warned(ss.smacof(delta, ndim))
    assert (f"only through {names}," in message) if shared <= ndim else "determined" not in message


def test_the_cause_of_a_collapse_is_named():
    stranger = "stranger_counts.csv --metric braycurtis --ordinal"
    for options in ("", "--ties 2 --accelerate", "--eps 1e-5"):
        assert warned(answer(f"{stranger} {options}")).endswith("cause: 12")
    assert "place them: 12" in warned(answer(f"{stranger} --itmax 2"))
    assert "all dissimilarities are tied" in warned(ss.smacof(np.ones(66), ordinal=True))
