"""Gross errors: a robust loss finds the planted map, and other fits name the error."""

import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support import ROOT, SAMPLES, criteria, fit, random_weights, run
from support.gross_errors import one_typo, with_bad_rows, with_typos
from support.planted import normal, saved
from support.shims import linked_with, linux_only

RELEASED = ROOT / "tests/data/releases/cc8096d"
each_loss = pytest.mark.parametrize("loss", ["huber", "tukey"])


def disparity(result, points, first=0):
    return procrustes(points[first:], result.conf[first:])[2]


@each_loss
@pytest.mark.parametrize("value", [9, 9999, 999999, 1e15, 9.97e36, 1e99])
def test_one_typo_of_any_size(loss, value):
    delta, points = one_typo(value)
    result = ss.smacof(delta, loss=loss)
    assert disparity(result, points) < 1e-4
    assert result.outlier_delta[0] == value
    assert result.loss_scale == approx(ss.smacof(one_typo(0.5)[0], loss=loss).loss_scale, rel=0.1)


@each_loss
@pytest.mark.parametrize("value", [1.7, 9999])
@pytest.mark.parametrize("count", [90, 350])
def test_typos_in_up_to_a_fifth_of_the_pairs(loss, value, count):
    delta, points = with_typos(value, count, seed=7)
    assert disparity(ss.smacof(delta, loss=loss), points) < (2e-3 if loss == "huber" else 3e-4)


@each_loss
@pytest.mark.parametrize(
    "options",
    [
        {"init": "random", "starts": 3},
        {"init": "anneal"},
        {"init": "pivot"},
        {"loss_scale": 0.03},
        {"accelerate": True},
        {"weights": random_weights(np.ones(1770)), "weighted": True},
    ],
    ids=lambda options: str(options)[2:16],
)
def test_typos_with_other_options_and_missing_pairs(loss, options):
    delta, points = with_typos(999999, 5, seed=8)
    delta[(np.random.default_rng(0).random(delta.size) < 0.3) & (delta < 1)] = np.nan
    assert disparity(ss.smacof(delta, loss=loss, **options), points) < 1e-3


@each_loss
def test_a_typo_among_exact_distances_is_the_only_outlier(loss):
    delta, points = with_typos(9999, noise=0)
    result = ss.smacof(delta, loss=loss)
    assert disparity(result, points) < 1e-10
    assert list(result.outlier_delta) == [9999]


@each_loss
@pytest.mark.filterwarnings("ignore:stopped at")
@pytest.mark.parametrize("values", [9999, 1e37, 9999 * np.random.default_rng(0).random(60)])
@pytest.mark.parametrize(("count", "named"), [(1, "1 are"), (3, "1 and of 2 more objects are")])
def test_bad_rows_are_named_and_spoil_no_other(loss, values, count, named):
    delta, points = with_bad_rows(values, count)
    with pytest.warns(ss.SmacofWarning, match=f"most pairs of {named} set aside"):
        assert disparity(ss.smacof(delta, loss=loss), points, count) < 3e-4


@each_loss
def test_an_object_that_is_truly_remote_stays_so(loss):
    points = with_typos(0, 0)[1]
    points[0] = [300, -400]
    delta = abs(pdist(points) + np.random.default_rng(0).normal(0, 0.005, 1770))
    assert pdist(ss.smacof(delta, loss=loss).conf) == approx(pdist(points), abs=0.01)


@each_loss
@pytest.mark.parametrize("value", [9999, 1e15])
def test_stress_is_that_of_the_data_as_given(tmp_path, loss, value):
    np.save(data := tmp_path / "delta.npy", with_typos(value, 3)[0])
    result = fit(data, f"--loss={loss}", "--starts=2")
    expected = approx(criteria.robust_stress(result), rel=1e-9, abs=0)
    assert result["stress"] == expected
    assert min(result["start_stress"]) == expected


@pytest.mark.filterwarnings("ignore:stopped at", "ignore:the sphere is so large")
@pytest.mark.parametrize("value", [99, 999999])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"loss": "sammon"},
        {"transform": "interval"},
        {"transform": "spline"},
        {"model": "sphere"},
        {"fast": True},
    ],
    ids=str,
)
def test_a_fit_that_a_typo_distorts_names_it(value, options):
    with pytest.warns(ss.SmacofWarning, match=f"1 and 7, {value}, is over .* --loss tukey"):
        ss.smacof(one_typo(value)[0], **options)


@pytest.mark.parametrize("options", [{"ordinal": True}, {"loss": "elastic"}], ids=str)
def test_other_fits_are_not_moved_by_a_typo(options):
    delta, points = one_typo(9999)
    assert disparity(ss.smacof(delta, **options), points) < 1e-4


def test_remote_objects_are_no_gross_error():
    points = with_typos(0, 0)[1]
    points[:2] += [[50, 0], [-50, 0]]
    assert not ss.smacof(pdist(points)).warnings


@pytest.mark.project
@each_loss
@pytest.mark.filterwarnings("ignore:.*most pairs of")
def test_a_typo_hides_no_structure_from_a_permutation_test(loss):
    assert ss.permutation_test(with_typos(1e12, nobj=20)[0], 9, loss=loss).pvalue == 0.1


def test_a_typo_beyond_double_precision_is_refused():
    with pytest.raises(ss.SmacofError, match=r"1 and 7 is 1e\+300.*--missing"):
        ss.smacof(one_typo(1e300)[0], loss="tukey")


@pytest.mark.project
@linux_only
def test_a_fit_of_spoiled_data_resumes_from_any_point(tmp_path):
    hurried = linked_with(tmp_path, "hurry_clock.c", "clock_gettime")
    np.save(data := tmp_path / "delta.npy", with_typos(9999, 20, nobj=20, noise=0.001)[0])
    job = [data, "--loss=tukey", "--itmax=6", "--starts=2"]
    command = [hurried, *job, tmp_path / "out", f"--checkpoint={tmp_path / 'saved'}"]
    for limit in range(400):
        done = subprocess.run([*command, f"--time-limit={limit}"], capture_output=True)
        if done.returncode != 75:
            break
    assert (done.returncode, limit > 0) == (0, True), done.stderr
    assert (tmp_path / "out").read_bytes() == run(*job).stdout


@pytest.mark.parametrize(
    ("loss", "data", "where"),
    [
        ("tukey", SAMPLES / "models/typos.csv", "at iteration 3"),
        ("huber", RELEASED / "typo.csv", "at the beginning"),  # its scale was inflated
    ],
)
def test_released_checkpoints_resume(tmp_path, loss, data, where):
    checkpoint = shutil.copy(RELEASED / f"checkpoints/{loss}_{data.stem}.bin", tmp_path)
    output = tmp_path / "out.json"
    done = run(data, output, f"--loss={loss}", f"--checkpoint={checkpoint}")
    assert where in done.stderr
    assert ss.read_result(output).stress == approx(fit(data, f"--loss={loss}")["stress"], rel=1e-6)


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
