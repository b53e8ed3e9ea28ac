"""Unfolding with held points: --fix and place."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist
from scipy.stats import rankdata

import smacofss as ss
from support import fit, refusal, run
from support.criteria import anchored_stress, penalised_stress
from support.planted import TIGHT, saved, spoiled

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
UNFOLD = "--model=unfolding"
PARTS = ["matrix", "row"]


def planted(people=20, items=12, noise=0.0, seed=0):
    random = np.random.default_rng(seed)
    ideals, places = random.normal(size=(people, 2)), 1.2 * random.normal(size=(items, 2))
    return (
        np.abs(cdist(ideals, places) + noise * random.normal(size=(people, items))),
        ideals,
        places,
    )


def named(table, first=0):
    rows = [f"p{first + k}" for k in range(len(table))]
    return pd.DataFrame(table, rows, [f"i{k}" for k in range(table.shape[1])])


def unfold(table, held, parts="matrix", **options):
    options = {"accelerate": True, "eps": 1e-14, **options}
    return ss.smacof(table, model="unfolding", fix=held, conditionality=parts, **options)


def stresses(delta, weight, distance):
    """Of each row of these arrays, as a part."""
    cross = (weight * delta * distance).sum(-1)
    return 1 - cross**2 / (weight * delta**2).sum(-1) / (weight * distance**2).sum(-1)


@pytest.mark.parametrize("parts", PARTS)
@pytest.mark.parametrize("options", [{}, {"starts": 3}, {"fast": True}, {"transform": "interval"}])
def test_ideal_points_among_items_in_other_units(parts, options):
    table, ideals, places = planted()
    if "transform" in options:
        table = table + 7
    if parts == "row":
        table = table * np.arange(1, 21)[:, None]
    held = 1e4 * places + 3e5
    result = unfold(spoiled(table, 0.15), held, parts, **options)
    assert np.array_equal(result.column_conf, held)
    assert_allclose((result.row_conf - 3e5) / 1e4, ideals, atol=1e-3)
    assert_allclose(result.dhat, result.confdist, atol=10)
    assert not result.warnings


@pytest.mark.parametrize("seed", range(4))
def test_each_row_gets_the_best_of_all_places(seed):
    table, _, places = planted(30, 6, noise=0.8, seed=seed)
    weight = np.random.default_rng(seed).uniform(0.2, 2, table.shape)
    result = unfold(table, places, "row", weights=weight)
    found = stresses(table, weight, cdist(result.row_conf, places))
    grid = np.stack(np.meshgrid(*[np.linspace(-8, 8, 161)] * 2), axis=-1).reshape(-1, 2)
    least = stresses(table[:, None], weight[:, None], cdist(grid, places)).min(axis=1)
    assert result.stress == approx(found.mean())
    assert (found <= least + 1e-6).all()


@pytest.mark.parametrize("parts", PARTS)
@pytest.mark.parametrize("held", [range(20, 32), range(20), range(20, 26), [0, 1, 2, 20, 21, 22]])
def test_any_points_may_be_held(parts, held):
    table, ideals, places = planted(noise=0.1)
    table, truth = named(spoiled(table, 0.1)), np.vstack([ideals, places])
    points = pd.DataFrame(truth, [*table.index, *table.columns]).iloc[list(held)]
    result = unfold(table, points[::-1], parts)
    free, shape = np.setdiff1d(range(32), held), (20 if parts == "row" else 1, -1)

    cells = [frame.to_numpy().reshape(shape) for frame in (table.fillna(0), table.notna())]

    def criterion(values):
        conf = truth.copy()
        conf[free] = values.reshape(-1, 2)
        return stresses(*cells, cdist(conf[:20], conf[20:]).reshape(shape)).mean()

    best = minimize(criterion, truth[free].ravel(), tol=1e-9)
    assert np.array_equal(result.conf[list(held)], points)
    assert result.stress == approx(criterion(result.conf[free]))
    assert result.stress <= best.fun + 1e-9


@pytest.mark.parametrize("parts", PARTS)
@pytest.mark.parametrize("transform", ["interval", "ordinal"])
def test_a_transformed_fit_ends_in_a_minimum_of_its_criterion(tmp_path, parts, transform):
    table, ideals, places = planted(5, 14, noise=0.2)
    axis = 1 if parts == "row" else None
    given = [
        UNFOLD,
        "--fix",
        saved(tmp_path, places, "map.npy"),
        f"--conditionality={parts}",
        *TIGHT,
    ]
    values = table + 2 if transform == "interval" else np.exp(table)
    result = fit(saved(tmp_path, values), *given, f"--transform={transform}")
    criterion = penalised_stress
    if transform == "ordinal":
        ranks = rankdata(table, axis=axis).reshape(table.shape)
        scores = np.sqrt(-np.log1p(-(ranks - 0.5) / ranks.max()))
        first, anchors = fit(saved(tmp_path, scores), *given, "--transform=interval"), table * 0
        cells = np.array(first["jind"]) - 1, np.array(first["iind"]) - 6
        anchors[cells] = first["dhat"]
        criterion = lambda result: anchored_stress(result, anchors)  # noqa: E731

    def at(rows):
        return criterion({**result, "conf": np.vstack([rows, places])})

    rows = np.array(result["conf"])[:5]
    assert result["pstress"] == approx(at(rows), rel=1e-2)
    steps = 0.05 * np.eye(10).reshape(10, 5, 2)
    assert at(rows) < min(at(other) for other in [ideals, *(rows + steps), *(rows - steps)])
    assert np.median(np.linalg.norm(rows - ideals, axis=1)) < 0.3


@pytest.mark.parametrize("form", ["map.json", "map.csv"])
@pytest.mark.parametrize("people", [1, 3, 25])
@pytest.mark.parametrize("labels", ["none", "numbers", "names"])
def test_new_people_in_a_table_of_their_own(tmp_path, form, people, labels):
    table, *_ = planted(20 + people)
    for name, first, part in [("old.csv", 0, table[:20]), ("new.csv", 20, table[20:])]:
        frame = named(part, first)
        if labels == "numbers":
            frame.index = pd.RangeIndex(1, len(part) + 1, name="id")
        frame.to_csv(tmp_path / name, index=labels != "none", header=labels != "none")
    run(tmp_path / "old.csv", tmp_path / form, UNFOLD, *TIGHT)
    result = fit(tmp_path / "new.csv", UNFOLD, "--fix", tmp_path / form, *TIGHT)
    assert result["nrow"] == people
    assert_allclose(cdist(*np.split(result["conf"], [people])), table[20:], atol=1e-4)


def test_items_from_a_scaling_of_similarities():
    table, _, places = planted()
    items = ss.smacof(1 - pdist(places) / 10, similarity=1, eps=1e-15)
    result = unfold(20 - table, items, similarity=20)
    assert_allclose(cdist(result.row_conf, items.conf), table / 10, atol=1e-5)


def test_constant_rows_are_left_out_and_held_columns_stay():
    table, ideals, places = planted(4)
    table[1], table[:, 3] = 2, np.nan
    result = unfold(table, places, "row")
    assert result.warning_codes == ["objects_left_out"]
    assert np.array_equal(result.column_conf, places)
    assert_allclose(result.row_conf, ideals[[0, 2, 3]], atol=1e-4)


def test_maps_that_cannot_hold_a_table(tmp_path):
    table, _, places = planted()
    given = [saved(tmp_path, table), UNFOLD, "--fix"]
    assert "5 points have no labels" in refusal(*given, saved(tmp_path, places[:5], "map.npy"))
    assert "no scale" in refusal(*given, saved(tmp_path, 0 * places + 1, "map.npy"))
    assert "flat_fixed_objects" in unfold(table, places[:, [0, 0]]).warning_codes
    table[0, 2:] = np.nan
    assert "row1" in unfold(table, places).warnings[0]


@pytest.mark.parametrize("parts", PARTS)
@pytest.mark.parametrize("transform", ["ratio", "interval", "ordinal"])
@pytest.mark.parametrize("weighted", [False, True])
def test_place_puts_an_old_row_where_it_is(parts, transform, weighted):
    table = named(9 - planted(noise=0.2)[0])
    weights = named(np.random.default_rng(0).uniform(1, 2, table.shape)) if weighted else None
    options = {"conditionality": parts, "transform": transform, "accelerate": True}
    result = ss.smacof(table, model="unfolding", similarity=9, weights=weights, **options)
    again = table.iloc[:2, ::-1]
    placed = ss.place(result, again, weights[:2] if weighted else None)
    assert placed.labels == [*table.index, "p0", "p1", *table.columns]
    assert placed.model == result.model
    assert np.array_equal(np.delete(placed.conf, [20, 21], axis=0), result.conf)
    assert_allclose(placed.row_conf[20:], result.row_conf[:2], atol=0.1 if placed.ordinal else 0.01)
    assert ss.place(placed, again).row_conf[22:] == approx(placed.row_conf[20:], abs=0.1)


def test_place_on_an_unfolding_that_lists_no_cells():
    table, *_ = planted(21)
    table[:20, 4] = np.nan
    result = ss.smacof(table[:20], model="unfolding", pairs="no", accelerate=True, eps=1e-15)
    placed = ss.place(result, table[20])
    assert placed.row_labels == ["row21"]
    assert cdist(placed.row_conf, result.column_conf)[0] == approx(
        np.delete(table[20], 4), abs=1e-4
    )
