"""Signals, the time limit and checkpoints."""

import shutil
import signal
import subprocess

import numpy as np
import pytest

import smacofss as ss
from support import (
    EKMAN,
    GRUIJTER,
    MORSE,
    ROOT,
    fit,
    random_delta,
    random_weights,
    refusal,
    run,
    stored,
)

MODELS = [
    "",
    "--ordinal",
    "--ordinal --ties=2 --weighted --accelerate",
    "--ordinal --ties=3",
    "--accelerate --init=anneal",
    "--starts=3 --ordinal --accelerate --itmax=5",
    "--transform=spline --accelerate",
    "--loss=elastic --ordinal --accelerate",
    "--certify",
]


def resume_until_finished(arguments, output):
    """A time limit of 0 stops a run after every iteration. Returns the number of stops."""
    partial = output.with_name(output.name + ".partial")
    for stops in range(100):
        limit = ["--checkpoint", output.with_name("saved"), "--time-limit=0"]
        status = run(
            *arguments, output, *limit, f"--threads={1 + stops % 3}", status=None
        ).returncode
        if status == 0:
            break
        assert (status, output.exists()) == (75, False)
        assert ss.read_result(partial).stop == "interrupted"
    assert list(output.parent.iterdir()) == [output]
    return stops


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("nobj", "levels"), [(20, 9), (270, 300)])
def test_a_run_stopped_at_every_iteration_ends_with_the_same_bytes(tmp_path, model, nobj, levels):
    delta = random_delta(nobj, levels=levels, missing=0.1)
    arguments = [stored(tmp_path, delta, random_weights(delta)), "--itmax=14", *model.split()]
    output = tmp_path / "out" / "result.bin"
    output.parent.mkdir()
    assert resume_until_finished(arguments, output) >= 2
    assert output.read_bytes() == run(*arguments, "--output-format=binary").stdout


@pytest.mark.parametrize("model", ["--ties=1", "--ties=1 --weighted --accelerate", "--ties=2"])
def test_a_tabulated_ordinal_fit_resumes_too(tmp_path, model):
    delta = random_delta(400, levels=900, missing=0.1)
    arguments = [stored(tmp_path, delta, random_weights(delta)), "--ordinal", "--itmax=12"]
    arguments += [*model.split(), "--output-format=binary"]
    (tmp_path / "out").mkdir()
    assert resume_until_finished(arguments, tmp_path / "out/result") >= 2
    assert (tmp_path / "out/result").read_bytes() == run(*arguments).stdout


def test_a_held_map_resumes_too(tmp_path):
    np.save(tmp_path / "x.npy", np.random.default_rng(0).random((20, 2)))
    arguments = [MORSE, "--fix", tmp_path / "x.npy", "--accelerate"]
    (tmp_path / "out").mkdir()
    assert resume_until_finished(arguments, tmp_path / "out/result") > 3
    assert (tmp_path / "out/result").read_bytes() == run(*arguments).stdout


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGUSR1", "SIGKILL"])
def test_signals(tmp_path, name):
    arguments = [MORSE, "--starts=40", "--ordinal", "--threads=2"]
    output, saved = tmp_path / "out", ["--checkpoint", tmp_path / "saved"]
    output.write_text("older")
    often = ["--checkpoint-every=0"] * (name == "SIGKILL")
    # The unread lines fill the pipe, so the run cannot finish before the signal comes.
    command = [ss.executable(), *arguments, output, *saved, *often, "--verbose"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        for _ in range(12):
            process.stderr.readline()
        process.send_signal(getattr(signal, name))
        log = process.communicate()[1].decode()
    assert output.read_text() == "older"
    if name != "SIGKILL":
        assert (process.returncode, name in log) == (75, True)
        assert ss.read_result(tmp_path / "out.partial").stop == "interrupted"
    assert "Resumed" in run(*arguments, output, *saved).stderr
    assert output.read_bytes() == run(*arguments).stdout


def test_a_signal_while_reading(tmp_path):
    command = [ss.executable(), "-", tmp_path / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdin.write(b"1\n" * 100000)  # more than a pipe holds, so it is being read
        process.stdin.flush()
        process.terminate()
        assert process.wait(10) == 75
    assert not list(tmp_path.iterdir())


def test_the_wrong_checkpoint_is_refused_and_left_alone(tmp_path):
    saved = tmp_path / "saved"
    rest = [tmp_path / "out", "--checkpoint", saved]
    run(EKMAN, *rest, "--time-limit=0", status=75)
    whole = saved.read_bytes()
    for content, arguments, cause in [
        (whole, [GRUIJTER], "other data"),
        (whole, [EKMAN, "--ordinal"], "other settings"),
        (whole[:-50], [EKMAN], "cut short"),
        (whole[:400] + bytes([whole[400] ^ 1]) + whole[401:], [EKMAN], "damaged"),
        (b"my notes", [EKMAN], "no checkpoint"),
    ]:
        saved.write_bytes(content)
        assert cause in refusal(*arguments, *rest)
        assert saved.read_bytes() == content


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    saved = shutil.copy(ROOT / "tests/data/formats/v1/checkpoint.bin", tmp_path)
    done = run(
        EKMAN, tmp_path / "out", "--ordinal", "--accelerate", "--starts=2", "--checkpoint", saved
    )
    assert "Resumed" in done.stderr
    expected = fit(EKMAN, "--ordinal", "--accelerate", "--starts=2")["start_stress"]
    assert ss.read_result(tmp_path / "out").start_stress == pytest.approx(expected, abs=1e-9)


def test_python_returns_the_result_so_far():
    assert ss.smacof(MORSE, time_limit=0).stop == "interrupted"
