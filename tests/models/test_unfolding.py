"""Unfolding finds the planted points, by the criterion that the manual gives."""

import json
import shutil

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist
from scipy.stats import rankdata

import smacofss as ss
from smacofss.models import suited
from support import ANSWERS, ROOT, SAMPLES, criteria, fit, refusal, run
from support.planted import normal, saved, spoiled

ORDINAL = ["--model=unfolding", "--ordinal"]
each_conditionality = pytest.mark.parametrize("parts", ["matrix", "row"])


def felt_distances(seed, people=40, items=12, noise=0.5):
    """Noisy distances from ideal points, and the items' places."""
    random = np.random.default_rng(seed)
    ideals, places = random.normal(size=(people, 2)), 1.2 * random.normal(size=(items, 2))
    return cdist(ideals, places) + noise * random.normal(size=(people, items)), places


def ranks(felt):
    return rankdata(felt, axis=1)


def ranks_with_holes(felt):
    return np.where(np.random.default_rng(0).random(felt.shape) < 0.15, np.nan, ranks(felt))


def disparity(result, places):
    return procrustes(result["conf"][result["nrow"] :], places)[2]


@each_conditionality
@pytest.mark.parametrize("starts", [1, 10])
@pytest.mark.parametrize(
    ("name", "most"), [("a", {"matrix": 0.07, "row": 0.03}), ("b", {"matrix": 0.06, "row": 0.06})]
)
def test_rankings_that_a_penalty_alone_lets_collapse(name, most, starts, parts):
    options = [f"--conditionality={parts}", f"--starts={starts}"]
    result = fit(ANSWERS / f"rankings_{name}.csv", *ORDINAL, *options)
    assert disparity(result, np.loadtxt(ANSWERS / f"rankings_{name}_true_items.txt")) < most[parts]
    assert result["warnings"] == []


@each_conditionality
@pytest.mark.parametrize("starts", [1, 4])
@pytest.mark.parametrize(
    ("seen", "design"),
    [
        (ranks, {}),
        (ranks_with_holes, {}),
        (np.exp, {}),
        (lambda felt: np.ceil(ranks(felt) / 3), {}),
        (np.exp, {"people": 100, "items": 20, "noise": 0.75}),
    ],
    ids=["ranks", "holes", "exp", "ties", "noisy"],
)
def test_the_items_are_found(tmp_path, seen, design, starts, parts):
    options, found = [f"--conditionality={parts}", f"--starts={starts}", "--accelerate"], []
    for seed in range(9):
        felt, places = felt_distances(seed, **design)
        result = fit(saved(tmp_path, seen(felt)), *ORDINAL, *options)
        found.append(disparity(result, places))
        assert result["warnings"] == []
    assert np.median(found) < 0.08
    assert max(found) < 0.4


def scores(table, parts):
    axis = 1 if parts == "row" else None
    share = (rankdata(table, axis=axis, nan_policy="omit").reshape(table.shape) - 0.5) / np.sum(
        ~np.isnan(table), axis=axis, keepdims=True
    )
    return np.sqrt(-np.log(1 - share))


@each_conditionality
@pytest.mark.parametrize("ties", ["primary", "secondary"])
@pytest.mark.parametrize("items", [10, 300])
def test_the_criterion_is_stress_and_the_distance_from_the_anchor(tmp_path, parts, ties, items):
    """With weights and holes. With many items, ties are long even within a row."""
    table, random = np.ceil(abs(felt_distances(1, 25, items, 0.3)[0])), np.random.default_rng(2)
    table[random.random(table.shape) < 0.05] = np.nan
    weights = saved(tmp_path, random.uniform(0.5, 2, table.shape), "weights.npy")
    common = ["--model=unfolding", f"--conditionality={parts}", f"--weights={weights}"]
    common += ["--penalty-lambda=0.7", "--penalty-omega=0.5", "--accelerate"]
    interval = fit(saved(tmp_path, scores(table, parts)), *common, "--transform=interval")
    anchors = np.zeros(table.shape)
    anchors[np.array(interval["jind"]) - 1, np.array(interval["iind"]) - 26] = interval["dhat"]
    options = ["--ordinal", f"--ties={ties}", "--penalty-kappa=0.7"]
    result = fit(saved(tmp_path, table), *common, *options)
    assert result["stress"] == approx(criteria.unfolding_terms(result)[0])
    # The program stops its own interval fit sooner.
    assert result["pstress"] == approx(criteria.anchored_stress(result, anchors), rel=2e-3)


@each_conditionality
def test_only_the_order_of_the_values_counts(tmp_path, parts):
    felt, options = felt_distances(3)[0], [*ORDINAL, f"--conditionality={parts}"]
    one, other = (fit(saved(tmp_path, table), *options) for table in (felt + 9, np.exp(3 * felt)))
    assert one["pstress"] == approx(other["pstress"], rel=1e-8)
    assert procrustes(one["conf"], other["conf"])[2] < 1e-10


def test_fits_from_any_start_share_one_criterion():
    job = [ANSWERS / "rankings_b.csv", *ORDINAL, "--accelerate"]
    assert fit(*job, "--init=random", "--starts=10")["pstress"] == approx(
        fit(*job, "--starts=10")["pstress"], rel=1e-6
    )


def test_a_weaker_anchor_lowers_stress():
    options = {"model": "unfolding", "ordinal": True, "accelerate": True}
    table = SAMPLES / "models/rankings.csv"
    weak, usual, strong = (ss.smacof(table, **options, penalty_kappa=k) for k in (1, 4, 16))
    assert weak.stress < usual.stress < strong.stress
    assert usual.stress == ss.smacof(table, **options).stress


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"ordinal": True}, True),
        ({"transform": "ordinal"}, True),
        ({"transform": "interval"}, False),
    ],
)
def test_a_study_gives_kappa_to_ordinal_unfolding_alone(options, kept):
    options = {**options, "penalty_kappa": 2}
    assert ("penalty_kappa" in suited("unfolding", options)) == kept
    assert "penalty_kappa" not in suited("plain", options)


def test_a_checkpoint_of_the_earlier_criterion_begins_again(tmp_path):
    job = [ANSWERS / "rankings_b.csv", *ORDINAL, "--starts=10"]
    checkpoint = shutil.copy(
        ROOT / "tests/data/releases/cc8096d/checkpoints/rankings_b.bin", tmp_path
    )
    done = run(*job, tmp_path / "out", "--checkpoint", checkpoint)
    assert "at the beginning" in done.stderr
    assert (tmp_path / "out").read_bytes() == run(*job).stdout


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
