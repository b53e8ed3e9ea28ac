"""Long lists of labels and numbers of every size come back as they were written."""

from dataclasses import replace

import numpy as np
import pytest

import smacofss as ss
from smacofss._engine.memory_files import map_file
from support import run


@pytest.fixture(scope="module")
def result():
    random = np.random.default_rng(0)
    powers = np.array([float(f"1e{power}") for power in range(-13, 17)])
    edges = [
        powers,
        np.nextafter(powers, 0),
        np.nextafter(powers, np.inf),
        2.0 ** np.arange(-45, 50),
    ]
    values = np.concatenate([*edges, np.arange(1001), 10 ** random.uniform(-13, 16, 20_000)])
    conf = np.column_stack([values, [-float(f"{value:.3g}") for value in values]])
    labels = [f"é{k}" + "x" * (k % 37) * (100 if k % 1000 == 1 else 1) for k in range(len(conf))]
    small = ss.smacof(ss.datasets.ekman())
    return replace(small, nobj=len(conf), labels=labels, conf=conf, init=conf, spp=values)


@pytest.mark.parametrize("name", ["result.dat", "result.json", "result.bin"])
def test_a_long_result_comes_back_whole(tmp_path, result, name):
    run("--convert", map_file(result, "map").write(tmp_path / "stored"), tmp_path / name)
    back = ss.read_result(tmp_path / name)
    assert back.labels == result.labels
    assert np.array_equal(back.conf, result.conf)


def test_numbers_take_no_more_digits_than_they_need(tmp_path, result):
    run("--convert", map_file(result, "map").write(tmp_path / "stored"), tmp_path / "map.csv")
    rows = [line.split(",") for line in (tmp_path / "map.csv").read_text("utf-8").splitlines()[1:]]
    assert [[float(cell) for cell in row[1:]] for row in rows] == result.conf.tolist()
    for row, value in zip(rows, result.conf[:, 1], strict=True):
        fixed = np.format_float_positional(value + 0, trim="-")
        assert row[2] == (fixed if not value or 1e-5 <= -value < 1e14 else f"{value:.15g}")
