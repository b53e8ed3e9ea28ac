"""Classical scaling, against NumPy's eigenpairs."""

import subprocess

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from support import EKMAN, KERNELS, fit, random_delta, refusal, run, stored
from support.shims import linked_with

MODEL = "--model=classical"


def eigenpairs(delta):
    square = squareform(delta) ** 2
    square -= square.mean(0)
    values, vectors = np.linalg.eigh(-(square - square.mean(1, keepdims=True)) / 2)
    vectors *= np.sign(vectors[abs(vectors).argmax(0), np.arange(len(values))])
    return values[::-1], vectors[:, ::-1]


def counts(nobj, seed=0):
    random = np.random.default_rng(seed)
    return random.poisson(np.exp(random.normal(size=(nobj, 3)) @ random.normal(size=(3, 20)) / 2))


def check(result, delta, ndim):
    values, vectors = eigenpairs(delta)
    conf = vectors[:, :ndim] * np.sqrt(values[:ndim])
    assert np.allclose(result["conf"], conf, rtol=0, atol=1e-8 * abs(conf).max())
    assert result["init"] == result["conf"]
    assert result["eigenvalues"] == pytest.approx(values[:ndim], rel=1e-11)
    assert result["explained"] == pytest.approx(values[:ndim] / values[values > 0].sum(), rel=1e-11)
    assert result["stress"] == pytest.approx(((delta - pdist(conf)) ** 2).sum() / (delta @ delta))
    assert (result["explained_of"], result["stop"], result["niter"]) == ("positive", "converged", 0)


@pytest.mark.parametrize(("nobj", "ndim"), [(3, 1), (8, 2), (9, 3), (49, 2), (50, 1), (131, 4)])
def test_it_is_the_eigenpairs(tmp_path, nobj, ndim):
    delta = 37 * random_delta(nobj)
    check(fit(stored(tmp_path, delta), MODEL, f"--ndim={ndim}"), delta, ndim)


@pytest.mark.parametrize("kernel", KERNELS)
def test_each_kernel_gives_the_same_bytes_on_any_threads(tmp_path, kernel):
    delta = pdist(counts(803), "braycurtis")
    job = (stored(tmp_path, delta), MODEL, f"--kernel={kernel}")
    result = fit(*job, "--threads=1")
    check(result, delta, 2)
    assert fit(*job, "--threads=3") == result


def test_euclidean_data_come_back_without_a_warning(tmp_path):
    delta = pdist(np.random.default_rng(0).normal(size=(300, 3)))
    result = fit(stored(tmp_path, delta), MODEL, "--ndim=3")
    check(result, delta, 3)
    assert sum(result["explained"]) == pytest.approx(1, abs=1e-12)
    assert not result.get("warnings")


def test_dimensions_without_a_positive_eigenvalue_are_zero(tmp_path):
    result = fit(stored(tmp_path, pdist(np.arange(6.0)[:, None])), MODEL, "--ndim=3")
    assert result["eigenvalues"] == pytest.approx([17.5, 0, 0], abs=1e-12)
    assert not np.array(result["conf"])[:, 1:].any()
    (warning,) = result["warnings"]
    assert "only 1 of the 3 eigenvalues is positive" in warning


def test_a_large_negative_eigenvalue_is_named(tmp_path):
    delta = random_delta(40)
    values, _ = eigenpairs(delta)
    kept = (values > -values[-1]).sum()
    assert not fit(stored(tmp_path, delta), MODEL, f"--ndim={kept}").get("warnings")
    (warning,) = fit(stored(tmp_path, delta), MODEL, f"--ndim={kept + 1}")["warnings"]
    assert f"about {values[-1]:.3g}, outweighs that of dimension {kept + 1}" in warning


def spectrum(delta):
    square = squareform(delta) ** 2
    square -= square.mean(0)
    return np.linalg.eigvalsh(-(square - square.mean(1, keepdims=True)) / 2)[::-1]


@pytest.mark.parametrize("kind", ["braycurtis", "chebyshev", "euclidean", "random"])
def test_estimated_shares_are_within_a_hundredth(tmp_path, kind):
    table = np.random.default_rng(3).gamma(1, size=(2001, 200 if kind == "euclidean" else 12))
    delta = random_delta(2001) if kind == "random" else pdist(table, kind)
    values = spectrum(delta)
    job = (stored(tmp_path, delta), MODEL, "--pairs=no")
    result = fit(*job, "--threads=1")
    assert result["explained_of"] == "estimated"
    assert "explained_estimated" in result["warning_codes"]
    assert result["eigenvalues"] == pytest.approx(values[:2], rel=1e-9)
    shares = values[:2] / values[values > 0].sum()
    assert result["explained"] == pytest.approx(shares, rel=1e-9 if kind == "euclidean" else 0.01)
    assert fit(*job, "--threads=3") == result


def test_many_streamed_objects_get_estimated_shares(tmp_path):
    # Ten places, 501 objects at each: the eigenvalues are 501 times those of the places.
    places = np.random.default_rng(0).normal(size=(10, 2))
    values = 501 * eigenpairs(pdist(places, "cityblock"))[0]
    kept = (values > -values[-1]).sum() + 1
    np.save(tmp_path / "x.npy", np.repeat(places, 501, axis=0))
    result = fit(tmp_path / "x.npy", MODEL, "--metric=cityblock", "--memory=60M", f"--ndim={kept}")
    assert result["explained_of"] == "estimated"
    assert result["explained"] == pytest.approx(values[:kept] / values[values > 0].sum())
    too_many, negative = result["warnings"]
    assert "is estimated" in too_many
    assert f"about {values[-1]:.3g}, outweighs" in negative


