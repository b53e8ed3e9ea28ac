"""The bootstrap and the jackknife on data with several local minima."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from smacofss.fit import run_fit
from smacofss.judge import Bootstrap
from support.planted import TYPOS, VARIABLES

pytestmark = pytest.mark.project


def ring_items(seed, people=150):
    """Items by people, and the population's distances. Nine items lie on a ring. The tenth is on a
    third factor, so a plane has it on either side."""
    random, angle = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 10)[:-1]
    ring = np.column_stack([1.6 * np.cos(angle), 0.8 * np.sin(angle), np.zeros(9)])
    loadings = np.vstack([ring, [0, 0.04, 2.2]])
    answers = loadings @ random.normal(size=(3, people)) + 0.5 * random.normal(size=(10, people))
    return answers, np.sqrt(pdist(loadings, "sqeuclidean") + 0.5)


def inside(ellipses, moves):
    width, height, angle = ellipses.T
    turned = (moves[..., 0] + 1j * moves[..., 1]) * np.exp(-1j * np.radians(angle))
    return np.hypot(2 * turned.real / width, 2 * turned.imag / height) <= 1 + 1e-9


def test_ellipses_hold_the_population_when_an_item_may_lie_on_either_side():
    truth, held = ss.smacof(ring_items(0)[1], starts=10).conf, []
    for seed in range(10):
        found = ss.bootstrap(ring_items(seed)[0], 40)
        home = found.result.conf
        held.append(inside(found.ellipses(), ss.procrustes(home, truth).aligned - home))
    assert np.mean(held) > 0.8


@pytest.mark.parametrize("level", [0.5, 0.95])
def test_ellipses_hold_their_share_of_draws_that_are_not_normal(level):
    result, random = ss.smacof(ring_items(0)[1]), np.random.default_rng(0)
    moves = random.normal(size=(2000, 10, 2)) * [0.2, 0.1]
    moves[:160, 0] += [0, 5]
    ellipses = Bootstrap(np.empty(0), result.conf + moves, result).ellipses(level)
    assert inside(ellipses, moves).mean(axis=0).min() >= level
    normal = 2 * np.sqrt(-2 * np.log(1 - level)) * np.array([0.2, 0.1])
    assert ellipses[1:, :2].mean(axis=0) == approx(normal, rel=0.03)


@pytest.mark.parametrize("options", [{}, {"fast": True}, {"model": "sphere"}], ids=str)
def test_the_jackknife_keeps_the_better_of_two_starts(options):
    square = squareform(pdist(np.random.default_rng(2).normal(size=(10, 4))))
    found, gains = ss.jackknife(square, **options), []
    for k in range(10):
        rest = np.delete(np.arange(10), k)
        fewer, exact = square[np.ix_(rest, rest)], options | {"fast": None, "accelerate": True}
        near = ss.smacof(fewer, xinit=found.result.conf[rest], **exact)
        afresh = ss.smacof(fewer, accelerate=True, **options)
        best = min(near, afresh, key=lambda fit: fit.stress)
        assert ss.procrustes(best.conf, found.maps[k, rest]).disparity < 1e-5
        gains.append(near.stress - afresh.stress)
    assert max(gains) > 1e-4


@pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
@pytest.mark.parametrize("fast", [None, True])
@pytest.mark.parametrize("model", [{}, {"model": "sphere"}, {"constraints": VARIABLES}])
def test_refits_keep_one_robust_scale_with_any_model(monkeypatch, model, fast):
    options, scales = {**model, "loss": "huber", "fast": fast}, []

    def recording(data, options, silent=False):
        result = run_fit(data, options, silent)
        scales.append(result.loss_scale)
        return result

    monkeypatch.setattr("smacofss.judge.runs.run_fit", recording)
    whole = ss.jackknife(TYPOS, **options).result
    assert len(scales) > 18
    assert scales == pytest.approx([whole.loss_scale] * len(scales))
    assert whole.model_name == model.get("model", "constraints" if model else "huber")
    fits = ss.scree(TYPOS, **options).results
    assert [fit.loss_scale for fit in fits] == pytest.approx([whole.loss_scale] * len(fits))
    assert ss.permutation_test(TYPOS, 3, **options).null.all()


@pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
def test_fast_changes_nothing_in_a_classical_bootstrap():
    table = np.random.default_rng(0).normal(size=(12, 6))
    maps = [ss.bootstrap(table, 3, model="classical", fast=fast).maps for fast in (None, True)]
    assert maps[1] == pytest.approx(maps[0])
