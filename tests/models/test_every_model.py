"""What every model must do: reach the references, fall at each step, and keep its bytes."""

import itertools
import json
import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist, squareform

from support import EKMAN, KERNELS, SAMPLES, criteria, fit, random_delta, refusal, rows, run
from support.shims import linked_with, linux_only

MODELS = SAMPLES / "models"
EXPECTED = rows(MODELS / "expected.csv")
# The criterion of these is checked in test_unfolding.py.
ANCHORED = [
    {"file": "rankings.csv", "options": f"--model unfolding --ordinal {more}"}
    for more in ("--conditionality row", "--init random")
]


def each_of(samples):
    return pytest.mark.parametrize(
        "row", samples, ids=lambda row: f"{row['file']} {row['options'].split(' --eps')[0]}"
    )


each_sample = each_of(EXPECTED + ANCHORED)


def arguments(row):
    return [row["file"], *row["options"].split()]


@each_of(EXPECTED)
@pytest.mark.parametrize("pace", [[], ["--accelerate"]])
def test_the_references_are_reached(row, pace):
    result = fit(*arguments(row), *pace, cwd=MODELS)
    assert criteria.recomputed(result) == approx(result[row["key"]], abs=1e-7)
    assert result[row["key"]] <= float(row["value"]) + float(row["tolerance"])
    assert (result["stop"], result["warnings"]) == ("converged", [])
    assert np.mean(result["conf"], axis=0) == approx(0, abs=1e-9)
    assert sum(result["spp"]) == approx(100)
    assert np.all(np.diff(result["delta"]) >= 0)
    if "loss_scale" not in result:
        w, d, delta = (criteria.column(result, name) for name in ("weightmat", "confdist", "delta"))
        assert w @ d**2 == approx((1 - result["stress"]) * (w @ delta**2), rel=1e-5)


@each_sample
@pytest.mark.parametrize("pace", [[], ["--accelerate"]])
def test_the_criterion_falls_at_every_step(row, pace):
    said = run(*arguments(row), *pace, "--verbose", "--digits=15", cwd=MODELS).stderr
    steps = [float(line.split()[-1]) for line in said.splitlines() if line.startswith("iteration")]
    assert steps
    assert np.all(np.diff(steps) <= 1e-14)


@each_sample
def test_a_result_passes_through_every_format(tmp_path, row):
    run(*arguments(row), "--itmax=3", tmp_path / "0.json", cwd=MODELS)
    names = ["0.json", "1.dat", "2.bin", "3.json"]
    for source, target in itertools.pairwise(names):
        run(tmp_path / source, tmp_path / target, "--convert")
    assert (tmp_path / "3.json").read_text() == (tmp_path / "0.json").read_text()


def large_input(folder, kind):
    """Data of several chunks."""
    random, path = np.random.default_rng(3), folder / f"{kind}.npy"
    if kind.startswith("table"):
        table = cdist(random.normal(size=(1403, 2)), random.normal(size=(101, 2)))
        values = np.round(table * random.uniform(0.8, 1.2, table.shape), 0 if "ties" in kind else 3)
        if "holes" in kind:
            values[random.random(values.shape) < 0.2] = np.nan
    elif kind.startswith("stack"):
        holes = 0.3 * ("holes" in kind)
        values = [squareform(random_delta(150, k, 40, holes), checks=False) for k in range(4)]
    else:
        values = random_delta(420, missing=0.1)
        np.save(folder / "known.npy", random.normal(size=(420, 4)))
    np.save(path, values)
    return path


LARGE = [
    "stack --model=indscal --ordinal",
    "stack-holes --model=idioscal --transform=spline --accelerate",
    "table --model=unfolding --ndim=4",
    "table --model=unfolding --conditionality=row --ndim=3",
    "table --model=unfolding --ordinal --accelerate",
    "table-ties --model=unfolding --ordinal --conditionality=row",
    "table-holes --model=unfolding --transform=interval --conditionality=row --accelerate",
    "square --constraints=known.npy --ordinal",
    "square --model=sphere --ndim=3 --accelerate",
    "square --loss=tukey --accelerate",
]


