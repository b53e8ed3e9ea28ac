"""Asking for ranks from Python: what needs no MPI. tests/platforms/mpi_study.py has the rest."""

import signal
import subprocess
import sys

import pytest

import smacofss as ss
from smacofss._engine import mpi
from support import EKMAN

pytestmark = pytest.mark.project


@pytest.mark.parametrize("ranks", [0, 2.5, "2", True])
def test_ranks_are_a_count(ranks):
    with pytest.raises(ss.SmacofError, match="ranks must be a whole number"):
        ss.smacof(EKMAN, ranks=ranks)


def test_what_is_missing_is_named(tmp_path, monkeypatch):
    expected = ss.smacof(EKMAN).stress
    (tmp_path / "engine").symlink_to(ss.executable())
    monkeypatch.setenv("SMACOFSS_EXECUTABLE", str(tmp_path / "engine"))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("SMACOFSS_MPIRUN", raising=False)
    assert ss.smacof(EKMAN, ranks=1).stress == expected
    with pytest.raises(FileNotFoundError, match=r"need mpirun.*SMACOFSS_MPIRUN"):
        ss.smacof(EKMAN, ranks=2)
    (tmp_path / "mpirun").touch(0o755)
    with pytest.raises(FileNotFoundError, match=r"need smacofss-mpi.*make mpi"):
        ss.smacof(EKMAN, ranks=2)
    for name in ("smacofss-mpi", "engine-mpi"):  # one beside the engine comes first
        (tmp_path / name).touch(0o755)
        assert mpi.program(ss.executable()) == tmp_path / name


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_a_launcher_is_asked_to_stop_with_sigusr1(number):
    launcher = (
        "import signal, sys, time; signal.signal(signal.SIGUSR1, lambda *_: sys.exit(75)); "
        "print(flush=True); time.sleep(20)"
    )
    command = mpi.launch(2, [sys.executable, "-c", launcher])
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(number)
        assert process.wait() == 75
