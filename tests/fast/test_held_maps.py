"""--fast --fix by the landmark method, beside the exact fit and planted maps."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist, pdist, squareform

import smacofss as ss
from support import fit, refusal, run, stored
from support.planted import normal

NOBJ = 5200
FAST = ["--metric=euclidean", "--fast"]


def written(path, array):
    np.save(path, array)
    return path


def held_file(folder, points, objects):
    rows = [f"{k + 1},{x!r},{y!r}" for k, (x, y) in zip(objects, points.tolist(), strict=True)]
    (folder / "held.csv").write_text("\n".join(["label,D1,D2", *rows]))
    return folder / "held.csv"


def mapped(folder, table, held, *options):
    """The arguments that add the rest of the table to a map of its first objects."""
    run(written(folder / "old.npy", table[:held]), folder / "old.bin", *options, "--fast")
    return [written(folder / "all.npy", table), "--fix", folder / "old.bin", *options]


@pytest.mark.parametrize("count", [5, 2600, 5150])
def test_a_planted_map_is_completed(tmp_path, count):
    points = normal(NOBJ, 2) + 1e6
    held = np.random.default_rng(1).permutation(NOBJ)[:count]
    given = held_file(tmp_path, points[held], held)
    result = fit(written(tmp_path / "all.npy", points), *FAST, "--fix", given)
    conf = np.array(result["conf"])
    assert result["stress_error"] > 0
    assert (conf[held] == points[held]).all()
    assert np.abs(conf - points).max() < 0.01
    assert result["ndat"] == (NOBJ * (NOBJ - 1) - count * (count - 1)) // 2


@pytest.mark.parametrize(
    ("nobj", "options"),
    [(NOBJ, []), (NOBJ, ["--loss=sammon"]), (2100, ["--ordinal"]), (NOBJ, ["--transform=spline"])],
)
@pytest.mark.large
def test_it_is_near_the_exact_fit(tmp_path, nobj, options):
    table, held = normal(nobj, 6) * [4, 3, 1, 1, 1, 1], nobj - 200_000 // nobj
    job = mapped(tmp_path, table, held, "--metric=euclidean", *options)
    result, exact = fit(*job, "--fast"), fit(*job, "--accelerate", "--pairs=no")
    assert 0 < result["stress_error"] < 0.03 * exact["stress"]
    assert result["stress"] == approx(exact["stress"], abs=4 * result["stress_error"])
    for field in ("ndat", "curve_dhat", "warning_codes"):
        assert result.get(field) == exact.get(field)
    moved = np.linalg.norm(np.array(result["conf"]) - exact["conf"], axis=1)
    assert (moved[:held] == 0).all()
    assert np.median(moved[held:]) < 0.01 * np.std(exact["conf"])
    assert sum(result["spp"][:held]) == approx(sum(exact["spp"][:held]), rel=0.03)
    assert np.corrcoef(result["spp"][:held], exact["spp"][:held])[0, 1] > 0.97
    i, j = (np.array(result[f"sample_{k}ind"]) - 1 for k in "ij")
    assert (np.maximum(i, j) >= held).all()
    assert result["sample_delta"] == approx(np.linalg.norm(table[i] - table[j], axis=1))


def test_new_sites_on_a_long_gradient(tmp_path):
    random = np.random.default_rng(0)
    sites, optima = (random.random((count, 2)) * [1, 0.5] for count in (NOBJ, 120))
    table = random.poisson(30 * np.exp(-cdist(sites, optima, "sqeuclidean") / 0.012)).astype(float)
    result = fit(*mapped(tmp_path, table, 2200, "--metric=braycurtis", "--ordinal"), "--fast")
    conf = np.array(result["conf"])
    old, new = (ss.procrustes(sites[part], conf[part]) for part in np.s_[:2200, 2200:])
    assert result["stress_error"] > 0
    assert max(result["sample_delta"]) < 1
    assert new.disparity < 1.5 * old.disparity < 0.02


def test_an_equal_object_lands_near_the_held_one(tmp_path):
    table = np.tile(normal(2700, 12), (2, 1))
    conf = np.array(fit(*mapped(tmp_path, table, 2700, "--metric=euclidean"), "--fast")["conf"])
    assert np.quantile(np.linalg.norm(conf[2700:] - conf[:2700], axis=1), 0.98) < 0.2 * conf.std()


def test_the_held_pairs_may_be_missing(tmp_path):
    points = normal(NOBJ, 2)
    matrix = squareform(pdist(points))
    matrix[:2000, :2000] = matrix[3000:3100, 1000:1100] = matrix[1000:1100, 3000:3100] = np.nan
    delta = squareform(matrix, checks=False)
    given = held_file(tmp_path, points[:2000], range(2000))
    result = fit(stored(tmp_path, delta), "--fast", "--fix", given)
    assert (result["ndat"], result["stress_error"] > 0) == (np.isfinite(delta).sum(), True)
    assert np.abs(result["conf"] - points).max() < 0.01


def test_gower_counts_the_gaps_of_new_objects(tmp_path):
    table = normal(NOBJ, 2)
    table[:10, 0] = table[10:30, 1] = table[-5:, 0] = np.nan
    result = fit(*mapped(tmp_path, table, 5150, "--metric=gower"), "--fast")
    assert (result["ndat"], result["stress_error"] > 0) == (50 * 5150 + 50 * 49 // 2 - 5 * 20, True)


@pytest.mark.large
def test_a_flat_map_is_pointed_out(tmp_path):
    points = normal(NOBJ, 2)
    points[:50, 1] = 0
    given = held_file(tmp_path, points[:50], range(50))
    result = fit(written(tmp_path / "all.npy", points), *FAST, "--fix", given)
    assert result["warning_codes"] == ["flat_fixed_objects"]


def test_few_new_pairs_are_fitted_exactly_and_none_is_refused(tmp_path):
    points = normal(NOBJ, 2)
    job = [written(tmp_path / "all.npy", points), *FAST, "--fix"]
    result = fit(*job, held_file(tmp_path, points[:-2], range(NOBJ - 2)))
    assert (result["stress_error"], result["warning_codes"]) == (0, [])
    assert "none is left" in refusal(*job, held_file(tmp_path, points, range(NOBJ)))
    given = held_file(tmp_path, points[:9], range(9))
    assert "no fitted transformation" in refusal(*job, given, "--ordinal", status=2)


@pytest.mark.large
def test_threads_and_stops_change_no_byte(tmp_path):
    job = [*mapped(tmp_path, normal(NOBJ, 4), 900, "--metric=euclidean"), "--fast", "--starts=2"]
    whole = run(*job, "--output-format=binary", "--threads=1").stdout
    job += [tmp_path / "map.bin", "--checkpoint", tmp_path / "saved"]
    for threads in (2, 3):
        assert run(*job, "--time-limit=0", f"--threads={threads}", status=None).returncode
    run(*job)
    assert (tmp_path / "map.bin").read_bytes() == whole
