"""Native data and results: round trips, damage, and the files of earlier releases."""

import csv
import json

import numpy as np
import pytest
from pytest import approx

import smacofss as ss
from support import (
    EKMAN,
    ROOT,
    fit,
    random_delta,
    random_weights,
    refusal,
    run,
)

FORMATS = ROOT / "tests/data/formats"
LABELS = [
    "=1+1",
    'a,"b"',
    " pad ",
    "#hash",
    "two\nlines",
    "Zürich 東京",
    "end",
    "7",
    "'=x",
    "a\\",
    "x;y\tz",
    "",
]


def assert_same(a, b, names):
    for name in names:
        np.testing.assert_equal(getattr(a, name), getattr(b, name), name)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("missing", [0, 0.2, 0.95])
def test_data_round_trip(tmp_path, binary, missing):
    delta = random_delta(12, missing=missing)
    delta *= 10.0 ** np.random.default_rng(0).integers(-30, 30, delta.size)
    data = ss.make_data(delta, random_weights(delta), LABELS)
    ss.write_data(data, tmp_path / "in.dat", binary, ordinal=True, eps=1e-7)
    back = ss.read_data(tmp_path / "in.dat")
    assert_same(data, back, ["labels", "iind", "jind", "delta", "weights"])
    assert back.settings == {"ordinal": True, "transform": "ordinal", "eps": 1e-7}


@pytest.mark.parametrize("name", ["out.dat", "out.bin", "out.json"])
def test_result_round_trip(tmp_path, name):
    data = ss.make_data(random_delta(12), labels=LABELS)
    ss.write_data(data, tmp_path / "in.dat")
    run(tmp_path / "in.dat", tmp_path / name)
    result = ss.smacof(data)
    assert_same(result, ss.read_result(tmp_path / name), vars(result))
    assert result.labels == LABELS


@pytest.mark.parametrize(("name", "delimiter"), [("out.csv", ","), ("out.tsv", "\t")])
def test_coordinates_guard_formulas_and_read_back(tmp_path, name, delimiter):
    ss.write_data(ss.make_data(random_delta(12), labels=LABELS), tmp_path / "in.dat")
    run(tmp_path / "in.dat", tmp_path / name)
    with (tmp_path / name).open(newline="") as file:
        header, *table = csv.reader(file, delimiter=delimiter)
    assert header == ["label", "dim1", "dim2"]
    assert [row[0] for row in table] == ["'" * ("=" in label) + label for label in LABELS]
    again = ss.smacof(tmp_path / "in.dat", xinit=tmp_path / name)
    assert again.init == approx(np.array([row[1:] for row in table], float), abs=1e-4)


def test_the_command_line_overrides_a_files_settings(tmp_path):
    ss.write_data(ss.datasets.ekman(), tmp_path / "in.dat", ordinal=True, ties=2, ndim=3)
    assert fit(tmp_path / "in.dat") == fit(EKMAN, "--ordinal", "--ties=2", "--ndim=3")
    assert fit(tmp_path / "in.dat", "--ndim=2", "--no-ordinal")["niter"] == 25


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("nobj 3\ntriangle\n1\n2 3\n", "without its last line"),
        ("nobj 3\ntriangle\n1\n2\nend", "line 5 has 1 values"),
        ("nobj 3\npairs\n1 4 2\nend", "line 4 names object 4"),
        ("nobj 3\npairs\n1 2 2\n2 1 2\nend", "lines 4 and 5"),
        ("nobj 3\nxinit other.csv\nend", "cannot set 'xinit'"),
        ("nobj 3\nndim two\nend", "line 3"),
    ],
)
def test_bad_text_data(body, words):
    assert words in refusal("-", input=f"smacofss data 1\n{body}".encode())


def test_a_later_version_is_refused():
    assert "upgrade" in refusal("-", input=b"smacofss data 99\nend\n")


def test_every_cut_or_changed_binary_file_is_refused():
    whole = (FORMATS / "v1/pairs.bin").read_bytes()
    for at in range(1, len(whole), 23):
        refusal("-", input=whole[:at])
        refusal("-", input=whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1 :])


@pytest.mark.parametrize("name", ["triangle.dat", "triangle.bin", "pairs.dat", "pairs.bin"])
def test_version_1_data(name):
    data = ss.read_data(FORMATS / "v1" / name)
    assert data.labels[:3] == ["a", "b c", "=d"]
    assert data.settings == {"ndim": 1, "weighted": True}
    assert data.delta.tolist() == list(np.arange(1, data.ndat + 1) / 4)
    assert data.weights.tolist() == list(np.arange(1, data.ndat + 1))
    assert (data.iind - data.jind).tolist() == ([1] * 9 if "pairs" in name else [1, 2, 1])


@pytest.mark.parametrize("name", ["result.dat", "result.bin", "result.json"])
def test_version_1_results(name):
    result = ss.read_result(FORMATS / "v1" / name)
    written = json.loads((FORMATS / "v1/result.json").read_text())
    for key in written.keys() - {"format", "version", "settings"}:
        value = getattr(result, key)
        np.testing.assert_equal(value + 1 if key in ("iind", "jind") else value, written[key], key)
    assert result.stress == approx(0.0446033860, abs=1e-9)
    assert result.settings["itmax"] == 1000


@pytest.mark.parametrize("name", ["r.dat", "r.json", "r.bin"])
def test_the_optional_fields_survive_every_format(tmp_path, name):
    for options, fields in [
        (["--certify", "--starts=3"], ["eigenvalue", "certificate", "start_stress", "nbest"]),
        (["--ordinal"], ["curve_delta", "curve_dhat"]),
    ]:
        run(EKMAN, tmp_path / name, *options)
        result, expected = ss.read_result(tmp_path / name), fit(EKMAN, *options)
        for field in fields:
            assert np.array_equal(getattr(result, field), expected[field])
