"""Ordinal unfolding finds the planted items, by the criterion that the manual gives."""

import shutil

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

import criteria
import smacofss as ss
from smacofss.models import suited
from support import ROOT, SAMPLES, fit, run

ANSWERS = ROOT / "tests/data/answers"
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


def saved(folder, values, name="table.npy"):
    np.save(folder / name, values)
    return folder / name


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
    checkpoint = shutil.copy(ANSWERS / "rankings_b_checkpoint.bin", tmp_path)
    done = run(*job, tmp_path / "out", "--checkpoint", checkpoint)
    assert "at the beginning" in done.stderr
    assert (tmp_path / "out").read_bytes() == run(*job).stdout
