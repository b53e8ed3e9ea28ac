"""What a page holds. tests/platforms/page.py drives it in a browser."""

import base64
import json
import re
import sys

import numpy as np
import pytest

import smacofss as ss
from smacofss.page.contents import worst_pairs
from support import MORSE, SAMPLES

pytestmark = pytest.mark.project


def contents(page):
    return json.loads(re.search(r'"application/json">(.*?)</script>', page.html)[1])


def unpacked(text, kind):
    return np.frombuffer(base64.b64decode(text), kind)


@pytest.fixture(scope="module")
def morse():
    return ss.smacof(MORSE, ordinal=True)


def test_each_objects_worst_pairs():
    random = np.random.default_rng(0)
    first, second = random.integers(20, size=60), random.integers(20, 40, size=60)
    loss = random.integers(4, size=60).astype(float)
    for at, found in enumerate(worst_pairs(first, second, loss, 41, 3)):
        own = np.flatnonzero((first == at) | (second == at))
        assert len(set(own) & set(found)) == min(3, len(own)) == sum(found >= 0)
        assert list(loss[found[found >= 0]]) == sorted(loss[own], reverse=True)[:3]


def test_a_large_result_gives_a_sample_of_its_pairs():
    table = np.random.default_rng(0).normal(size=(700, 3))
    result = ss.smacof(table, metric="euclidean", fast=True)
    pairs = contents(ss.explore(result))["about"]["pairs"]
    first, second = (unpacked(pairs[name], "<i4") for name in ("first", "second"))
    assert (pairs["sampled"], len(unpacked(pairs["drawn"], "<i4"))) == (True, 3000)
    expected = np.linalg.norm(table[first] - table[second], axis=1)
    assert unpacked(pairs["delta"], "<f8") == pytest.approx(expected)


def test_metadata_is_matched_by_label(morse):
    sizes = {label: k for k, label in enumerate(morse.labels) if k > 1}
    with pytest.warns(ss.SmacofWarning, match="2 of the 36"):
        page = ss.explore(morse, {"size": dict(reversed(sizes.items()))}, color="size")
    found = unpacked(contents(page)["columns"][0]["numbers"], "<f8")
    assert np.array_equal(found, [np.nan, np.nan, *range(2, 36)], equal_nan=True)


def test_metadata_may_describe_the_rows_of_an_unfolding_alone():
    result = ss.smacof(SAMPLES / "models/ratings.csv", model="unfolding")
    page = ss.explore(result, {"name": {label: label for label in result.row_labels}})
    codes = unpacked(contents(page)["columns"][0]["codes"], "<i4")
    assert list(codes >= 0) == [k < result.nrow for k in range(result.nobj)]


def test_what_cannot_be_shown(morse, monkeypatch):
    with pytest.raises(ss.SmacofError, match="no column 'sise'; choose one of: size, Stress"):
        ss.explore(morse, {"size": range(36)}, color="sise")
    with pytest.raises(ss.SmacofError, match="below 2"):
        ss.explore(morse, dims=(0, 2))
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    with pytest.raises(ss.SmacofError, match="extra `explore`"):
        ss.explore(morse)
