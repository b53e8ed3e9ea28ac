"""Every way of measuring features, on every kernel: tiles, single pairs and anchors."""

import subprocess

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from support import KERNELS
from support.metrics import SCIPY, reference
from support.shims import linked_with, linux_only

pytestmark = [linux_only, pytest.mark.project]
METRICS = [*SCIPY, "ruzicka", "gower"]
NOBJ = 71


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    return linked_with(tmp_path_factory.mktemp("probe"), "anchors.c", "main")


def measured(probe, x, metric):
    """The exact square and each kernel's rough one, after checking all that must agree."""
    exact, roughs = None, []
    for kernel in KERNELS:
        command = [probe, kernel, metric, str(x.shape[1])]
        output = subprocess.check_output(command, input=x.astype(float).tobytes())
        tiles, pairs, rounded, rough, regrouped, weight = np.frombuffer(output).reshape(
            6, len(x), len(x)
        )
        exact = tiles if exact is None else exact
        for same in (tiles, tiles.T, pairs):
            np.testing.assert_array_equal(same, exact)
        np.testing.assert_array_equal(rounded, np.nan_to_num(exact).astype(np.float32))
        np.testing.assert_array_equal(rough, regrouped)
        np.testing.assert_allclose(rough, rounded, rtol=2e-5)
        np.testing.assert_array_equal(weight, ~np.isnan(exact) & ~np.eye(len(x), dtype=bool))
        roughs.append(rough)
    return exact, roughs


def counts(nfeat, filled):
    random = np.random.default_rng(nfeat)
    x = random.integers(1, 30, (NOBJ, nfeat)) * (random.random((NOBJ, nfeat)) < filled)
    x[np.arange(NOBJ), random.integers(nfeat, size=NOBJ)] += 31
    return x.astype(float)


def with_near_duplicates(x):
    """The first 40 objects lie from 1 to 1e-10 of their size from the last, and one is on it."""
    noise = np.random.default_rng(0).random((40, x.shape[1]))
    x[:40] = x[-1] * (1 + np.logspace(0, -10, 40)[:, None] * noise)
    x[40] = x[-1]
    return x


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(
    ("nfeat", "filled"), [(3, 1), (700, 1), (330, 0.4), (330, 0.1), (9000, 0.01), (4200, 1)]
)
def test_all_ways_agree_with_scipy(probe, metric, nfeat, filled):
    x = with_near_duplicates(counts(nfeat, filled))[: NOBJ if nfeat * filled < 1000 else 9]
    exact, _ = measured(probe, x, metric)
    expected = np.nan_to_num(reference(x, metric))  # SciPy may take the root of -1e-17
    slack = 1e-7 if metric == "jensenshannon" else 1e-12
    np.testing.assert_allclose(squareform(exact), expected, rtol=1e-11, atol=slack)


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "chebyshev", "braycurtis"])
@pytest.mark.parametrize("remote", [slice(None), slice(0, None, 2), slice(1)])
def test_far_from_the_origin(probe, metric, remote):
    x = with_near_duplicates(np.random.default_rng(0).random((NOBJ, 40)))
    x[remote] += 1e6
    exact, _ = measured(probe, x, metric)
    np.testing.assert_allclose(squareform(exact), reference(x, metric), rtol=1e-13)


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "cosine", "canberra"])
@pytest.mark.parametrize("filled", [1, 0.1])
def test_both_signs(probe, metric, filled):
    x = counts(90, filled) * np.random.default_rng(0).normal(size=(NOBJ, 90))
    exact, _ = measured(probe, x, metric)
    np.testing.assert_allclose(squareform(exact), reference(x, metric), rtol=1e-12)


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "braycurtis", "ruzicka", "jaccard"])
@pytest.mark.parametrize("filled", [0.9, 0.1])
def test_whole_numbers_keep_their_ties(probe, metric, filled):
    exact, roughs = measured(probe, np.ceil(counts(30, filled) / 15), metric)
    for rough in roughs:
        np.testing.assert_array_equal(rough, exact.astype(np.float32))


@pytest.mark.parametrize("metric", ["braycurtis", "ruzicka", "jaccard"])
@pytest.mark.parametrize("kinds", [2, 10])
def test_samples_that_share_nothing_are_at_one(probe, metric, kinds):
    sample, species = np.arange(NOBJ) % kinds, np.arange(60) % kinds
    x = np.random.default_rng(0).random((NOBJ, 60)) * (sample[:, None] == species)
    for rough in measured(probe, x, metric)[1]:
        assert (rough[sample[:, None] != sample] == 1).all()


def test_a_pair_with_no_feature_in_common_is_missing(probe):
    x = counts(2, 1)
    x[3, 0] = x[40, 1] = np.nan
    exact, _ = measured(probe, x, "gower")
    assert np.argwhere(np.isnan(exact)).tolist() == [[3, 40], [40, 3]]
