"""--fast beside the exact fit, and what it says of its own stress."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import cdist, pdist

import smacofss as ss
from support import DATA, EKMAN, KERNELS, fit, paper_options, refusal, rows, run


def clusters(nobj, features=8, seed=0):
    random = np.random.default_rng(seed)
    centres = 2 * random.normal(size=(6, features))
    return centres[random.integers(6, size=nobj)] + random.normal(size=(nobj, features))


def community(nobj, width=0.012):
    """Narrow niches leave a third of the pairs of sites with no species in common."""
    random = np.random.default_rng(0)
    sites, optima = (random.random((count, 2)) * [1, 0.5] for count in (nobj, 120))
    return random.poisson(30 * np.exp(-cdist(sites, optima, "sqeuclidean") / width)).astype(float)


def true_stress(conf, delta, weight=None, ordinal=False):
    """At the map's best scale; an ordinal one with primary ties."""
    distance = pdist(conf)
    weight = np.where(np.isnan(delta), 0, 1 if weight is None else weight)
    distance, target, weight = (v[weight > 0] for v in (distance, delta, weight))
    if ordinal:
        order = np.lexsort((distance, target))
        distance, weight = distance[order], weight[order]
        target = isotonic_regression(distance, weights=weight).x
    return 1 - (weight @ (target * distance)) ** 2 / (weight @ target**2) / (weight @ distance**2)


def test_small_data_is_never_above_the_paper():
    for row in rows(DATA / "paper.csv"):
        result = fit(*paper_options(row), "--fast")
        assert (result["stress"] <= float(row["stress"]) + 1e-9, result["stress_error"]) == (
            True,
            0,
        )


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"ndim": 1},
        {"ndim": 3},
        {"ndim": 6},
        {"weight_power": -2},
        {"loss": "sammon"},
        {"ordinal": True},
        {"ordinal": True, "ties": "secondary", "ndim": 4, "weight_power": 1},
        {"transform": "interval"},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:the disparities were held")
def test_a_whole_core_is_as_low_as_the_exact_fit(options, kernel):
    delta = pdist(clusters(450))
    delta[:: 7 if "ordinal" in options else 11111] = np.nan
    result = ss.smacof(delta, fast=True, kernel=kernel, **options)
    assert result.stress_error == 0
    assert result.stress <= 1.01 * ss.smacof(delta, accelerate=True, eps=1e-7, **options).stress


def test_large_primary_ties_are_let_go():
    delta = pdist(community(500), "braycurtis")
    result = ss.smacof(delta, fast=True, ordinal=True)
    assert np.mean(delta == 1) > 0.3
    assert result.stress == approx(true_stress(result.conf, delta, ordinal=True), rel=1e-3)
    assert (
        result.stress <= 1.02 * ss.smacof(delta, ordinal=True, xinit=result, accelerate=True).stress
    )


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """More objects than a core holds, five of them far out."""
    table = clusters(5300)
    table[:5] *= 8
    path = tmp_path_factory.mktemp("fast") / "table.npy"
    np.save(path, table)
    return [path, "--metric=euclidean", "--fast"], pdist(table)


@pytest.mark.parametrize("power", [0, -1])
def test_a_sampled_stress_is_within_its_error(large, power):
    arguments, delta = large
    done = run(*arguments, *[f"--weight-power={power}"] * bool(power), "--output-format=json")
    result = json.loads(done.stdout)
    truth = true_stress(result["conf"], delta, delta**power)
    assert 0 < result["stress_error"] < 0.02 * truth
    assert result["stress"] == approx(truth, abs=4 * result["stress_error"])
    assert "sampled, standard error" in done.stderr
    conf, (i, j) = np.array(result["conf"]), (np.array(result[f"sample_{k}ind"]) - 1 for k in "ij")
    assert result["sample_confdist"] == approx(np.linalg.norm(conf[i] - conf[j], axis=1))
    assert np.median(result["sample_delta"]) == approx(np.median(delta), rel=0.03)
    assert sum(result["spp"]) == approx(100)


