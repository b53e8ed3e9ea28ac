"""A stop takes effect in every phase, and a start that was stopped resumes to the same bytes."""

import itertools
import signal
import subprocess

import numpy as np
import pytest

import smacofss as ss
from support import random_delta, random_weights, run, stored
from support.shims import linked_with, linux_only


@pytest.fixture(scope="module")
def hurried(tmp_path_factory):
    return linked_with(tmp_path_factory.mktemp("hurried"), "hurry_clock.c", "clock_gettime")


@pytest.mark.project
@linux_only
@pytest.mark.parametrize(
    ("options", "nobj", "missing"),
    [
        ("--init=torgerson", 90, 0.1),
        ("--init=guttman --weighted", 90, 0),
        ("--init=elegant --weighted", 5, 0),
        ("--init=full", 5, 0),
        ("--init=pivot --starts=2", 60, 0.8),
        ("--init=anneal --ordinal", 400, 0),
        ("--init=anneal", 90, 0.8),
        ("--init=anneal --ordinal --starts=2", 30, 0.1),
        ("--fix=held.npy", 30, 0.1),
        ("--fix=held.npy --loss=tukey --starts=2", 24, 0.1),
        ("--fix=held.npy --model=classical", 30, 0),
        ("--fix=held.npy --model=unfolding --starts=2", 2, 0),
        ("--fix=held.npy --model=unfolding --ordinal --conditionality=row", 2, 0),
    ],
)
def test_a_start_stopped_at_every_step(hurried, tmp_path, options, nobj, missing):
    delta = random_delta(nobj, missing=missing)
    np.save(tmp_path / "held.npy", np.random.default_rng(0).random((20, 2)))
    arguments = [stored(tmp_path, delta, random_weights(delta)), "--itmax=2", *options.split()]
    if "classical" in options:
        arguments.remove("--itmax=2")
    if "unfolding" in options:
        arguments[0] = tmp_path / "table.npy"
        np.save(arguments[0], np.random.default_rng(1).random((nobj, 20)))
    stopping = ["out.bin", "--checkpoint=saved", "--time-limit=0"]
    log = ""
    for stops in itertools.count():
        if stops == (50 if "full" in options else 400):  # its thousands of steps are all alike
            stopping.pop()
        command = [hurried, *arguments, *stopping, f"--threads={1 + stops % 2}"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        log += done.stderr
        if done.returncode != 75:
            break
    assert log.count("in the start") > 5
    whole = run(*arguments, "--output-format=binary", cwd=tmp_path).stdout
    assert (tmp_path / "out.bin").read_bytes() == whole


def test_the_time_limit_ends_a_read_that_never_does(tmp_path):
    command = [ss.executable(), "-", tmp_path / "out", "--time-limit=0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.wait(60) == 75
        assert b"by the time limit" in process.stderr.read()
    assert not list(tmp_path.iterdir())


def test_a_signal_ends_a_write_that_never_does_and_the_fit_is_kept(tmp_path):
    arguments = [stored(tmp_path, random_delta(200)), "--checkpoint", tmp_path / "saved"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([ss.executable(), *arguments], **pipes) as process:
        process.stdout.read(1)  # the rest fills the pipe
        process.send_signal(signal.SIGUSR1)
        assert process.wait(60) == 75
    resumed = run(*arguments, "--verbose")
    assert ("Resumed" in resumed.stderr, "\niteration" in resumed.stderr) == (True, False)
    assert resumed.stdout == run(arguments[0]).stdout
