"""Pairs that do not fit in memory are recomputed or reread, and no byte of the result changes."""

import gzip
import json
import os
import subprocess
import time

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support import EKMAN, random_weights, refusal, run, stored

NOBJ = 2100  # the triangle alone takes 17.6 MB
TIGHT = "--memory=17M"
POINTS = np.random.default_rng(0).normal(size=(NOBJ, 4)) * [4, 3, 1, 1]
DELTA = pdist(POINTS)


def saved(folder, array):
    np.save(folder / "data.npy", array)
    return folder / "data.npy"


def with_gaps(delta, share=0.1, marker=np.nan):
    return np.where(np.random.default_rng(1).random(delta.shape) < share, marker, delta)


def same_either_way(path, *options, memory=TIGHT, status=0):
    job = [path, "--output-format=json", "--progress=no", *options]
    loaded, streamed = run(*job, status=status), run(*job, memory, "--threads=3", status=status)
    assert streamed.stderr == loaded.stderr
    assert streamed.stdout == loaded.stdout
    return streamed


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--init=random --starts=2 --accelerate",
        "--init=pivot --ndim=4",
        "--init=guttman --scale=unit",
    ],
)
def test_features_are_recomputed(tmp_path, options):
    same_either_way(
        saved(tmp_path, POINTS),
        "--metric=cityblock",
        "--itmax=3",
        *options.split(),
        memory="--memory=18M",
    )


@pytest.mark.parametrize("dtype", ["<f8", "<f4", ">f4", "<i4"])
@pytest.mark.parametrize("form", [np.asarray, squareform], ids=["condensed", "square"])
def test_an_array_is_reread(tmp_path, dtype, form):
    same_either_way(saved(tmp_path, form(100 * DELTA).astype(dtype)), "--itmax=2")


def lopsided():
    square = squareform(DELTA)
    return square + np.tril(square) * 0.01


def changed(row, column, value):
    square = squareform(DELTA)
    square[row, column] = value
    return square


@pytest.mark.parametrize(
    ("make", "options", "status"),
    [
        (lopsided, "", 1),
        (lopsided, "--symmetrize --init=pivot", 0),
        (lopsided, "--triangle=lower", 0),
        (lambda: np.asfortranarray(lopsided()), "--triangle=lower --init=pivot", 0),
        (lambda: np.tril(squareform(DELTA)), "", 0),
        (lambda: 50 - squareform(DELTA), "", 1),
        (lambda: 50 - squareform(DELTA), "--similarity=50", 0),
        (lambda: 50 - DELTA, "--similarity=49", 1),
        (lambda: DELTA - 0.5, "", 1),
        (lambda: DELTA - 0.5, "--negative=zero", 0),
        (lambda: changed(2000, 70, -3), "", 1),
        (lambda: changed(70, 2000, -1), "--missing=-1", 0),
        (lambda: changed(9, 9, 1), "", 0),
        (lambda: 0 * DELTA, "", 1),
    ],
)
def test_a_reread_array_gets_the_same_checks(tmp_path, make, options, status):
    same_either_way(saved(tmp_path, make()), "--itmax=1", *options.split(), status=status)


@pytest.fixture(scope="module")
def weighted(tmp_path_factory):
    """Too many objects for a Cholesky factor, so weights take no memory by the pair."""
    delta = with_gaps(pdist(np.random.default_rng(0).normal(size=(4100, 3)) * [4, 3, 1]))
    return stored(tmp_path_factory.mktemp("weighted"), delta, random_weights(delta))


@pytest.mark.parametrize(
    "options",
    [
        "--no-weighted",
        "--weighted --init=guttman --loss=elastic",
        "--weight-power=-1 --init=random",
    ],
)
def test_weights_and_missing_pairs_are_reread(weighted, options):
    same_either_way(weighted, "--itmax=1", *options.split(), memory="--memory=40M")


def test_annealing_and_a_given_start(tmp_path):
    path = saved(tmp_path, DELTA)
    (tmp_path / "map.json").write_bytes(
        same_either_way(path, "--init=anneal", "--itmax=1", memory="--memory=36M").stdout
    )
    same_either_way(path, "--xinit", tmp_path / "map.json", "--itmax=1")


@pytest.mark.parametrize("new", [10, 300])
def test_placing_among_held_objects(tmp_path, new):
    np.save(tmp_path / "held.npy", POINTS[:-new, :2])
    same_either_way(
        saved(tmp_path, POINTS),
        "--metric=euclidean",
        "--fix",
        tmp_path / "held.npy",
        "--itmax=1",
        "--pairs=no",
    )


