"""`make test-mpi`: ranks from a study and from Python, with a real mpirun on this machine."""

import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import smacofss as ss
from smacofss._engine.options import flags
from support import MORSE, ROOT, run

SNAKEMAKE = [sys.executable, "-m", "snakemake", "-s", ROOT / "workflow/Snakefile", "--cores=4"]
ENDLESS = {"ordinal": True, "starts": 10**5, "threads": 1, "checkpoint_every": 0.1}


def study(folder, **config):
    """The command that makes the result of a study's one fit."""
    (folder / "study.json").write_text(json.dumps({"outdir": "my out", **config}))
    analysis = "ordinal-primary" if "grid" in config else "numerical"
    return [*SNAKEMAKE, f"my out/a/{analysis}/result.bin", "--configfile=study.json"]


def stop_once_saved(command, folder, checkpoint, number):
    """Signal the whole process group, as Ctrl-C does. Returns what was printed."""
    with subprocess.Popen(
        command, cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            deadline = time.monotonic() + 60
            while not checkpoint.exists():
                assert process.poll() is None, process.stderr.read()
                assert time.monotonic() < deadline
                time.sleep(0.05)
            os.killpg(process.pid, number)
            return process.communicate(timeout=30)[1]
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def test_a_study_on_ranks_gives_the_same_bytes(tmp_path):
    name = """my "data" it's; $(touch x).npy"""
    np.save(tmp_path / name, np.random.default_rng(0).normal(size=(1500, 4)))
    dataset = {"file": name, "reading": {"metric": "euclidean"}}
    options = {"itmax": 5, "pairs": "no", "stats": "stats.json"}
    command = study(tmp_path, datasets={"a": dataset}, options=options, ranks=2)
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert (stats["ranks"], stats["threads"]) == (2, 2)
    arguments = ["--metric=euclidean", "--itmax=5", "--pairs=no", "--no-weighted"]
    alone = run(tmp_path / name, *arguments, "--output-format=binary")
    assert (tmp_path / "my out/a/numerical/result.bin").read_bytes() == alone.stdout
    assert not (tmp_path / "my out/a/data.bin").exists()
    assert not (tmp_path / "x").exists()


def test_a_stopped_study_saves_and_resumes_on_other_ranks(tmp_path):
    options = {name: value for name, value in ENDLESS.items() if name != "ordinal"}
    config = {"datasets": {"a": str(MORSE)}, "grid": {"ordinal": [True]}, "options": options}
    folder = tmp_path / "my out/a/ordinal-primary"
    log = tmp_path / "my out/logs/a/ordinal-primary/fit.log"
    command = study(tmp_path, **config, ranks=2)
    stop_once_saved(command, tmp_path, folder / "checkpoint", signal.SIGINT)
    assert "stopped: by SIGUSR1" in log.read_text()
    assert ss.read_result(folder / "result.bin.partial").stop == "interrupted"

    options["time_limit"] = 0
    done = subprocess.run(study(tmp_path, **config, ranks=3), cwd=tmp_path, capture_output=True)
    assert done.returncode == 1
    assert "Resumed from" in log.read_text()
    assert (folder / "checkpoint").exists()


def test_python_on_ranks_gives_the_same_result(tmp_path):
    table = np.random.default_rng(0).normal(size=(300, 3))
    options = {"metric": "cityblock", "ordinal": True, "accelerate": True}
    found = ss.smacof(table, ranks=3, stats=tmp_path / "stats.json", **options)
    expected = ss.smacof(table, **options)
    assert json.loads((tmp_path / "stats.json").read_text())["ranks"] == 3
    assert np.array_equal(found.conf, expected.conf)
    assert np.array_equal(found.dhat, expected.dhat)


def test_python_raises_the_error_of_the_ranks():
    with pytest.raises(ss.SmacofError, match="ndim") as raised:
        ss.smacof(MORSE, ndim=0, ranks=2)
    assert raised.value.status == 2


def test_an_interrupt_in_python_lets_the_ranks_save(tmp_path):
    call = f"smacofss.smacof({str(MORSE)!r}, ranks=2, checkpoint='saved', **{ENDLESS})"
    command = [sys.executable, "-c", f"import smacofss; {call}"]
    said = stop_once_saved(command, tmp_path, tmp_path / "saved", signal.SIGINT)
    assert "KeyboardInterrupt" in said
    arguments = flags({**ENDLESS, "checkpoint": "saved", "time_limit": 0})
    assert "Resumed from" in run(MORSE, "out", *arguments, status=75, cwd=tmp_path).stderr
