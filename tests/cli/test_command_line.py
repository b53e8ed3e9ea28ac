"""Options, messages and outputs."""

import json
import os
import pty
import subprocess

import pytest

import smacofss as ss
from support import (
    EKMAN,
    KERNELS,
    MORSE,
    fit,
    random_delta,
    random_weights,
    refusal,
    run,
    stored,
)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--ndim 0", "whole number from 1"),
        ("--ndim 14", "n - 1 = 13"),
        ("--ndim=2.5", "whole number"),
        ("--itmax", "needs a value"),
        ("--ordnal", "did you mean --ordinal?"),
        ("--ties 4", "primary|secondary|tertiary"),
        ("--eps nan", "--eps 'nan'"),
        ("--ordinal --transform ratio", "contradict"),
        ("--init random --xinit x", "keep one"),
        ("a b", "third file"),
        (f"--kernel {'avx2' if 'neon' in KERNELS else 'neon'}", "cannot run it"),
    ],
)
def test_bad_usage(options, words):
    assert words in refusal(EKMAN, *options.split(), status=2)


def test_summary_and_verbose():
    lines = run(EKMAN, "--verbose", "--digits=4", "--width=8").stderr.splitlines()
    assert "14 objects, 91 pairs, 0 missing" in lines[0]
    assert lines[25] == "iteration   25  stress   0.0172"
    assert "Stress-1 0.131199; converged after 25 iterations" in lines[26]
    assert run(EKMAN, "--quiet").stderr == ""


def test_itmax_is_a_warning():
    result = fit(EKMAN, "--itmax=3")
    assert (result["stop"], result["niter"]) == ("itmax", 3)
    assert "raise --itmax" in result["warnings"][0]


def test_a_rise_is_not_reported_as_convergence():
    result = fit(MORSE, "--ordinal", "--ties=tertiary", "--itmax=10000")
    assert result["stop"] == "stalled"
    assert any("disparities negative" in warning for warning in result["warnings"])


def test_unused_weights_are_mentioned(tmp_path):
    delta = random_delta(9)
    assert "go unused" in run(stored(tmp_path, delta, random_weights(delta))).stderr


def test_pairs_are_left_out_of_a_large_text_result(tmp_path):
    result = fit(stored(tmp_path, random_delta(450)), "--itmax=0")
    assert result["pairs_written"] is False
    assert "dhat" not in result


def test_stats(tmp_path):
    run(EKMAN, "--stats", tmp_path / "stats.json")
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert list(stats["seconds"]) == ["read", "start", "fit", "write"]
    assert (stats["passes"], stats["kernel"], stats["threads"]) == (26, KERNELS[0], 1)
    assert stats["peak_bytes"] > 10**5


@pytest.mark.parametrize(("omp", "slurm", "threads"), [("3", "5", 3), (None, "5", 5)])
def test_threads_from_the_environment(omp, slurm, threads):
    variables = {"SLURM_CPUS_PER_TASK": slurm} | ({"OMP_NUM_THREADS": omp} if omp else {})
    assert f"{threads} threads" in run("--version", env=variables).stdout.decode()


def test_a_failed_run_leaves_the_older_result(tmp_path):
    (tmp_path / "out.dat").write_text("older")
    refusal("-", tmp_path / "out.dat", input=b",a,b\na,0,-1\nb,-1,0\n")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]


def test_pipes_devices_and_links_as_output(tmp_path):
    expected = run(EKMAN).stdout
    assert run(EKMAN, "/dev/stdout").stdout == expected
    os.mkfifo(tmp_path / "pipe")
    with subprocess.Popen(["cat", tmp_path / "pipe"], stdout=subprocess.PIPE) as reader:
        run(EKMAN, tmp_path / "pipe")
        assert reader.stdout.read() == expected
    (tmp_path / "link").symlink_to("target")
    run(EKMAN, tmp_path / "link")
    assert (tmp_path / "target").read_bytes() == expected


def test_progress_shows_on_a_terminal(tmp_path):
    path = stored(tmp_path, random_delta(900))
    ours, theirs = pty.openpty()
    command = [
        ss.executable(),
        path,
        "--ordinal",
        "--eps=0",
        "--init=random",
        "--itmax=1000000",
        "--ties=3",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"\riteration" not in shown:
            shown += os.read(ours, 4096)
        process.kill()
    os.close(ours)
    assert b"stress" in shown


@pytest.mark.parametrize(
    "options",
    [
        "--loss=sammon --transform=interval",
        "--loss=elastic --ordinal --ties=3",
        "--certify --ordinal",
        "--fix=x --certify",
        "--fix=x --init=random",
        "--fix=x --scale=unit",
    ],
)
def test_combinations_without_meaning(options):
    assert options.split()[0].split("=")[0] in refusal(EKMAN, *options.split(), status=2)
