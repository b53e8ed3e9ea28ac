"""INDSCAL, IDIOSCAL and the identity model find the structure that was planted."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist, squareform

from support import SAMPLES, criteria, fit, refusal
from support.planted import TIGHT, normal, saved, stack_of


@pytest.mark.parametrize("missing", [0, 0.4])
def test_indscal_finds_the_axes_and_the_subjects_weights(tmp_path, missing):
    points, stretch = normal(25, 3) * [3, 2, 1], np.exp(0.4 * normal(6, 3, seed=2))
    stack = stack_of(points, [np.diag(row) for row in stretch], missing)
    result = fit(saved(tmp_path, stack), "--model=indscal", "--ndim=3", *TIGHT)
    conf, weights = np.array(result["conf"]), np.array(result["subject_weights"])
    found = np.einsum("kaa->ka", weights)
    assert abs(np.corrcoef(conf.T, points.T)[:3, 3:].diagonal()) == approx(1, abs=1e-8)
    ratio = found / stretch  # a subject's own unit, times an axis's
    assert ratio / ratio[:, :1] == approx(np.tile(ratio[0] / ratio[0, 0], (6, 1)), rel=1e-5)
    assert np.count_nonzero(weights) == found.size
    assert np.mean(found**2, axis=0) == approx(1)
    assert np.all(np.diff(np.sum(conf**2, axis=0)) < 0)


@pytest.mark.parametrize("missing", [0, 0.3, 0.85])
def test_idioscal_finds_each_subjects_own_map(tmp_path, missing):
    points, weights = normal(60, 2), np.eye(2) + 0.25 * normal(8, 2, 2, seed=2)
    stack = stack_of(points, weights, missing)
    result = fit(saved(tmp_path, stack), "--model=idioscal", *TIGHT)
    conf, found = np.array(result["conf"]), np.array(result["subject_weights"])
    for ours, theirs in zip(found, weights, strict=True):
        assert procrustes(conf @ ours, points @ theirs)[2] < 1e-9
        assert ours == approx(ours.T)
    assert np.mean(found @ found, axis=0) == approx(np.eye(2))
    assert (conf.T @ conf)[0, 1] == approx(0, abs=1e-8)


@pytest.mark.parametrize("options", ["", "--ordinal --weight-power=1", "--transform=interval"])
def test_each_subjects_stress(options):
    result = fit(SAMPLES / "models/judges.npy", "--model=indscal", *options.split())
    assert result["subject_stress"] == approx(criteria.subject_stresses(result))
    assert result["stress"] == approx(np.mean(result["subject_stress"]))


def test_the_identity_model_of_copies_is_the_plain_one(tmp_path):
    square = squareform(pdist(normal(12, 4)))
    plain = fit(saved(tmp_path, square), *TIGHT)
    pooled = fit(saved(tmp_path, [square, 1e6 * square]), "--model=identity", *TIGHT)
    assert pooled["stress"] == approx(plain["stress"])
    assert procrustes(pooled["conf"], plain["conf"])[2] < 1e-10


def test_weights_without_labels_for_named_subjects(tmp_path):
    job = [SAMPLES / "models/tasters.csv", "--model=indscal", "--subject-column=taster"]
    weights = saved(tmp_path, np.ones((12, 12)))
    assert "first appearance" in fit(*job, f"--weights={weights}")["warnings"][0]


def test_subjects_that_cannot_be_fitted(tmp_path):
    stack = stack_of(normal(8, 2), [np.eye(2)] * 3)
    stack[1] = 0
    assert "subject 2" in refusal(saved(tmp_path, stack), "--model=indscal")
    stack[1] = stack[0]
    stack[:, :4, 4:] = stack[:, 4:, :4] = np.nan
    assert "connect" in refusal(saved(tmp_path, stack), "--model=indscal")


@pytest.mark.parametrize("options", [[], ["--ordinal"], ["--loss=huber"]])
def test_subjects_that_each_have_few_of_the_objects(tmp_path, options):
    random = np.random.default_rng(0)
    points, weights = random.normal(size=(40, 2)), random.uniform(0.5, 1.5, (60, 2))
    first, second = np.triu_indices(40, 1)
    lines = ["subject,a,b,delta"]
    for subject, stretch in enumerate(weights):
        for k in random.permutation(len(first))[: (12, 30, 60)[subject % 3]]:
            delta = np.linalg.norm((points[first[k]] - points[second[k]]) * stretch)
            lines.append(f"s{subject},o{first[k]},o{second[k]},{delta}")
    (path := tmp_path / "pairs.csv").write_text("\n".join(lines))
    result = fit(path, "--subject-column=subject", "--model=indscal", "--accelerate", *options)
    conf = np.array(result["conf"])
    i, j, subject = (np.array(result[name]) - 1 for name in ("iind", "jind", "subject_index"))
    stretches = np.reshape(result["subject_weights"], (-1, 2, 2))[subject]
    distance = np.linalg.norm(np.einsum("ka,kab->kb", conf[i] - conf[j], stretches), axis=1)
    assert result["stress"] < 1e-5
    assert result["confdist"] == pytest.approx(distance)
    assert distance == pytest.approx(result["dhat"], abs=0.05)
