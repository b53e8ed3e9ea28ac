"""Linear constraints and the sphere find the structure that was planted."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

from support import fit, refusal
from support.planted import TIGHT, normal, saved, spoiled


@pytest.mark.parametrize("missing", [0, 0.5])
def test_constraints_find_the_coefficients(tmp_path, missing):
    units = np.array([1e-6, 1, 1e6, 5])
    known, planted = (normal(30, 4) + 100) * units, normal(4, 2, seed=1) / units[:, None]
    data = saved(tmp_path, spoiled(pdist(known @ planted), missing))
    result = fit(data, f"--constraints={saved(tmp_path, known, 'known.npy')}", *TIGHT)
    found = np.array(result["coefficients"])
    assert (known - known.mean(axis=0)) @ found == approx(np.array(result["conf"]), abs=1e-9)
    assert found @ found.T == approx(planted @ planted.T, rel=1e-5)


def test_variables_that_cannot_span_the_map(tmp_path):
    known, data = normal(9, 3), saved(tmp_path, pdist(normal(9, 2)))
    known[:, 2] = known[:, 0] - known[:, 1]
    job = [data, f"--constraints={saved(tmp_path, known, 'known.npy')}"]
    assert "rank 2" in fit(*job)["warnings"][0]
    assert "rank 2" in refusal(*job, "--ndim=3")
    known[:, 1] = 0.1
    saved(tmp_path, known, "known.npy")
    assert "same for all objects" in refusal(*job)


@pytest.mark.parametrize("options", ["", "--weight-power=-1", "--ordinal --itmax=0"])
def test_a_sphere_is_found_from_one_of_its_caps(tmp_path, options):
    points = normal(40, 3) + np.array([1.5, 0, 0])
    points *= 7 / np.linalg.norm(points, axis=1, keepdims=True)
    data = saved(tmp_path, pdist(points))
    result = fit(data, "--model=sphere", "--ndim=3", *TIGHT, *options.split())
    radii = np.linalg.norm(np.array(result["conf"]) - result["centre"], axis=1)
    assert radii == approx(result["radius"], rel=1e-12)
    assert result["radius"] == approx(7)
