"""Losses with constraints and with several subjects, and --fast with every model."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import isotonic_regression, minimize
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist, squareform

from support import ROOT, SAMPLES, fit, run

NOBJ = 14
TIGHT = ["--accelerate", "--eps=1e-14", "--itmax=5000"]
STRETCHES = np.array([[1, 0.5], [0.6, 1.2], [1, 1]])


def planted(folder, model, typo=None):
    """A job's arguments, each subject's dissimilarities, and the true points."""
    random = np.random.default_rng(0)
    angle, variables = random.uniform(0, 2 * np.pi, NOBJ), random.normal(size=(NOBJ, 3))
    points = np.c_[np.cos(angle), np.sin(angle)]
    if model != "sphere":
        points = variables @ [[1, 0], [0.3, 1], [0, -0.5]]
    stretches = {"indscal": STRETCHES, "idioscal": STRETCHES, "identity": np.ones((3, 2))}
    deltas = np.array([pdist(points * each) for each in stretches.get(model, [1])])
    deltas *= random.lognormal(0, 0.03, deltas.shape)
    if typo:
        deltas[-1, 20] = typo
    squares = np.array([squareform(delta) for delta in deltas])
    np.save(folder / "delta.npy", squares if model in stretches else squares[0])
    lines = [f"{k + 1},{a},{b},{c}\n" for k, (a, b, c) in enumerate(variables)]
    (folder / "z.csv").write_text("".join(["name,a,b,c\n", *lines]))
    option = f"--constraints={folder / 'z.csv'}" if model == "constraints" else f"--model={model}"
    return [folder / "delta.npy", option], deltas, points, variables


def loss_of(loss, delta, d, c):
    e = abs(delta - d)
    if loss == "ordinal sammon":  # at its best scale, which the map need not have
        order = np.argsort(delta)
        dhat = np.sqrt(isotonic_regression(d[order] ** 2).x)
        return 1 - d.sum() ** 2 / dhat.sum() / (d[order] ** 2 / dhat).sum()
    if loss in ("sammon", "elastic"):
        weight = 1 / delta ** (1 if loss == "sammon" else 2)
        return weight @ e**2 / (weight @ delta**2)
    if loss == "huber":
        return np.where(e <= c, e**2, 2 * c * e - c**2).sum() / (delta @ delta)
    return (c**2 * (1 - np.maximum(0, 1 - (e / c) ** 2) ** 3) / 3).sum() / (delta @ delta)


def unknowns_of(model, result, variables):
    """The model's own unknowns at the result, and each subject's map as a function of them."""
    conf = np.array(result["conf"])
    if model == "sphere":
        x, y = (conf - result["centre"]).T
        unknowns = np.r_[result["radius"], np.arctan2(y, x)]
        return unknowns, lambda u: [u[0] * np.c_[np.cos(u[1:]), np.sin(u[1:])]]
    if model == "constraints":
        return np.ravel(result["coefficients"]), lambda u: [variables @ u.reshape(3, 2)]
    free = {"identity": 0, "indscal": np.eye(2), "idioscal": 1}[model]
    weights = np.array(result["subject_weights"])
    return np.r_[
        conf.ravel(), np.zeros(12)
    ], lambda u: u[:-12].reshape(-1, 2) @ (weights + free * u[-12:].reshape(3, 2, 2))


MODELS = ["sphere", "constraints", "identity", "indscal", "idioscal"]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("loss", ["sammon", "elastic", "ordinal sammon", "huber", "tukey"])
def test_the_fit_is_a_minimum_of_its_loss(tmp_path, model, loss):
    arguments, deltas, _, variables = planted(tmp_path, model)
    options = [f"--loss={loss.split()[-1]}", *["--ordinal"] * ("ordinal" in loss)]
    result = fit(*arguments, *options, *TIGHT)
    sizes = np.sqrt((deltas**2).mean(axis=1, keepdims=True))
    deltas = deltas / sizes * np.sqrt((sizes**2).mean())  # each subject has its own unit
    unknowns, maps = unknowns_of(model, result, variables)
    if "subjects" not in result:
        assert pdist(maps(unknowns)[0]) == approx(pdist(result["conf"]))

    def criterion(u):
        pairs = zip(deltas, map(pdist, maps(u)), strict=True)
        return np.mean([loss_of(loss, *pair, result.get("loss_scale")) for pair in pairs])

    # The subjects of the identity model share one size, so theirs is not the best scale.
    slack = 0.01 if (model, loss) == ("identity", "ordinal sammon") else 1e-5
    assert result["stress"] == approx(criterion(unknowns), rel=slack)
    assert (
        minimize(criterion, unknowns, options={"maxiter": 5}).fun
        > (1 - 10 * slack) * result["stress"]
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("loss", ["huber", "tukey"])
@pytest.mark.parametrize("typo", [30, 1e9])
def test_a_gross_error_is_named_and_spoils_nothing(tmp_path, model, loss, typo):
    arguments, _, points, _ = planted(tmp_path, model, typo)
    result = fit(*arguments, f"--loss={loss}", "--accelerate")
    conf = np.array(result["conf"])
    if "subjects" in result:
        conf = conf @ result["subject_weights"][-1]
    assert procrustes(points, conf)[2] < 0.002
    assert result["outlier_delta"][0] == typo
    assert (result["outlier_jind"][0], result["outlier_iind"][0]) == (2, 10)


def test_a_circle_that_one_start_misses():
    arguments = [ROOT / "tests/data/answers/circle.csv", "--model=sphere", "--ordinal"]
    assert fit(*arguments)["stress1"] > 0.23
    assert fit(*arguments, "--fast")["stress1"] < 0.2042


SEARCHED = [
    "tasters.csv --subject-column=taster --model=indscal",
    "tasters.csv --subject-column=taster --model=idioscal --ordinal --ties=secondary",
    "tasters.csv --subject-column=taster --model=indscal --loss=tukey",
    "ratings_holes.csv --model=unfolding",
    "ratings.csv --model=unfolding --transform=interval",
    "rankings.csv --model=unfolding --ordinal --conditionality=row",
    "soils.csv --constraints=soil_variables.csv --loss=sammon",
    "globe.csv --model=sphere --ndim=3 --ordinal",
    "typos.csv --loss=tukey",
]


@pytest.mark.parametrize("job", SEARCHED)
def test_fast_is_as_low_as_several_starts(job):
    fast, several = (
        fit(*job.split(), *more, cwd=SAMPLES / "models")
        for more in (["--fast"], ["--accelerate", "--starts=10"])
    )
    key = "pstress" if "pstress" in fast else "stress"
    assert fast[key] < 1.002 * several[key]
    assert 1 <= fast["nbest"] <= fast["nstarts"] == len(fast["start_stress"])


def test_fast_changes_nothing_in_classical_scaling():
    arguments = [ROOT / "data/morse.csv", "--model=classical"]
    assert fit(*arguments, "--fast")["conf"] == fit(*arguments)["conf"]


@pytest.mark.project
@pytest.mark.parametrize("job", SEARCHED[1::2])
def test_threads_and_stops_change_no_byte(tmp_path, job):
    arguments, folder = [*job.split(), "--fast"], SAMPLES / "models"
    stopping = [tmp_path / "out.bin", "--checkpoint", tmp_path / "saved", "--time-limit=0"]
    for stops in itertools.count():
        more = [*stopping[: 4 if stops < 60 else 3], f"--threads={1 + stops % 3}"]
        if not run(*arguments, *more, status=None, cwd=folder).returncode:
            break
    assert stopping[0].read_bytes() == run(*arguments, "--output-format=binary", cwd=folder).stdout


def test_no_start_of_an_unfolding_ends_at_a_stress_that_is_rounding(tmp_path):
    for seed in (0, 2):  # with few items, L-BFGS can blow up the scale of the map
        ranks = np.random.default_rng(seed).random((400, 5)) + np.linspace(0, 0.5, 5)
        np.save(tmp_path / "ranks.npy", ranks.argsort().argsort() + 1.0)
        result = fit(tmp_path / "ranks.npy", "--model=unfolding", "--accelerate", "--starts=60")
        assert min(result["start_stress"]) == approx(result["stress"], rel=1e-6)
