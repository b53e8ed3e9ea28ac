"""Python's calls into the library, beside the same calls through the executable."""

import copy
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import warnings

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from smacofss._engine import progress
from smacofss.judge.runs import run_each
from support import EKMAN, ROOT

pytestmark = pytest.mark.project
RANDOM = np.random.default_rng(5)
TABLE = RANDOM.random((30, 6))
SQUARE = squareform(pdist(TABLE))
CALLS = {
    "square": (SQUARE, {}),
    "weights": (pdist(TABLE), {"weights": SQUARE + 1, "ordinal": True}),
    "path": (EKMAN, {"starts": 3, "certify": True}),
    "features": (TABLE, {"metric": "braycurtis", "fast": True, "labels": range(30, 60)}),
    "start": (SQUARE, {"xinit": TABLE[:, :2], "loss": "huber"}),
    "held": (SQUARE, {"fix": TABLE[:20, :2]}),
    "constraints": (SQUARE, {"constraints": dict(zip("abc", TABLE.T, strict=False))}),
    "subjects": ({"ann": SQUARE, "bob": SQUARE**2}, {"model": "indscal"}),
    "unfolding": (TABLE, {"model": "unfolding"}),
    "streamed": (pdist(RANDOM.random((2500, 3))), {"memory": "24M", "itmax": 2, "pairs": "no"}),
    "time limit": (SQUARE, {"time_limit": 0}),
}


@pytest.fixture(autouse=True)
def _in_process(monkeypatch):
    monkeypatch.delenv("SMACOFSS_EXECUTABLE", raising=False)


def fitted(data, options):
    with warnings.catch_warnings(record=True, action="always") as raised:
        result = ss.smacof(data, **options)
    return vars(result), [(str(one.message), one.message.code, one.filename) for one in raised]


@pytest.mark.parametrize("name", CALLS)
def test_the_executables_bits_without_a_process_or_a_file(monkeypatch, name):
    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "Popen", None)
        patch.setattr(tempfile, "mkdtemp", None)
        here = fitted(*CALLS[name])
    monkeypatch.setenv("SMACOFSS_EXECUTABLE", str(ROOT / "smacofss"))
    np.testing.assert_equal(here, fitted(*CALLS[name]))


@pytest.mark.parametrize("duplicate", [copy.copy, lambda old: pickle.loads(pickle.dumps(old))])
def test_a_result_is_whole_before_its_fields_are_read(duplicate):
    np.testing.assert_equal(vars(duplicate(ss.smacof(SQUARE))), vars(ss.smacof(SQUARE)))


def test_a_path_may_have_the_name_of_an_input_in_memory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("data", TABLE[:, :2])
    assert ss.smacof(SQUARE, xinit="data").stress == ss.smacof(SQUARE, xinit=TABLE[:, :2]).stress


@pytest.mark.parametrize("work", ["fit", "long fit", "checkpoint", "permutations"])
def test_ctrl_c_from_another_thread_ends_endless_work(tmp_path, monkeypatch, work):
    """The work is interrupted once it has reported an iteration, which it does on a live thread."""
    begun, show = threading.Event(), progress.Display.show

    def noting(display, kind, text="", code=""):
        if "iteration" in text:
            begun.set()
        show(display, kind, text, code)

    def interrupt():
        if begun.wait(60):
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    monkeypatch.setattr(progress.Display, "show", noting)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    delta = pdist(np.random.default_rng(1).random((150 if work == "fit" else 400, 9)))
    options = {"starts": 10**4, "threads": 1, "init": "random"}
    saved = tmp_path / "saved" if work == "checkpoint" else None

    def fit(*_):
        return ss.smacof(delta, checkpoint=saved, **options)

    try:
        with pytest.raises(KeyboardInterrupt):
            run_each("fits", fit, 4, 0, 2, False) if work == "permutations" else fit()
    finally:
        signal.signal(signal.SIGINT, before)
    assert (tmp_path / "saved").exists() == (work == "checkpoint")
    for thread in threading.enumerate():
        if thread.name == "smacofss":
            thread.join(30)
            assert not thread.is_alive()


@pytest.mark.parametrize("terminal", [True, False])
def test_a_bar_is_shown_on_a_terminal_and_then_erased(monkeypatch, capsys, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "FIRST_PROGRESS", 0)
    with warnings.catch_warnings(action="ignore"):
        ss.smacof(pdist(TABLE.reshape(60, 3)), starts=10**4, ordinal=True, time_limit=0.5)
    shown = capsys.readouterr().err
    assert ("###" in shown and shown.endswith(" \r")) if terminal else not shown
