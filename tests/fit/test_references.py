"""The published values, and R's, on every kernel that this machine has."""

import numpy as np
import pytest
from pytest import approx

import smacofss as ss
from support import DATA, KERNELS, ROOT, fit, paper_options, rows

every_kernel = pytest.mark.parametrize("kernel", KERNELS)


def assert_outcome(result, row):
    assert result["stress"] == approx(float(row["stress"]), abs=1e-9)
    assert result["niter"] == int(row["niter"])


@every_kernel
@pytest.mark.parametrize("row", rows(DATA / "paper.csv"))
def test_paper(row, kernel):
    assert_outcome(fit(*paper_options(row), "--kernel", kernel), row)


@every_kernel
@pytest.mark.parametrize("row", rows(ROOT / "tests/data/reference/r_smacof.csv"))
def test_r_smacof(row, kernel):
    names = [name for name in ("ndim", "weight_power", "transform", "ties") if row[name]]
    options = [f"--{name.replace('_', '-')}={row[name]}" for name in names]
    assert_outcome(fit(ROOT / row["file"], *options, "--itmax=10000", "--kernel", kernel), row)


@every_kernel
def test_iris(kernel):
    result = ss.smacof(ss.datasets.iris(), kernel=kernel)
    assert (result.stress, result.niter) == (approx(0.0010702589, abs=1e-9), 155)


@every_kernel
@pytest.mark.parametrize("row", rows(DATA / "starts.csv"))
def test_starts(row, kernel):
    path, power = DATA / f"{row['dataset']}.csv", row["start_weight_power"] or None
    start = getattr(ss, row["init"])(path, 2, weight_power=power, kernel=kernel)
    assert start.sstress == approx(float(row["sstress"]), abs=1e-7)
    assert_outcome(vars(ss.smacof(path, xinit=start, itmax=10000, kernel=kernel)), row)


@pytest.mark.parametrize(("name", "minimum"), [("ekman", 0.0000875), ("morse", 0.0007635)])
def test_full_dimensional_minimum(name, minimum):
    data = ss.read_data(DATA / f"{name}.csv")
    assert ss.full_dimensional(data, data.nobj - 1).stress == approx(minimum, abs=1e-7)


def square(below):
    matrix = np.zeros((len(below) + 1,) * 2)
    for i, row in enumerate(below, 1):
        matrix[i, :i] = matrix[:i, i] = row
    return matrix


def fields(data):
    arrays = data.iind + 1, data.jind + 1, data.delta, data.blocks, data.weights
    return [" ".join(f"{value:g}" for value in array) for array in arrays]


def test_the_papers_complete_example():
    data = ss.make_data(square([[1], [3, 1], [2, 3, 1]]))
    assert fields(data) == [
        "2 3 4 4 3 4",
        "1 2 3 1 1 2",
        "1 1 1 2 3 3",
        "3 0 0 1 2 0",
        "1 1 1 1 1 1",
    ]
    assert (data.nobj, data.ndat) == (4, 6)


def test_the_papers_weighted_example():
    data = ss.make_data(
        square([[np.nan], [3, 1], [np.nan, 3, 1]]), square([[1], [1, 3], [2, 1, 0]])
    )
    assert fields(data) == ["3 3 4", "2 1 2", "1 3 3", "1 2 0", "3 1 1"]


def test_the_papers_rectangular_example():
    block = np.array([[1, 3, 1, 1], [2, 1, 3, 3], [3, 1, 2, 3]])
    i, j = np.indices(block.shape).reshape(2, -1)
    assert fields(ss.from_pairs(i + 4, j, block.ravel()))[:4] == [
        "5 6 7 5 5 6 7 7 5 6 6 7",
        "1 2 2 3 4 1 3 1 2 3 4 4",
        "1 1 1 1 1 2 2 3 3 3 3 3",
        "5 0 0 0 0 2 0 5 0 0 0 0",
    ]
