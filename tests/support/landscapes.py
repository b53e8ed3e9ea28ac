"""Seeded counts of species along long gradients, and tables with equal rows."""

import numpy as np
from scipy.spatial.distance import cdist

BOXES = {"strip": (150, 15), "ring": (70, 70), "wide": (95, 65), "cube": (40, 32, 26)}


def counts_at(sites, optima, random, peak=20):
    """Each species has a bell-shaped response, with a standard deviation of 3."""
    return random.poisson(peak * np.exp(-cdist(sites, optima, "sqeuclidean") / 18)).astype(float)


def landscape(shape, nobj, seed=0):
    """Counts, and the sites. Over half of the pairs of sites share no species."""
    random = np.random.default_rng(seed)
    box = np.array(BOXES.get(shape, (60, 40)))
    sites = random.random((4 * nobj, len(box))) ** (2.5 if shape == "uneven" else 1) * box
    if shape == "ring":
        sites = sites[np.abs(np.linalg.norm(sites - 35, axis=1) - 28) < 7]
    optima = random.random((400 if box.prod() < 4000 else 900, len(box))) * (box + 10) - 5
    return counts_at(sites[:nobj], optima, random), sites[:nobj]


def transect(nobj, seed=0):
    """Counts along one gradient, and the sites' places on it."""
    random = np.random.default_rng(seed)
    places = random.random((nobj, 1)) * 100
    return counts_at(places, np.linspace(-2, 102, 150)[:, None], random), places[:, 0]


def repeated_rows(nobj, kinds, seed=0):
    """A table, and each row's kind. Of a few kinds, some are very common."""
    random = np.random.default_rng(seed)
    rows = random.normal(size=(kinds, 6))
    few = kinds < 100
    kind = (
        np.minimum(random.zipf(1.5, nobj), kinds) - 1 if few else random.integers(kinds, size=nobj)
    )
    return rows[kind], kind
