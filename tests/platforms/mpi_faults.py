"""`make test-mpi`: a fault on any rank ends the job with one message, and loses nothing."""

import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import smacofss as ss
from support import EKMAN, ROOT, random_delta, run, stored
from support.mpirun import MPIRUN, PROGRAM, command, finish, launch, said, variant

LONG = ["--ordinal", "--eps=0", "--itmax=100", "--starts=8", "--pairs=no"]


def errors(done):
    return [line for line in said(done.stderr) if line.startswith("smacofss: error")]


def with_odd_rank(arguments, *before, program=PROGRAM, extra=()):
    """Three ranks, of which the last is started through `before` or with `extra` options."""
    usual = [str(program), *map(str, arguments)]
    return [*MPIRUN, "-n", "2", *usual, ":", "-n", "1", *before, *usual, *extra]


@pytest.mark.parametrize("place", [0.01, 0.5, 0.99])
@pytest.mark.parametrize("value", [-1, np.inf])
def test_bad_data_in_any_share(tmp_path, place, value):
    delta = random_delta(900)
    delta[int(place * delta.size)] = value
    np.save(path := tmp_path / "data.npy", delta)
    (message,) = errors(launch(3, path, status=1))
    assert message.endswith(errors(run(path, status=1))[0].removeprefix("smacofss: error:"))


@pytest.mark.parametrize(
    ("arguments", "status"), [(["absent.csv"], 1), ([EKMAN, "--ndim=0"], 2), ([EKMAN, "/no/o"], 1)]
)
def test_the_usual_message_and_status(arguments, status):
    assert errors(launch(3, *arguments, status=status)) == errors(run(*arguments, status=status))


def test_too_little_memory_on_one_rank(tmp_path):
    data = stored(tmp_path, random_delta(2500))
    done = finish(with_odd_rank([data, "--ordinal", "--pairs=no"], extra=["--memory=16M"]), 1)
    (message,) = errors(done)
    assert "rank 2: " in message
    assert "memory" in message


def test_a_failed_allocation_on_one_rank(tmp_path):
    wrap = ["-Wl,--wrap=calloc", "-Wl,--wrap=realloc", ROOT / "tests/support/c/fail_allocation.c"]
    program = variant(tmp_path, [], *wrap)
    (older := tmp_path / "result.dat").write_text("older")
    arguments = [stored(tmp_path, random_delta(600, levels=900)), older, "--ordinal", "--itmax=3"]
    for number in range(1, 1000, 7):
        done = finish(with_odd_rank(arguments, "env", f"FAIL_AT={number}", program=program), None)
        if done.returncode == 0:
            break
        assert len(errors(done)) == 1, (number, done.stderr)
        assert (done.returncode, older.read_text()) == (1, "older"), number
        assert "out of memory" in done.stderr
    assert number > 20
    assert older.read_bytes() == run(arguments[0], *arguments[2:]).stdout


@contextlib.contextmanager
def running(ranks, *arguments, checkpoint):
    """A job that has saved itself at least once, and the process ids of its ranks."""
    line = command(ranks, *arguments, f"--checkpoint={checkpoint}", "--checkpoint-every=0.05")
    pipes = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(line, **pipes) as launcher:
        try:
            deadline = time.monotonic() + 60
            while not checkpoint.exists():
                assert launcher.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.005)
            tasks = Path(f"/proc/{launcher.pid}/task").glob("*/children")
            yield launcher, [int(word) for task in tasks for word in task.read_text().split()]
        finally:
            launcher.terminate()


@pytest.fixture(scope="module")
def long_job(tmp_path_factory):
    """Its data, and its result when nothing stops it."""
    data = stored(tmp_path_factory.mktemp("long"), random_delta(900))
    return data, run(data, *LONG, "--output-format=binary").stdout


@pytest.mark.parametrize("hearer", ["mpirun", "one rank"])
def test_a_signal_stops_all_ranks_and_others_resume(tmp_path, long_job, hearer):
    data, whole = long_job
    output, saved = tmp_path / "result.bin", tmp_path / "saved"
    with running(3, data, output, *LONG, checkpoint=saved) as (launcher, ranks):
        os.kill(launcher.pid if hearer == "mpirun" else ranks[-1], signal.SIGUSR1)
        assert launcher.communicate(timeout=30)[1].count("stopped: by SIGUSR1") == 1
        assert launcher.returncode == 75
    assert ss.read_result(tmp_path / "result.bin.partial").stop == "interrupted"
    arguments = [data, output, *LONG, f"--checkpoint={saved}"]
    done = launch(2, *arguments) if hearer == "mpirun" else run(*arguments)
    assert "Resumed from" in done.stderr
    assert output.read_bytes() == whole


def test_a_checkpoint_passes_between_any_ranks_and_none(tmp_path, long_job):
    data, whole = long_job
    arguments = [data, tmp_path / "result.bin", *LONG, f"--checkpoint={tmp_path / 'saved'}"]
    run(*arguments, "--time-limit=0", status=75)
    for ranks in (5, 2):
        done = launch(ranks, *arguments, "--time-limit=0.1", status=75)
        assert done.stderr.count("Resumed from") == done.stderr.count("stopped: by") == 1
    launch(3, *arguments)
    assert (tmp_path / "result.bin").read_bytes() == whole


@pytest.mark.parametrize("victim", [0, -1])
def test_a_killed_rank_loses_nothing(tmp_path, long_job, victim):
    data, whole = long_job
    output, saved = tmp_path / "result.bin", tmp_path / "saved"
    output.write_text("older")
    with running(3, data, output, *LONG, checkpoint=saved) as (launcher, ranks):
        os.kill(ranks[victim], signal.SIGKILL)
        launcher.communicate(timeout=30)
        assert launcher.returncode != 0
    assert output.read_text() == "older"
    assert "Resumed from" in launch(3, data, output, *LONG, f"--checkpoint={saved}").stderr
    assert output.read_bytes() == whole
