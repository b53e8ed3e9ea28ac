"""The certificate of a global minimum."""

import numpy as np
import pytest
import scipy.linalg
from pytest import approx
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support import (
    EKMAN,
    answer,
    random_delta,
    random_weights,
    run,
)

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")


def test_certificates_for_ekman():
    cubed = ss.smacof(ss.datasets.ekman().stored_delta ** 3, certify=True)
    assert (cubed.certificate, cubed.stress) == ("global", approx(0.0110248119, abs=1e-9))
    plain = ss.smacof(EKMAN, certify=True)
    assert (plain.certificate, plain.eigenvalue) == ("unproven", approx(1.2618, abs=1e-4))
    assert "proves nothing" in run(EKMAN, "--certify").stderr
    assert (
        ss.smacof(ss.datasets.ekman().stored_delta ** 3, certify=True, itmax=1).certificate
        == "unproven"
    )


@pytest.mark.parametrize(("nobj", "missing"), [(30, 0.2), (250, 0), (450, 0.96)])
def test_the_certificates_eigenvalue_is_scipys(nobj, missing):
    delta = random_delta(nobj, missing=missing)
    weights = random_weights(delta) * ~np.isnan(delta)
    result = ss.smacof(delta, weights=weights, certify=True, accelerate=True, eps=1e-15, itmax=5000)
    pull = weights * np.nan_to_num(delta) / pdist(result.conf)
    b, v = (np.diag(m.sum(axis=0)) - m for m in map(squareform, (pull, weights)))
    assert result.eigenvalue == approx(scipy.linalg.eigvalsh(b, v + 1)[-1], rel=1e-4)


def test_a_light_object_does_not_blind_the_certificate():
    result = answer("light_object.csv --weights light_object_weights.csv --certify")
    assert (result["certificate"], result["eigenvalue"] > 1.1) == ("unproven", True)
