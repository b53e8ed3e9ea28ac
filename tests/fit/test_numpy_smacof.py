"""Seeded comparisons with a plain NumPy SMACOF, and what must not change a fit."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist, squareform

import numpy_smacof
import smacofss as ss
from support import (
    KERNELS,
    TIES,
    UNFINISHED,
    random_delta,
    random_weights,
    recomputed_stress,
    run,
    stored,
)

pytestmark = pytest.mark.filterwarnings(UNFINISHED)


def assert_same_iterates(delta, weights=None, ndim=2, ties=None, itmax=4, **options):
    expected = numpy_smacof.smacof(delta, weights, ndim, ties, itmax=itmax, eps=0)
    result = ss.smacof(
        delta,
        ndim,
        weights=weights,
        ordinal=bool(ties),
        ties=ties,
        itmax=itmax,
        eps=0,
        pairs="yes",
        **options,
    )
    assert result.stress == approx(expected.stress, abs=1e-9)
    assert recomputed_stress(result) == approx(result.stress, abs=1e-12)
    ours, theirs = pdist(result.conf), pdist(expected.conf)
    assert np.abs(ours / ours.max() - theirs / theirs.max()).max() < 1e-6


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("nobj", [7, 8, 9, 16, 17, 31, 33, 65])
def test_sizes_across_vector_widths(nobj, kernel):
    delta = random_delta(nobj, nobj)
    assert_same_iterates(delta, kernel=kernel)
    assert_same_iterates(delta, random_weights(delta), ndim=1, kernel=kernel)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("ndim", [1, 3, 4, 7])
@pytest.mark.parametrize("ties", [None, "primary"])
def test_dimensions(ndim, ties, kernel):
    assert_same_iterates(random_delta(45, missing=0.1), ndim=ndim, ties=ties, kernel=kernel)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("levels", [None, 7, 300, 20000])
@pytest.mark.parametrize("ties", TIES)
def test_ordinal_across_chunks(ties, levels, weighted):
    delta = random_delta(380, levels=levels, missing=0.05 * weighted)
    assert_same_iterates(
        delta, random_weights(delta) if weighted else None, ties=ties, itmax=3, threads=3
    )


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(("ndim", "weighted"), [(1, False), (2, False), (3, True), (5, True)])
def test_ordinal_in_the_order_of_the_triangle(ndim, weighted, kernel):
    """Long ties, short ties and none, until the bounds stay within their margins."""
    delta = random_delta(381, missing=0.05 * weighted)
    low, middle, high = np.nanquantile(delta, [0.3, 0.6, 0.8])
    for chosen, step in ((delta < low, 0.05), (delta > middle, 0.001)):
        delta[chosen] = np.ceil(delta[chosen] / step) * step
    delta[delta > high] = np.ceil(high)
    weights = random_weights(delta) if weighted else None
    assert_same_iterates(delta, weights, ndim, "primary", itmax=8, kernel=kernel)


@pytest.mark.parametrize(("nobj", "missing"), [(530, 0), (300, 0.5), (200, 0.9), (600, 0.97)])
def test_every_way_of_solving_for_the_step(nobj, missing):
    delta = random_delta(nobj, missing=missing)
    assert_same_iterates(delta, random_weights(delta), ndim=4, threads=2)


@pytest.mark.parametrize(
    "options", ["", "--weight-power=-1 --ndim=5", "--ordinal", "--ordinal --ties=3 --init=guttman"]
)
def test_same_bytes_on_any_number_of_threads(tmp_path, options):
    path, stats = stored(tmp_path, random_delta(560, levels=900)), tmp_path / "stats"
    outputs = set()
    for threads in (1, 2, 3):
        common = ["--itmax=4", "--output-format=binary", "--stats", stats]
        outputs.add(run(path, *options.split(), *common, "--threads", threads).stdout)
        assert json.loads(stats.read_text())["threads"] == threads
    assert len(outputs) == 1


@pytest.mark.parametrize("ordinal", [False, True])
def test_units_and_order_do_not_matter(ordinal):
    delta = random_delta(30, levels=40, missing=0.2)
    order = np.random.default_rng(0).permutation(30)
    plain = ss.smacof(delta, ordinal=ordinal)
    for unit in (1e-150, 0.3, 1e150):
        scaled = ss.smacof(delta * unit, ordinal=ordinal)
        assert (scaled.stress, scaled.niter) == (approx(plain.stress, abs=1e-12), plain.niter)
        assert scaled.conf / unit == approx(plain.conf, abs=1e-7)
    shuffled = ss.smacof(squareform(delta, checks=False)[order][:, order], ordinal=ordinal)
    assert shuffled.conf == approx(plain.conf[order], abs=1e-7)


def test_all_ones_weights_equal_none():
    delta = random_delta(25, missing=0.1)
    assert np.array_equal(ss.smacof(delta, weights=np.ones_like(delta)).conf, ss.smacof(delta).conf)


@pytest.mark.parametrize("kernel", KERNELS)
def test_duplicate_objects_share_a_point(kernel):
    twice = [*range(12), 3]
    delta = squareform(squareform(random_delta(12))[twice][:, twice])
    assert_same_iterates(delta, kernel=kernel)
    conf = ss.smacof(delta, kernel=kernel).conf
    assert conf[12] == approx(conf[3], abs=1e-9)


def test_the_parts_of_a_result_agree():
    delta = random_delta(20, levels=15, missing=0.2)
    result = ss.smacof(delta, weights=random_weights(delta), ordinal=True)
    share = result.weightmat * (result.dhat - result.confdist) ** 2
    by_object = np.bincount(result.iind, share, 20) + np.bincount(result.jind, share, 20)
    assert result.spp == approx(50 * by_object / share.sum())
    assert result.stress1**2 == approx(result.stress)
    assert result.weightmat @ result.dhat**2 == approx(result.weightmat @ result.delta**2)
    assert np.diff(result.delta).min() >= 0
    assert np.diff(result.dhat).min() > -1e-12
    moments = result.conf.T @ result.conf
    assert [*result.conf.sum(axis=0), moments[0, 1]] == approx([0, 0, 0], abs=1e-9)
    assert moments[0, 0] > moments[1, 1]
    assert (result.conf.max(axis=0) >= -result.conf.min(axis=0)).all()
    unit = ss.smacof(delta, weights=random_weights(delta), scale="unit")
    assert unit.weightmat @ unit.dhat**2 == approx(1)
