"""Building data in Python, and what passes between Python and the engine."""

import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from pytest import approx
from scipy.spatial.distance import squareform

import smacofss as ss
from support import EKMAN, random_delta, random_weights, stored

DELTA = random_delta(6, missing=0.2)
SQUARE = squareform(DELTA, checks=False)
NAMES = list("abcdef")
FRAME = pd.DataFrame(SQUARE, NAMES, NAMES)


@pytest.mark.parametrize(
    "matrix",
    [
        DELTA,
        SQUARE,
        SQUARE.tolist(),
        np.tril(SQUARE),
        np.ma.array(np.nan_to_num(SQUARE, nan=-7), mask=np.isnan(SQUARE)),
        FRAME,
        FRAME[NAMES[::-1]],
        FRAME.astype("Float64"),
        scipy.sparse.csr_array(np.nan_to_num(SQUARE)),
        scipy.sparse.coo_matrix(np.triu(np.nan_to_num(SQUARE))),
    ],
)
def test_every_kind_of_matrix(matrix):
    data = ss.make_data(matrix)
    delta, weights = ss.from_data(data)
    np.testing.assert_array_equal(delta, SQUARE)
    np.testing.assert_array_equal(weights, SQUARE > 0)
    assert data.labels == (NAMES if hasattr(matrix, "columns") else list("123456"))


@pytest.mark.project
def test_scikit_bio_distance_matrix():
    from skbio import DistanceMatrix

    data = ss.make_data(DistanceMatrix(random_delta(6), NAMES))
    assert (data.labels, data.stored_delta.tolist()) == (NAMES, random_delta(6).tolist())


def test_a_complete_matrix_stays_an_unsorted_triangle():
    data = ss.make_data(squareform(random_delta(30)))
    ss.smacof(data)
    assert data.stored_pairs is None
    assert "_order" not in vars(data)


def test_weights_are_matched_by_label():
    weights = pd.DataFrame(squareform(random_weights(DELTA)), NAMES, NAMES)
    data = ss.make_data(FRAME, weights.iloc[::-1, ::-1])
    np.testing.assert_array_equal(ss.from_data(data)[1], np.where(np.isnan(SQUARE), 0, weights))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ss.make_data([1, 2]), "neither square nor condensed"),
        (lambda: ss.make_data([1, -2, 3], labels="xyz"), "x and z is -2"),
        (lambda: ss.make_data([[0, 1], [2, 0]]), "not symmetric"),
        (lambda: ss.make_data(DELTA, labels="ab"), "2 labels for 6"),
        (lambda: ss.make_data(DELTA, [1, 2, 3]), "3 objects"),
        (lambda: ss.from_pairs([0, 1], [1, 0], [1, 1]), "both join"),
        (lambda: ss.from_pairs([1], [1], [1]), "to itself"),
        (lambda: ss.from_pairs([0], [1], [1], [0]), "positive"),
        (lambda: ss.from_pairs([0], [5], [1], nobj=3), "from 0 to 2"),
        (lambda: ss.smacof(DELTA, ordnal=True), "did you mean"),
        (lambda: ss.read_result(EKMAN), "read_data"),
        (lambda: ss.smacof(ss.from_pairs([0, 2], [1, 3], [1, 1]), 1), "not connected"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ss.SmacofError, match=words):
        call()


def test_warnings_and_verbose_reach_python(capsys):
    with pytest.warns(ss.SmacofWarning, match="itmax") as caught:
        ss.smacof(EKMAN, itmax=2, verbose=True)
    assert caught[0].filename == __file__
    assert "iteration    2" in capsys.readouterr().err


def test_summaries_residuals_and_printing(capsys):
    result = ss.smacof(EKMAN)
    assert "14 objects" in repr(ss.datasets.ekman())
    assert "stress 0.0172132" in repr(result)
    table = pd.DataFrame(result.residuals()).set_index(["label_i", "label_j"])
    assert table.loc[("445", "434"), "delta"] == approx(0.14)
    assert (table.residual**2).sum() / (table.delta**2).sum() == approx(result.stress)
    ss.matrix_print([[1, -0.5], [np.nan, 10]], digits=2, width=5)
    assert capsys.readouterr().out == " +1.00  -0.50\n    NA +10.00\n"


def test_ctrl_c_stops_the_engine(tmp_path):
    endless = "verbose=True, eps=0, itmax=10**9, ordinal=True, ties=3"
    # A background job inherits an ignored SIGINT, and Python then installs no handler.
    heed = "signal.signal(signal.SIGINT, signal.default_int_handler)"
    code = f"import signal, smacofss, sys; {heed}; smacofss.smacof(sys.argv[1], {endless})"
    command = [sys.executable, "-c", code, stored(tmp_path, random_delta(900))]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as python:
        python.stderr.readline()
        python.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in python.stderr.read()
    with pytest.raises(ProcessLookupError):
        os.killpg(python.pid, 0)
