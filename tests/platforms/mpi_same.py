"""`make test-mpi`: any number of ranks gives the bytes of smacofss."""

import json
import subprocess

import numpy as np
import pytest

from generated.jobs import check_job
from support import EKMAN, MORSE, ROOT, TIES, random_delta, random_weights, run, stored
from support.mpirun import check_same, launch, said, variant


@pytest.mark.parametrize("ranks", [1, 2, 3, 5])
@pytest.mark.parametrize("options", [[], *(["--ordinal", f"--ties={ties}"] for ties in TIES)])
def test_weights_ties_and_missing_pairs(tmp_path, ranks, options):
    delta = random_delta(800, levels=5000, missing=0.1)
    data = stored(tmp_path, delta, random_weights(delta))
    check_same(tmp_path, ranks, data, "--weighted", "--itmax=8", *options, threads=1 + ranks % 2)


@pytest.mark.parametrize("options", [[], ["--ordinal", "--accelerate", "--starts=3"]])
def test_more_ranks_than_chunks(tmp_path, options):
    check_same(tmp_path, 5, EKMAN, *options)


@pytest.mark.parametrize("seed", range(24))
def test_generated_jobs(tmp_path, seed):
    check_job(seed, tmp_path)


def test_lots_and_messages_beyond_what_32_bits_count(tmp_path):
    """The limits are lowered, so that small data cross them."""
    limits = ["-DLARGEST_BUCKET=20000", "-DMOST_SENT=4096"]
    program = variant(tmp_path, ["monotone/buckets.c", "parallel/transport_mpi.c"], *limits)
    data = stored(tmp_path, random_delta(900, levels=20_000))
    for options in (["--ordinal"], ["--ordinal", "--ties=secondary"], []):
        check_same(tmp_path, 3, data, "--itmax=8", *options, program=program)


def test_more_objects_than_16_bits_count(tmp_path):
    nobj, random = 70_000, np.random.default_rng(0)
    points = random.normal(size=(nobj, 2))
    first = np.tile(np.arange(nobj), 3)
    second = (first + np.repeat([1, 37, 1009], nobj)) % nobj
    delta = np.linalg.norm(points[first] - points[second], axis=1)
    lines = (f"o{i},o{j},{d:.4f}\n" for i, j, d in zip(first, second, delta, strict=True))
    (path := tmp_path / "pairs.csv").write_text("from,to,distance\n" + "".join(lines))
    check_same(tmp_path, 2, path, "--ordinal", "--init=random", "--itmax=2")


@pytest.mark.parametrize("options", [[], ["--ordinal"]])
def test_a_sampled_fast_fit(tmp_path, options):
    np.save(path := tmp_path / "table.npy", np.random.default_rng(0).normal(size=(9000, 5)))
    assert "one rank" not in check_same(tmp_path, 3, path, "--metric=euclidean", "--fast", *options)


def test_pairs_that_no_rank_can_store(tmp_path):
    data = stored(tmp_path, random_delta(4000))
    check_same(tmp_path, 2, data, "--memory=36M", "--itmax=3", "--pairs=no")


@pytest.mark.parametrize("megabytes", range(44, 66, 3))
def test_more_memory_never_fails_a_fast_fit(tmp_path, megabytes):
    data, stats = stored(tmp_path, random_delta(2600)), tmp_path / "stats.json"
    launch(2, data, "--fast", "--itmax=1", "--pairs=no", f"--memory={megabytes}M", "--stats", stats)
    assert json.loads(stats.read_text())["peak_bytes"] < megabytes * 1e6


def test_text_from_a_pipe_and_a_result_to_one():
    assert launch(3, "-", input=MORSE.read_bytes()).stdout == run(MORSE).stdout


@pytest.mark.parametrize(
    "option", ["--certify", "--transform=spline", "--init=elegant", "--convert", "--model=sphere"]
)
def test_what_cannot_be_shared_runs_on_one_rank_and_says_so(option):
    done = launch(3, MORSE, option)
    (note,) = [line for line in said(done.stderr) if "note:" in line]
    assert option.split("=")[0] in note
    assert note.endswith("so it runs on one rank of the 3")
    assert done.stdout == run(MORSE, option).stdout


def test_help_is_printed_once():
    assert launch(3, "--help").stdout == run("--help").stdout


@pytest.mark.parametrize("options", [[], ["--ordinal"]])
def test_an_iteration_sends_coordinates_and_no_pairs(tmp_path, options):
    sent = {}
    for nobj in (1500, 3000):
        np.save(path := tmp_path / "table.npy", np.random.default_rng(0).normal(size=(nobj, 3)))
        stats = tmp_path / "stats.json"
        common = ["--metric=euclidean", "--eps=0", "--itmax=30", "--pairs=no", f"--stats={stats}"]
        launch(2, path, *common, *options)
        sent[nobj] = json.loads(stats.read_text())["iteration_bytes"]
        table = 16 * 2**16 if options else 0  # of disparities, at its largest
        assert 8 * nobj < sent[nobj] < 100 * nobj + table
    assert sent[3000] < 2.5 * sent[1500]


def test_bare_make_needs_no_mpi():
    planned = subprocess.check_output(["make", "-nB"], cwd=ROOT, text=True)
    assert "transport_none" in planned
    assert "mpi" not in planned.replace("compi", "")