@pytest.mark.parametrize("form", ["features", "condensed", "square"])
def test_placing_takes_only_the_new_objects_pairs(tmp_path, form):
    points = np.random.default_rng(0).normal(size=(200_000 if form == "features" else 3000, 2))
    new = [0, 1, 1500, len(points) - 1]
    held = np.delete(np.c_[np.arange(len(points)) + 1, points], new, axis=0)
    path = tmp_path / "held.csv"
    np.savetxt(path, held, "%d,%.17g,%.17g", header="label,D1,D2", comments="")
    options = ["--metric=euclidean", "--memory=400M"] if form == "features" else ["--memory=40M"]
    array = points if form == "features" else pdist(points)
    array = squareform(array) if form == "square" else array
    run(saved(tmp_path, array), tmp_path / "map.bin", "--fix", path, "--pairs=no", *options)
    assert ss.read_result(tmp_path / "map.bin").conf[new] == pytest.approx(points[new], abs=1e-4)


@pytest.mark.parametrize("order", "CF")
def test_a_table_larger_than_the_memory(tmp_path, order):
    path = saved(tmp_path, np.ones((6000, 1000), np.float32, order))
    message = refusal(path, "--fast", "--metric=euclidean", "--memory=40M")
    assert "a table of features is held whole" in message
    assert "fewer objects or features" in message


@pytest.mark.parametrize(("nobj", "memory"), [(3000, 38e6), (5200, 90e6)])
@pytest.mark.parametrize("form", ["features", "condensed", "square"])
def test_fast_keeps_to_the_memory(tmp_path, nobj, memory, form):
    points = np.random.default_rng(0).normal(size=(nobj, 4)) * [4, 3, 1, 1]
    delta = pdist(points).astype(np.float32)
    array = points if form == "features" else delta if form == "condensed" else squareform(delta)
    options = ["--fast", "--stats", tmp_path / "stats"] + ["--metric=euclidean"] * (
        form == "features"
    )
    same_either_way(saved(tmp_path, array), *options, memory=f"--memory={memory / 1e6}M")
    if "SMACOFSS_EXECUTABLE" not in os.environ:  # a sanitizer has memory of its own
        assert json.loads((tmp_path / "stats").read_text())["peak_bytes"] < memory


@pytest.mark.parametrize("streamed_first", [True, False])
def test_a_checkpoint_resumes_the_other_way(tmp_path, streamed_first):
    job = [saved(tmp_path, DELTA), tmp_path / "map.json", "--itmax=4", "--init=random"]
    run(*job)
    whole = job[1].read_bytes()
    job += ["--checkpoint", tmp_path / "state"]
    run(*job, "--time-limit=0", *[TIGHT] * streamed_first, status=75)
    assert "Resumed" in run(*job, *[TIGHT] * (not streamed_first)).stderr
    assert job[1].read_bytes() == whole


def test_a_damaged_file_is_found_out(tmp_path):
    path = stored(tmp_path, DELTA)
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)
    assert "checksum" in refusal(path, TIGHT)


def test_a_file_that_changes_ends_the_job(tmp_path):
    path = saved(tmp_path, DELTA)
    job = [path, tmp_path / "map.json", TIGHT, "--eps=0", "--itmax=100000", "--time-limit=60"]
    with subprocess.Popen([ss.executable(), *job], stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr.readline().startswith("Read")
        os.utime(path, (0, time.time() + 5))
        assert "it was changed" in process.stderr.read()
    assert process.returncode == 1
    assert not list(tmp_path.glob("map*"))


@pytest.mark.parametrize(
    ("option", "cure"),
    [
        ("--ordinal", "--fast"),
        ("--pairs=yes", "--pairs no"),
        ("--certify", "leave out --certify"),
        ("--init=elegant", "another --init"),
    ],
)
def test_what_cannot_stream_is_refused_with_its_cure(tmp_path, option, cure):
    message = refusal(saved(tmp_path, DELTA), option, TIGHT)
    assert "--memory allows 17 MB" in message
    assert cure in message


def test_a_compressed_file_cannot_be_reread(tmp_path):
    (tmp_path / "packed").write_bytes(gzip.compress(saved(tmp_path, DELTA.round()).read_bytes(), 1))
    assert "--convert" in refusal(tmp_path / "packed", TIGHT)


@pytest.mark.parametrize("size", ["150", "M", "-1G", "1.2.3G", "8Gx", "1M", "lots"])
def test_a_size_that_is_none(size):
    assert "such as 150M or 8G" in refusal(EKMAN, f"--memory={size}", status=2)
