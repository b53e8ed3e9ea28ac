"""--fast --ordinal where most pairs share no species, judged by the planted sites."""

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist
from scipy.stats import spearmanr

import smacofss as ss
from support.landscapes import landscape, transect

pytestmark = pytest.mark.filterwarnings("ignore:only one of")


def ordinate(counts, metric="braycurtis", **options):
    return ss.smacof(counts, metric=metric, ordinal=True, fast=True, **options)


@pytest.mark.parametrize("nobj", [450, 2200])
@pytest.mark.parametrize("shape", ["plain", "strip", "ring", "wide", "uneven", "cube"])
def test_the_planted_sites_are_recovered(shape, nobj):
    counts, sites = landscape(shape, nobj)
    assert np.mean(pdist(counts[:200], "braycurtis") == 1) > 0.5
    result = ordinate(counts, ndim=sites.shape[1])
    assert procrustes(sites, result.conf)[2] < 0.02
    assert not any("place them" in warning for warning in result.warnings)


def test_sites_outside_the_core_are_placed_by_presence_alone():
    counts, sites = landscape("uneven", 6000, seed=1)
    result = ordinate((counts > 0).astype(float), "jaccard")
    planted, found, disparity = procrustes(sites, result.conf)
    assert disparity < 0.02
    assert np.linalg.norm(planted - found, axis=1).max() < 0.7 / np.sqrt(len(sites))


def test_a_matrix_with_missing_pairs():
    counts, sites = landscape("strip", 2100, seed=2)
    delta = 100 * pdist(counts, "braycurtis")
    delta[::11] = np.nan
    assert procrustes(sites, ss.smacof(delta, ordinal=True, fast=True).conf)[2] < 0.02


def test_one_gradient_keeps_its_order():
    counts, places = transect(2200)
    result = ordinate(counts)
    assert result.stress < 0.001
    assert abs(spearmanr(places, result.conf[:, 0]).statistic) > 0.999


@pytest.mark.parametrize("shape", ["plain", "strip"])
def test_new_sites_are_placed_by_the_species_that_they_share(shape):
    counts, sites = landscape(shape, 700)
    delta = cdist(counts[600:], counts[:600], "braycurtis")
    planted, found, _ = procrustes(sites, ss.place(ordinate(counts[:600]), delta).conf)
    assert np.linalg.norm(planted - found, axis=1)[600:].max() < 0.2 / np.sqrt(len(sites))


@pytest.mark.parametrize("ties", ["primary", "secondary"])
def test_sites_that_are_placed_in_turn_return_to_their_places(ties):
    counts, _ = landscape("plain", 500)
    first = ordinate(counts, ties=ties)
    second = ss.place(first, cdist(counts[:5], counts, "braycurtis"))
    third = ss.place(second, cdist(counts[5:50], np.r_[counts, counts[:5]], "braycurtis"))
    assert np.abs(third.conf[500:] - first.conf[:50]).max() < 0.05 * first.conf.std()


def test_threads_change_no_byte():
    counts, _ = landscape("ring", 2200)
    assert np.array_equal(ordinate(counts, threads=1).conf, ordinate(counts, threads=3).conf)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("sizes", [(200, 150, 150), (2100, 40), (900, 800, 700)], ids=str)
@pytest.mark.large
def test_regions_without_a_common_species_are_pointed_out(sizes):
    counts = block_diag(*(transect(size, seed)[0] for seed, size in enumerate(sizes)))
    warnings = ordinate(counts, itmax=20).warnings
    assert any(f": {sizes[0] + 1}, {sizes[0] + 2}, " in warning for warning in warnings)
