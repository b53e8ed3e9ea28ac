"""Warnings name the objects and pairs that leave a map undetermined or collapsed."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support import answer, random_delta, refusal, stored, warned

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")


def test_pairs_that_outweigh_the_rest_are_named(tmp_path):
    assert "pair 1 and 2" in warned(answer("near_twins.csv --loss elastic"))
    delta, weights = random_delta(12), np.ones(66)
    weights[1] = 1e11
    assert "pair 1 and 3" in warned(ss.smacof(delta, weights=weights))
    delta[[0, 65]] = 1e-12
    assert "1 and 2" in refusal(stored(tmp_path, delta), "--loss=elastic")


def test_an_object_with_too_few_pairs_is_named():
    assert "object 8 is not determined" in warned(answer("one_pair_only.csv"))
    held = ss.smacof(random_delta(6))
    assert "object 7 is not" in warned(ss.place(held, [[1, 2, *[np.nan] * 4]]))


@pytest.mark.parametrize(("held", "spanned"), [(1, 0), (2, 1), (5, 1), (6, 2)])
def test_held_objects_that_leave_a_mirror_image_are_warned_of(held, spanned):
    points = np.random.default_rng(0).normal(size=(20, 2))
    points[:5, 1] = 2 * points[:5, 0] + 1
    message = warned(ss.smacof(pdist(points), fix=points[:held], accelerate=True))
    assert f"span only {spanned} of" in message if spanned < 2 else not message


@pytest.mark.parametrize("size", [6, 40])
@pytest.mark.parametrize(("shared", "ndim"), [(1, 1), (1, 2), (2, 2), (3, 2), (2, 1)])
def test_a_part_on_a_hinge_is_named(size, shared, ndim):
    delta = squareform(pdist(np.random.default_rng(0).random((2 * size - shared, ndim))))
    delta[: size - shared, size:] = delta[size:, : size - shared] = np.nan
    names = ", ".join(str(size - k) for k in reversed(range(shared)))
    message = warned(ss.smacof(delta, ndim))
    assert (f"only through {names}," in message) if shared <= ndim else "determined" not in message


def test_the_cause_of_a_collapse_is_named():
    stranger = "stranger_counts.csv --metric braycurtis --ordinal"
    for options in ("", "--ties 2 --accelerate", "--eps 1e-5"):
        assert warned(answer(f"{stranger} {options}")).endswith("cause: 12")
    assert "place them: 12" in warned(answer(f"{stranger} --itmax 2"))
    assert "all dissimilarities are tied" in warned(ss.smacof(np.ones(66), ordinal=True))
