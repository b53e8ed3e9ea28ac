"""Each start against a dense computation of its definition."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from numpy_smacof import laplacian, top_coordinates, torgerson
from support import EKMAN, random_delta, random_weights, refusal, stored


def shape(conf):
    return pdist(conf) / np.linalg.norm(pdist(conf))


@pytest.mark.parametrize(("nobj", "ndim", "missing"), [(12, 2, 0), (150, 3, 0.3), (200, 5, 0.9)])
def test_torgerson_and_guttman(nobj, ndim, missing):
    delta = random_delta(nobj, missing=missing)
    weights = random_weights(delta)
    assert shape(ss.torgerson(delta, ndim).conf) == approx(shape(torgerson(delta, ndim)), abs=1e-8)
    expected = top_coordinates(laplacian(np.nan_to_num(weights * delta**2)), ndim)
    assert shape(ss.guttman(delta, ndim, weights=weights).conf) == approx(shape(expected), abs=1e-8)


@pytest.mark.parametrize("nobj", [3, 4, 7, 16, 33, 64, 65])
def test_torgerson_of_few_objects(nobj):
    steps = pdist(np.arange(nobj)[:, None])
    cases = [(random_delta(nobj), min(ndim, max(1, nobj // 4))) for ndim in (1, 2, 7, 8)]
    if nobj > 7:
        cases += [(random_delta(nobj, missing=missing), 2) for missing in (0.2, 0.6)]
        cases += [(np.minimum(steps, nobj - steps), 2)]  # a circle has two equal eigenvalues
    for delta, ndim in [*cases, (steps, 1)]:
        expected = shape(torgerson(delta, ndim))
        assert shape(ss.torgerson(delta, ndim).conf) == approx(expected, abs=1e-11)


def test_torgerson_with_repeated_and_large_negative_eigenvalues():
    steps = pdist(np.arange(120)[:, None])
    around = np.minimum(steps, 120 - steps) ** 2  # a circle; its negative eigenvalues are large
    assert shape(ss.torgerson(around).conf) == approx(shape(torgerson(around, 2)), abs=1e-8)


def test_elegant_with_weights_and_missing_pairs():
    delta = random_delta(9, missing=0.2)
    weights = random_weights(delta)
    w = np.where(np.isnan(delta), 0, weights)
    delta = delta / np.nansum(w * delta**4) ** 0.25
    ends = np.eye(9)[np.array(np.triu_indices(9, 1))]
    coupling = ((ends[0] - ends[1]) @ (ends[0] - ends[1]).T) ** 2
    bound = np.linalg.eigvalsh(np.sqrt(np.outer(w, w)) * coupling)[-1]
    x = torgerson(delta, 3)
    for _ in range(1000):
        residual = np.nan_to_num(delta**2 - pdist(x) ** 2)
        x = top_coordinates(x @ x.T + laplacian(w * residual) / bound, 3)
    assert ss.elegant(delta, 3, weights=weights).sstress == approx(w @ residual**2, abs=1e-6)


def test_random_starts_are_seeded_and_normal():
    delta = random_delta(400)
    first, again, other = (ss.random_configuration(delta, 3, seed=seed).conf for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert abs(np.corrcoef(first[:, 0], other[:, 0])[0, 1]) < 0.2
    assert np.mean(first**4) / np.mean(first**2) ** 2 == approx(3, abs=0.5)


def test_too_few_positive_eigenvalues_are_filled():
    with pytest.warns(ss.SmacofWarning, match="positive eigenvalues"):
        result = ss.smacof(EKMAN, 13, itmax=0)
    assert np.linalg.matrix_rank(result.conf) == 13


def test_a_perfect_fit_needs_no_filling():
    line = pdist(np.arange(8.0)[:, None] ** 2)
    assert ss.smacof(line, 3).stress < 1e-20


def test_xinit_keeps_its_orientation():
    turned = ss.smacof(EKMAN, eps=1e-15).conf @ [[0.6, 0.8], [-0.8, 0.6]]
    assert ss.smacof(EKMAN, xinit=turned).conf == approx(turned, abs=1e-6)


def test_full_dimensional_scaling_refuses_a_large_problem(tmp_path):
    path = stored(tmp_path, squareform(1 - np.eye(1001)))
    assert "impractical for 1001 objects" in refusal(path, "--init=full")