def test_a_sampled_fit_is_near_the_exact_one_that_goes_on_from_it(large, tmp_path):
    arguments, delta = large
    run(*arguments, tmp_path / "map.dat")
    exact = fit(*arguments[:2], "--xinit", tmp_path / "map.dat", "--accelerate", "--itmax=8")
    assert true_stress(ss.read_result(tmp_path / "map.dat").conf, delta) <= 1.01 * exact["stress"]


@pytest.mark.parametrize("width", [0.012, 0.2])
def test_a_sampled_ordinal_stress_is_within_its_error(width):
    table = community(2100, width)
    result = ss.smacof(table, metric="braycurtis", ordinal=True, fast=True)
    truth = true_stress(result.conf, pdist(table, "braycurtis"), ordinal=True)
    assert result.stress == approx(truth, abs=4 * result.stress_error)
    assert 0 < result.stress_error < 0.05 * truth
    again = ss.place(result, cdist(table[:9], table, "braycurtis")).conf[-9:]
    assert np.abs(again - result.conf[:9]).max() < 0.3 * result.conf.std()


@pytest.mark.parametrize(
    "options",
    [
        {"transform": "interval"},
        {"transform": "spline"},
        {"transform": "spline", "spline_degree": 3, "spline_knots": 5, "weight_power": -1},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:the disparities were held", "ignore:stopped at itmax")
def test_a_sampled_spline_is_near_the_exact_fit(options):
    job = {"data": clusters(2100, 30), "metric": "euclidean", **options}
    result = ss.smacof(**job, fast=True)
    truth, exact = (ss.smacof(**job, xinit=result, accelerate=True, itmax=n).stress for n in (0, 6))
    assert 0 < result.stress_error < 0.02 * truth
    assert result.stress == approx(truth, abs=4 * result.stress_error)
    assert truth < 1.002 * exact


@pytest.mark.parametrize(
    ("transform", "distort"), [("interval", lambda d: 5 + d), ("spline", np.sqrt)]
)
@pytest.mark.filterwarnings("ignore:the disparities were held")
def test_a_sampled_spline_finds_a_planted_map(transform, distort):
    points = np.random.default_rng(0).random((2100, 2))
    result = ss.smacof(distort(pdist(points)), transform=transform, fast=True)
    assert result.is_sampled
    assert ss.procrustes(points, result.conf).disparity < 1e-5


@pytest.mark.parametrize("as_matrix", [False, True])
@pytest.mark.filterwarnings("ignore:the disparities were held")
def test_one_pair_of_duplicates_holds_a_sampled_line_at_the_origin(as_matrix):
    table = clusters(2100, 30)
    table[1500] = table[7]
    job = {"data": pdist(table)} if as_matrix else {"data": table, "metric": "euclidean"}
    result = ss.smacof(**job, transform="interval", fast=True)
    assert result.is_sampled
    assert result.stress == approx(
        true_stress(result.conf, pdist(table)), abs=4 * result.stress_error
    )


def test_exact_data_far_from_the_origin():
    points = np.random.default_rng(0).random((5200, 2))
    result = ss.smacof(points + 1e6, metric="euclidean", fast=True)
    assert ss.procrustes(points, result.conf).disparity < 1e-6


@pytest.mark.parametrize("model", [[], ["--ordinal"], ["--transform=spline"]])
def test_threads_and_stops_change_no_byte(large, tmp_path, model):
    arguments, output = [*large[0], *model], tmp_path / "map.bin"
    whole = run(*arguments, "--output-format=binary", "--threads=1").stdout
    for stops in range(30):
        limit = ["--checkpoint", tmp_path / "saved", *["--time-limit=0"] * (stops < 3)]
        if not run(*arguments, output, *limit, f"--threads={2 + stops}", status=None).returncode:
            break
        # On a slow machine the limit may come before there is a map.
        assert all(
            ss.read_result(path).stop == "interrupted" for path in tmp_path.glob("*.partial")
        )
    assert (stops, output.read_bytes() == whole) == (3, True)


@pytest.mark.parametrize("other", ["--init=anneal", "--xinit=x", "--no-accelerate"])
def test_what_it_chooses_itself_is_refused(other):
    assert other.split("=")[0] in refusal(EKMAN, "--fast", other, status=2)