@pytest.mark.large
@pytest.mark.parametrize("job", LARGE)
def test_the_same_bytes_on_any_threads(tmp_path, job):
    kind, *options = job.split()
    common = [large_input(tmp_path, kind), *options, "--itmax=4", "--output-format=binary"]
    one, three = (run(*common, f"--threads={n}", cwd=tmp_path).stdout for n in (1, 3))
    assert one == three


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(("parts", "ndim"), [("matrix", 1), ("row", 2), ("matrix", 3), ("row", 5)])
def test_each_kernel_unfolds_a_table_as_a_list_would(tmp_path, kernel, parts, ndim):
    """Weights that are nearly equal take the pass over a list, and the general step."""
    random = np.random.default_rng(0)
    np.save(table := tmp_path / "table.npy", random.uniform(1, 5, (37, 11)))
    np.savetxt(start := tmp_path / "start.txt", random.normal(size=(48, ndim)))
    options = [table, "--model=unfolding", f"--conditionality={parts}", f"--ndim={ndim}"]
    options += [f"--xinit={start}", "--itmax=5", f"--kernel={kernel}"]
    expected = fit(*options, "--weight-power=1e-12")["conf"]
    assert fit(*options)["conf"] == approx(np.array(expected), abs=1e-8)


@pytest.fixture(scope="module")
def hurried(tmp_path_factory):
    return linked_with(tmp_path_factory.mktemp("hurried"), "hurry_clock.c", "clock_gettime")


@pytest.mark.project
@linux_only
@each_sample
def test_a_fit_resumes_from_any_point(tmp_path, hurried, row):
    job = [*arguments(row), "--itmax=6", "--starts=2", "--accelerate"]
    command = [hurried, *job, tmp_path / "out", f"--checkpoint={tmp_path / 'saved'}"]
    for limit in range(400):  # a later stop each time, until a leg of a start fits in
        line = [*command, f"--time-limit={limit}"]
        done = subprocess.run(line, cwd=MODELS, capture_output=True)
        if done.returncode != 75:
            break
    assert (done.returncode, limit > 0) == (0, True), done.stderr
    assert (tmp_path / "out").read_bytes() == run(*job, cwd=MODELS).stdout


def test_a_checkpoint_knows_its_subjects_and_variables(tmp_path):
    stack, known = np.load(MODELS / "judges.npy"), np.random.default_rng(0).normal(size=(10, 3))
    np.save(tmp_path / "square.npy", stack[0])
    for name, values, job in [
        ("stack.npy", stack, ["stack.npy", "--model=indscal"]),
        ("known.npy", known, ["square.npy", "--constraints=known.npy"]),
    ]:
        np.save(tmp_path / name, values)
        job += ["out", f"--checkpoint={name}.saved"]
        run(*job, "--time-limit=0", status=75, cwd=tmp_path)
        np.save(tmp_path / name, values[::-1])
        assert "other data" in refusal(*job, cwd=tmp_path)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("--loss-scale=1", "--loss huber"),
        ("--conditionality=row", "--model unfolding"),
        ("--model=sphere --penalty-omega=1", "--model unfolding"),
        ("--model=sphere --ndim=1", "--ndim 2"),
        ("--loss=tukey --ordinal", "fit numerically"),
        ("--loss=huber --loss-scale=1e-200", "units"),
        ("--model=unfolding --transform=spline", "spline"),
        ("--model=unfolding --ordinal --ties=tertiary", "tertiary"),
        ("--model=unfolding --init=anneal", "--init"),
        ("--model=unfolding --penalty-lambda=1", "ratio"),
        ("--model=unfolding --penalty-kappa=1", "--ordinal"),
        ("--model=unfolding --transform=interval --penalty-kappa=1", "--ordinal"),
        ("--ordinal --penalty-kappa=1", "--model unfolding"),
    ],
)
def test_an_option_that_means_nothing(options, named):
    assert named in refusal(EKMAN, *options.split(), status=2)


def test_a_data_file_can_choose_a_model(tmp_path):
    run(EKMAN, data := tmp_path / "data.dat", "--convert", "--model=sphere")
    assert json.dumps(fit(data)) == json.dumps(fit(EKMAN, "--model=sphere"))
    assert "--certify" in refusal(data, "--certify", status=2)
