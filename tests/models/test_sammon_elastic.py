"""Sammon's and the elastic loss."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import isotonic_regression

import smacofss as ss
from support import (
    UNFINISHED,
    random_delta,
    random_weights,
    refused,
)

pytestmark = pytest.mark.filterwarnings(UNFINISHED)


@pytest.mark.parametrize("loss", ["sammon", "elastic"])
@pytest.mark.parametrize("ordinal", [False, True])
@pytest.mark.parametrize("nobj", [25, 420])
def test_losses_are_recomputed_from_the_result(loss, ordinal, nobj):
    delta = random_delta(nobj, missing=0.2)
    weights = random_weights(delta)
    result = ss.smacof(delta, weights=weights, loss=loss, ordinal=ordinal, itmax=8, accelerate=True)
    w, d, dhat = result.weightmat, result.confdist, result.dhat
    np.testing.assert_allclose(w, ss.make_data(delta, weights).weights)
    assert w @ dhat**2 == approx(w @ result.delta**2)
    if loss == "sammon":
        assert result.stress == approx(w @ ((dhat - d) ** 2 / dhat) / (w @ dhat))
        best = np.sqrt(isotonic_regression(d**2, weights=w).x)
        best *= dhat.sum() / best.sum()
    else:
        assert result.stress == approx(w @ (1 - d / dhat) ** 2 / w.sum())
        best = -1 / isotonic_regression(-1 / d, weights=w * d**2).x
    np.testing.assert_allclose(dhat, best if ordinal else result.delta, rtol=1e-8)


def test_a_loss_that_divides_by_zero(tmp_path):
    assert "a and b is zero" in refused(tmp_path, "a,b,0\na,c,1\nb,c,1\n", "--loss=sammon")
