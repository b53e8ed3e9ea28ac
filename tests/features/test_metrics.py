"""Metrics and standardizations, beside SciPy, vegan and daisy, on dense and sparse tables."""

import numpy as np
import pytest

import smacofss as ss
from support import ROOT, read, rows
from support.metrics import SCIPY, over, reference


def shares(x):
    return x / x.sum(1, keepdims=True)


STEPS = {
    "sqrt": np.sqrt,
    "log1p": np.log1p,
    "total": shares,
    "max": lambda x: over(x, x.max(0)),
    "wisconsin": lambda x: shares(over(x, x.max(0))),
    "hellinger": lambda x: np.sqrt(shares(x)),
    "presence": lambda x: 1.0 * (x > 0),
    "zscore": lambda x: over(x - x.mean(0), x.std(0, ddof=1)),
    "clr": lambda x: np.log(x + 0.5) - np.log(x + 0.5).mean(1, keepdims=True),
}


@pytest.fixture(params=[1, 0.3, 0.02], ids=["dense", "unpacked", "merged"])
def counts(request):
    random = np.random.default_rng(1)
    x = random.integers(1, 30, (70, 150)) * (random.random((70, 150)) < request.param)
    x[np.arange(70), random.integers(150, size=70)] += 1
    return x.astype(float)


def measured(x, metric, **reading):
    return ss.make_data(x, metric=metric, **reading).stored_delta


@pytest.mark.parametrize("metric", [*SCIPY, "ruzicka", "gower"])
@pytest.mark.parametrize("order", "CF")
def test_metric(counts, metric, order):
    found = measured(np.asarray(counts, order=order), metric)
    np.testing.assert_allclose(found, reference(counts, metric), rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("steps", [*STEPS, "sqrt,wisconsin", "clr,zscore", "zscore,presence"])
@pytest.mark.parametrize("metric", ["euclidean", "correlation", "chebyshev"])
def test_steps(counts, steps, metric):
    if steps == "presence":
        counts[:, 0] = 0
    found = measured(counts, metric, standardize=steps, pseudocount=0.5 if "clr" in steps else None)
    for step in steps.split(","):
        counts = STEPS[step](counts)
    np.testing.assert_allclose(found, reference(counts, metric), rtol=1e-10, atol=1e-13)


def test_near_duplicates_keep_their_jensen_shannon_distance():
    step = 2.0**-30
    found = measured([[0.5, 0.5], [0.5 + step, 0.5 - step], [1, 0]], "jensenshannon")
    assert found[0] == pytest.approx(step / np.sqrt(2), rel=1e-12)


@pytest.mark.parametrize("reading", [{"metric": "gower"}, {"standardize": "zscore"}])
def test_equal_dissimilarities_stay_within_the_tolerance(reading):
    x = np.c_[1e6 + 0.1 * np.arange(8), 1e7 * np.arange(8)]
    data = ss.make_data(x, **{"metric": "euclidean", **reading})
    neighbours = np.sort(data.stored_delta)[:7]
    assert 1e-10 < np.ptp(neighbours) / neighbours[0] < data.settings["tie_tolerance"]


@pytest.mark.parametrize(
    ("reading", "message"),
    [
        ({"metric": "braycurtis", "standardize": "zscore"}, "not negative"),
        ({"metric": "euclidean", "standardize": "clr"}, "--pseudocount"),
        ({"metric": "euclidean", "standardize": "sqrt,"}, "name steps among"),
        ({"metric": "euclidean", "pseudocount": 1}, "--standardize clr too"),
        ({"metric": "euclidean", "standardize": "zscore,sqrt"}, "not negative"),
    ],
)
def test_what_is_undefined_is_refused(reading, message):
    with pytest.raises(ss.SmacofError, match=message):
        ss.make_data([[1, 0, 2], [3, 1, 0], [1, 1, 4], [2, 2, 1]], **reading)


ECOLOGY = ROOT / "tests/data/ecology"


@pytest.mark.parametrize("row", rows(ECOLOGY / "references.csv"), ids=lambda row: row["options"])
def test_as_in_r(tmp_path, row):
    delta, _ = read(tmp_path, (ECOLOGY / row["file"]).read_text(), *row["options"].split())
    np.testing.assert_allclose(delta[:15], np.array(row["delta"].split(), float), rtol=1e-12)
