"""Equal objects lie together: of two that lie apart, one would fit better at the other's place."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import smacofss as ss
from support.landscapes import repeated_rows

pytestmark = pytest.mark.filterwarnings("ignore:only one of")


def widest_gap(conf, kind):
    """From the first row of the same kind, as a share of the map's size."""
    _, first, inverse = np.unique(kind, return_index=True, return_inverse=True)
    return np.linalg.norm(conf - conf[first[inverse]], axis=1).max() / np.sqrt(conf.var(0).sum())


@pytest.mark.parametrize(("nobj", "kinds"), [(800, 60), (8000, 60), (8000, 2000)])
@pytest.mark.parametrize(
    "options",
    [{}, {"ordinal": True}, {"metric": "cosine"}, {"ndim": 1}, {"weight_power": 1}],
    ids=str,
)
def test_equal_rows(nobj, kinds, options):
    table, kind = repeated_rows(nobj, kinds)
    result = ss.smacof(table, fast=True, **{"metric": "euclidean", **options})
    assert widest_gap(result.conf, kind) < 0.005


@pytest.mark.parametrize(
    "options", [{"fast": True}, {"init": "anneal", "accelerate": True}], ids=str
)
def test_equal_rows_of_small_tables(options):
    for seed in range(8):
        table, kind = repeated_rows(700, 175, seed)
        assert widest_gap(ss.smacof(table, metric="euclidean", **options).conf, kind) < 0.03


@pytest.mark.parametrize("nobj", [800, 20000])
def test_nearly_equal_rows(nobj):
    table, kind = repeated_rows(nobj, 60)
    table += 1e-3 * np.random.default_rng(1).normal(size=table.shape)
    assert widest_gap(ss.smacof(table, metric="euclidean", fast=True).conf, kind) < 0.1


def test_equal_rows_of_a_matrix():
    table, kind = repeated_rows(2500, 600)
    assert widest_gap(ss.smacof(pdist(table), ordinal=True, fast=True).conf, kind) < 0.005


def test_a_zero_alone_does_not_join_objects():
    points = np.random.default_rng(0).random((5200, 2))
    delta = pdist(points)
    delta[delta < 0.03] = 0
    assert ss.procrustes(points, ss.smacof(delta, fast=True).conf).disparity < 1e-5


@pytest.mark.parametrize("ndim", [1, 2])
def test_a_new_object_goes_to_its_equal(ndim):
    """The map is left in a local minimum, so that many would fit better elsewhere."""
    table = np.random.default_rng(0).normal(size=(300, 8))
    result = ss.smacof(table, metric="euclidean", ndim=ndim, accelerate=True, eps=1e-12)
    placed = ss.place(result, cdist(table, table)).conf[-300:]
    assert np.abs(placed - result.conf).max() < 0.01 * result.conf.std()
