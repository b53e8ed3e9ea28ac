"""RSQ, DAF, Stress-2, congruence and the lists of pairs, against NumPy."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist, squareform
from sklearn.isotonic import IsotonicRegression

import smacofss as ss
from support import EKMAN, fit, random_delta, random_weights

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")

DELTA, GAPPY = random_delta(20), random_delta(20, missing=0.2)
SUBJECTS = [squareform(DELTA * random_weights(DELTA, seed) ** 0.1) * seed for seed in (1, 2, 3)]
TABLE = squareform(DELTA)[:13, 13:]
JOBS = {
    "plain": (DELTA, {}),
    "weighted": (GAPPY, {"weights": random_weights(DELTA), "scale": "unit"}),
    "ordinal": (GAPPY, {"ordinal": True, "weights": random_weights(DELTA)}),
    "spline": (DELTA, {"transform": "spline"}),
    "sammon": (DELTA, {"loss": "sammon"}),
    "ordinal elastic": (DELTA, {"loss": "elastic", "ordinal": True}),
    "tukey": (DELTA, {"loss": "tukey"}),
    "sphere": (DELTA, {"model": "sphere"}),
    "classical": (DELTA, {"model": "classical"}),
    "indscal": (SUBJECTS, {"model": "indscal", "ordinal": True}),
    "idioscal sammon": (SUBJECTS, {"model": "idioscal", "loss": "sammon"}),
    "unfolding": (TABLE, {"model": "unfolding"}),
    "by row": (TABLE, {"model": "unfolding", "ordinal": True, "conditionality": "row"}),
}


def measures(dhat, d, w):
    """RSQ, DAF and the square of Stress-2."""
    covariance = np.cov(dhat, d, aweights=w)
    regressed = dhat * (w @ (dhat * d)) / (w @ dhat**2)
    return (
        covariance[0, 1] ** 2 / np.diag(covariance).prod(),
        (w @ (dhat * d)) ** 2 / (w @ dhat**2) / (w @ d**2),
        w @ (regressed - d) ** 2 / (w @ (d - np.average(d, weights=w)) ** 2),
    )


@pytest.mark.parametrize("job", JOBS)
def test_the_measures_of_every_model(job):
    data, options = JOBS[job]
    result = ss.smacof(data, **options)
    block = result.jind * (job == "by row") if result.subjects is None else result.subject_index
    expected = []
    for k in np.unique(block):
        conf, own = result.subject_conf(k) if result.subjects else result.conf, block == k
        d = np.linalg.norm(conf[result.iind[own]] - conf[result.jind[own]], axis=1)
        expected.append(measures(result.dhat[own], d, result.weightmat[own]))
    assert (result.rsq, result.daf, result.stress2**2) == approx(np.mean(expected, axis=0), 1e-9)


def test_a_sampled_fit_estimates_them():
    points = np.random.default_rng(0).normal(size=(2100, 3)) * [3, 2, 1]
    result = ss.smacof(pdist(points), ordinal=True, fast=True)
    d = pdist(result.conf)
    dhat = IsotonicRegression().fit_transform(pdist(points), d)
    rsq, daf, square = measures(dhat, d, np.ones_like(d))
    assert result.is_sampled
    assert (1 - result.rsq, 1 - result.daf, result.stress2**2) == approx(
        (1 - rsq, 1 - daf, square), 0.05
    )


def test_a_measure_is_absent_only_if_it_is_unknown(tmp_path):
    equal = ss.smacof(np.ones(10))
    assert (equal.rsq, equal.daf) == (None, approx(1 - equal.stress))
    fields = fit(EKMAN) | {"stress2": 0}
    del fields["daf"]
    (tmp_path / "fit.json").write_text(json.dumps(fields))
    result = ss.read_result(tmp_path / "fit.json")
    assert (result.rsq, result.daf, result.stress2) == (fields["rsq"], None, 0)


def test_an_outlier_has_its_subject():
    clean = squareform(pdist(np.random.default_rng(0).normal(size=(15, 2))))
    spoiled = clean.copy()
    spoiled[2, 7] = spoiled[7, 2] = 500
    result = ss.smacof({"a": 3 * clean, "b": spoiled}, model="indscal", loss="tukey")
    worst = result.outliers()
    assert [worst[name][0] for name in ("subject", "label_i", "label_j")] == ["b", "8", "3"]
    assert worst["confdist"][0] == approx(clean[2, 7], 1e-3)
    (crosses,) = [line for line in ss.shepard_plot(result).lines if line.get_marker() == "x"]
    assert crosses.get_xydata()[0] == approx([500, result.confdist[-1]])


@pytest.mark.parametrize("model", ["identity", "unfolding"])
def test_a_sample_of_several_blocks_has_rows_of_the_full_list(model):
    square = squareform(random_delta(700 if model == "unfolding" else 330))
    data, options = [square, square**0.9], {"model": model, "fast": True, "itmax": 1, "ndim": 3}
    if model == "unfolding":
        data, options["conditionality"] = square[:350, 350:], "row"
    whole, some = (ss.smacof(data, pairs=pairs, **options) for pairs in ("yes", "auto"))
    names = ["iind", "jind", "delta", "dhat", "confdist", "weightmat"]
    names += ["subject_index"] * (model == "identity")
    listed, drawn = (set(zip(*map(one.shown_pairs, names), strict=True)) for one in (whole, some))
    assert drawn < listed
    assert len(drawn) == approx(10000, 0.1)
    assert (np.diff(some.sample_delta) >= 0).all()


def test_congruence_and_alienation():
    first, second = np.random.default_rng(0).normal(size=(2, 30, 3))
    d, e = pdist(first), pdist(second[:, :2])
    cosine = d @ e / np.linalg.norm(d) / np.linalg.norm(e)
    aligned = ss.procrustes(first, second[:, :2])
    assert (aligned.congruence, aligned.alienation) == approx((cosine, np.sin(np.arccos(cosine))))
    assert ss.procrustes(first, 3 * first[:, ::-1]).alienation < 1e-7
