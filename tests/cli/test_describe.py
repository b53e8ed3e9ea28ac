"""--describe says how a file is read, and its options give the same data."""

import shlex
import subprocess

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import smacofss as ss
from generated.runner import MODULES, make_case
from smacofss._engine import records as _records
from support import EKMAN, ROOT, SAMPLES, STRIDE, refusal, rows, run

TABLES = ROOT / "tests/data/tables"
SQUARE = ",a,b,c\na,0,3,4\nb,3,0,NA\nc,4,NA,0\n"


def described(*arguments, **popen):
    return run(*arguments, "--describe", **popen).stdout.decode()


def printed_options(text):
    line = text.splitlines()[-1].removeprefix("Options:")
    return [] if line.strip() == "none are needed" else shlex.split(line)


def converted(folder, path, *options):
    """The records of the data, without the one that lists the options."""
    run(path, folder / "data.bin", "--convert", *options)
    return _records.read(folder / "data.bin")[1] | {"origin": None}


def test_it_shows_the_reading_and_writes_nothing(tmp_path):
    text = described("-", tmp_path / "map.csv", input=SQUARE.encode())
    assert "square matrix, header, row labels" in text
    assert "3 objects, 2 pairs, 1 missing" in text
    assert all(part in text for part in ["a, b, c", "a to c: 4", "b to c: missing", "the rule"])
    assert " ".join(printed_options(text)) == "--input-format square --header yes --row-labels yes"
    assert not list(tmp_path.iterdir())


def check_options(folder, path, options):
    again = printed_options(described(path, *options))
    expected = converted(folder, path, *options)
    np.testing.assert_equal(converted(folder, path, *options, *again), expected, str(again))


@pytest.mark.parametrize("folder", [SAMPLES, TABLES], ids=lambda folder: folder.name)
def test_the_options_reproduce_the_samples(tmp_path, folder):
    cases = [row for row in rows(folder / "expected.csv") if row["outcome"] in ("fit", "warn")]
    assert len(cases) > 20
    for row in cases:
        check_options(tmp_path, folder / row["file"], shlex.split(row["options"]))


@pytest.mark.parametrize("module", MODULES)
def test_the_options_reproduce_generated_files(tmp_path, module):
    checked = 0
    for case in (make_case(module, seed) for seed in range(0, 80, STRIDE)):
        path = tmp_path / case.name
        path.write_bytes(case.content)
        if not run(path, "--describe", *case.options, status=None).returncode:
            check_options(tmp_path, path, case.options)
            checked += 1
    assert checked > 20 // STRIDE


@pytest.mark.parametrize("word", ["it's $(x) `y`", "--", "a\x1b[2Jb"])
def test_the_options_are_safe_in_a_shell(word):
    text = described(EKMAN, f"--missing={word}")
    assert "\x1b" not in text
    script = "printf '%s\\n'" + text.splitlines()[-1].removeprefix("Options:")
    words = subprocess.check_output(["bash", "-c", script], text=True).splitlines()
    assert words[:2] == ["--missing", word] or words[0] == f"--missing={word}"


def test_a_table_with_too_many_pairs_for_memory(tmp_path):
    table = np.random.default_rng(0).normal(size=(1_000_000, 2))
    np.save(tmp_path / "table.npy", table)
    text = described(tmp_path / "table.npy", "--metric=cityblock")
    assert "1000000 objects, 2 features" in text
    value = float(text.split("1 to 3: ")[1].split()[0])
    assert value == pytest.approx(cdist(table[:1], table[2:3], "cityblock").item())


def test_results_and_native_files(tmp_path):
    run(EKMAN, tmp_path / "result")
    assert "14 objects, 2 dimensions" in described(tmp_path / "result")
    ss.write_data(ss.make_data([3, 4, 5]), tmp_path / "data", binary=True)
    assert printed_options(described(tmp_path / "data")) == []
    assert "keep one" in refusal(EKMAN, "--describe", "--convert", status=2)
