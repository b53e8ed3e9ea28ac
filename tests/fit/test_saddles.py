"""A fit leaves a flat start, coincident points and a saddle."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

import smacofss as ss
from support import ANSWERS, ROOT, answer, fit, warned

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")


@pytest.mark.parametrize("direction", [[1, 0], [0.6, 0.8]])
def test_a_start_on_a_line_leaves_it(direction):
    start = np.outer(np.arange(8), direction) + 5
    result = ss.smacof(ANSWERS / "plane.csv", xinit=start)
    assert (result.stress < 1e-8, "spans only 1 of the 2" in warned(result)) == (True, True)
    assert np.linalg.matrix_rank(ss.smacof(ANSWERS / "plane.csv", xinit=start, itmax=0).conf) == 1


def test_coincident_points_are_parted():
    assert answer("six_equal.csv --fix two_held.csv")["stress"] == approx(0.0770, abs=5e-5)
    points = np.random.default_rng(0).normal(size=(75, 2))[np.arange(150) // 2]
    for options in ({}, {"accelerate": True, "eps": 1e-6}, {"transform": "interval"}):
        result = ss.smacof(pdist(points) + 0.5, xinit=points, **options)
        assert result.confdist[result.dhat > 1e-3].min() > 1e-6


def test_a_symmetric_start_does_not_end_on_a_saddle():
    angle = 2 * np.pi * np.arange(120) / 120
    ring = np.column_stack([np.cos(angle), np.sin(angle)])
    on_ring = ss.smacof(np.ones(7140), xinit=ring, itmax=0).stress
    assert ss.smacof(np.ones(7140), xinit=ring, accelerate=True).stress < on_ring - 0.005


def test_the_test_of_a_minimum_is_counted_apart(tmp_path):
    result = fit(ROOT / "data/ekman.csv", "--stats", tmp_path / "stats")
    stats = json.loads((tmp_path / "stats").read_text())
    assert (stats["passes"], stats["checking_passes"] > 0) == (result["niter"] + 1, True)
