"""The pairs that Gower's coefficient cannot compare are counted without visiting all pairs."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

import smacofss as ss
from support import fit, refusal
from support.planted import normal, saved


def with_gaps(nobj, nfeat, share):
    table = normal(nobj, nfeat)
    empty = np.random.default_rng(1).random(table.shape) < share
    empty[empty.all(axis=1), 0] = False
    return np.where(empty, np.nan, table)


def shared_features(*kinds):
    return sum(kind.astype(int) @ kind.T for kind in kinds)[np.triu_indices(len(kinds[0]), 1)]


@pytest.mark.parametrize(("nfeat", "share"), [(2, 0.1), (4, 0.15), (5, 0.4), (40, 0.02), (40, 0.7)])
def test_the_count(tmp_path, nfeat, share):
    table = with_gaps(400, nfeat, share)
    found = fit(saved(tmp_path, table), "--metric=gower", "--describe")
    assert found["ndat"] == np.count_nonzero(shared_features(~np.isnan(table)))


def test_two_flags_that_are_false_compare_nothing(tmp_path):
    numbers, flags = with_gaps(400, 2, 0.1), normal(400, 3)[::-1] > 0.5
    pd.DataFrame(numbers, columns=["a", "b"]).join(
        pd.DataFrame(flags, columns=["c", "d", "e"])
    ).rename(index="s{}".format).to_csv(tmp_path / "table.csv")
    either = (flags[:, None] | flags).any(axis=2)[np.triu_indices(400, 1)]
    present = either | (shared_features(~np.isnan(numbers)) > 0)
    assert not present.all()
    assert fit(tmp_path / "table.csv", "--metric=gower", "--describe")["ndat"] == present.sum()


def test_a_million_objects_are_planned_without_their_pairs(tmp_path):
    table = normal(10**6, 2)
    table[:30, 0] = table[30:50, 1] = np.nan
    found = fit(saved(tmp_path, table), "--metric=gower", "--fast", "--describe")
    assert found["ndat"] == 10**6 * (10**6 - 1) // 2 - 30 * 20
    assert found["plan"]["method"] == "landmarks"


def test_groups_without_a_common_feature_are_refused(tmp_path):
    table = normal(40, 2)
    table[:37, 0] = table[37:, 1] = np.nan
    assert "not connected" in refusal(saved(tmp_path, table), "--metric=gower")


def test_a_sampled_stress_leaves_the_gaps_out():
    table = with_gaps(5200, 3, 0.05)
    result = ss.smacof(table, metric="gower", fast=True)
    total = count = 0
    for column in table.T:
        gap = pdist(column[:, None], "cityblock") / (np.nanmax(column) - np.nanmin(column))
        total, count = total + np.nan_to_num(gap), count + ~np.isnan(gap)
    delta, distance = total[count > 0] / count[count > 0], pdist(result.conf)[count > 0]
    truth = 1 - (delta @ distance) ** 2 / (delta @ delta) / (distance @ distance)
    assert (result.ndat, result.is_sampled) == (len(delta), True)
    assert result.stress == approx(truth, abs=4 * result.stress_error)