@pytest.mark.parametrize(
    ("option", "named"),
    [
        ("--weight-power=-1", "weights"),
        ("--ordinal", "--ordinal"),
        ("--transform=interval", "--transform interval"),
        ("--init=random", "--init random"),
        (f"--xinit={EKMAN}", "--xinit"),
        ("--starts=2", "--starts"),
        ("--accelerate", "--accelerate"),
        ("--itmax=7", "--itmax"),
        ("--eps=0.1", "--eps"),
        ("--scale=unit", "--scale unit"),
    ],
)
def test_what_it_would_ignore_is_refused(option, named):
    assert f"classical does not work with {named}:" in refusal(EKMAN, MODEL, option, status=2)


def test_missing_pairs_are_refused(tmp_path):
    assert "missing pairs" in refusal(stored(tmp_path, random_delta(9, missing=0.2)), MODEL)


def test_its_own_record_of_settings_is_accepted():
    result = fit(EKMAN, MODEL)
    again = fit(EKMAN, *(f"--{name}={value}" for name, value in result["settings"].items()))
    assert again["conf"] == result["conf"]


def test_a_checkpoint_keeps_the_eigenvalues(tmp_path):
    job = (stored(tmp_path, random_delta(120)), MODEL, "--output-format=json")
    run(*job, tmp_path / "whole")
    saving = f"--checkpoint={tmp_path / 'saved'}"
    run(*job, "/dev/full", saving, status=1)
    assert "Resumed" in run(*job, tmp_path / "resumed", saving).stderr
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()


def many_places(tmp_path, metric):
    """400 places, 15 objects at each: the eigenvalues are 15 times those of the places."""
    places = np.random.default_rng(5).gamma(1, size=(400, 6)) * [4, 2.5, 1.5, 1, 1, 1]
    np.save(tmp_path / "x.npy", np.tile(places, (15, 1)))
    return (tmp_path / "x.npy", MODEL, f"--metric={metric}", "--fast"), pdist(places, metric)


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "braycurtis"])
def test_landmarks_come_near_the_eigenpairs(tmp_path, metric):
    job, delta = many_places(tmp_path, metric)
    values, vectors = eigenpairs(delta)
    exact = vectors[:, :2] * np.sqrt(values[:2])
    result = fit(*job, "--threads=1")
    conf = np.array(result["conf"])
    assert np.linalg.norm(conf[:400] - exact) < 0.02 * np.linalg.norm(exact)
    assert result["eigenvalues"] == pytest.approx(15 * values[:2], rel=0.01)
    assert result["explained"] == pytest.approx(values[:2] / values.sum(), rel=0.01)
    assert result["mean_squares"][:400] == pytest.approx((squareform(delta) ** 2).mean(0), rel=0.03)
    misfit = (delta - pdist(exact)) ** 2
    assert result["stress"] == pytest.approx(misfit.sum() / (delta @ delta), rel=0.05)
    assert np.corrcoef(result["spp"][:400], squareform(misfit).sum(0))[0, 1] > 0.95
    assert (result["explained_of"], result["warning_codes"]) == ("trace", ["approximate_axes"])
    assert fit(*job, "--threads=3") == result


def test_landmarks_leave_an_axis_without_an_eigenvalue_at_zero(tmp_path):
    points = np.random.default_rng(0).normal(size=(5200, 2)) * [3, 1]
    np.save(tmp_path / "x.npy", points)
    result = fit(tmp_path / "x.npy", MODEL, "--metric=euclidean", "--fast", "--ndim=3")
    assert pdist(result["conf"][:300]) == pytest.approx(pdist(points[:300]), abs=1e-3)
    assert result["explained"][2] == 0
    assert sum(result["explained"]) == pytest.approx(1, abs=1e-5)
    assert "zero_dimensions" in result["warning_codes"]


@pytest.mark.project
@pytest.mark.parametrize("fast", [["--fast"], []], ids=["landmarks", "estimate"])
def test_many_objects_resume_to_the_same_bytes(tmp_path, fast):
    np.save(tmp_path / "x.npy", counts(33_000 if fast else 2001)[:, :6] + 0.5)
    job = (tmp_path / "x.npy", MODEL, "--metric=braycurtis", "--pairs=no", *fast)
    run(*job, tmp_path / "whole.bin")
    program = linked_with(tmp_path, "hurry_clock.c", "clock_gettime")
    command = [program, *job, tmp_path / "resumed.bin", f"--checkpoint={tmp_path / 'saved'}"]
    for _ in range(1 if fast else 50):
        assert subprocess.run([*command, "--time-limit=0"], capture_output=True).returncode == 75
    subprocess.run(command, check=True, capture_output=True)
    assert (tmp_path / "resumed.bin").read_bytes() == (tmp_path / "whole.bin").read_bytes()


def test_objects_are_added_to_a_map_by_landmarks(tmp_path):
    points = np.random.default_rng(0).normal(size=(5210, 3)) * [3, 2, 1]
    np.save(tmp_path / "held.npy", points[:5200])
    np.save(tmp_path / "all.npy", points)
    options = (MODEL, "--metric=euclidean", "--pairs=no")
    run(tmp_path / "held.npy", tmp_path / "held.bin", *options, "--fast")
    added = fit(tmp_path / "all.npy", *options, f"--fix={tmp_path / 'held.bin'}")
    centred = points - points[:5200].mean(0)
    exact = centred @ np.linalg.svd(centred[:5200], full_matrices=False)[2][:2].T
    assert np.abs(added["conf"]) == pytest.approx(abs(exact), abs=1e-3)
