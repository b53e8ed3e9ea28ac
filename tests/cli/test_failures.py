"""Whatever goes wrong ends in one message, with older files whole and nothing left behind."""

import itertools
import json
import os
import re
import resource
import subprocess

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import smacofss as ss
from support import DATA, EKMAN, MORSE, ROOT, SAMPLES, fit, refusal, refused, run, stored
from support.shims import limited, linked_with, linux_only


@pytest.fixture
def older(tmp_path):
    """An earlier result, which must be all that its folder holds afterwards."""
    path = tmp_path / "out" / "result"
    path.parent.mkdir()
    path.write_text("older")
    yield path
    assert [file.read_text() for file in path.parent.iterdir()] == ["older"]


def test_a_file_size_limit(older):
    assert "too large" in refusal(MORSE, older, **limited(resource.RLIMIT_FSIZE, 4096))


@linux_only
def test_a_full_disk():
    assert "No space left" in refusal(MORSE, "/dev/full")


def test_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([ss.executable(), MORSE], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.returncode == 1
    assert b"cannot write standard output" in done.stderr


def test_an_unwritable_output_is_found_before_input_is_read(tmp_path):
    assert "cannot write" in refusal(tmp_path / "absent", tmp_path / "no" / "folder")


def test_output_is_never_input(older, tmp_path):
    (tmp_path / "link").symlink_to(older)
    assert "same file" in refusal(older, tmp_path / "link")


def test_every_cut_and_every_changed_byte_of_a_binary_file(tmp_path, older):
    whole = stored(tmp_path, np.array([3.0, 4, 5])).read_bytes()
    for at in range(0, len(whole), 3):
        changed = whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :]
        assert refused(tmp_path, whole[:at], older)
        assert refused(tmp_path, changed, older)


@pytest.mark.project
@linux_only
def test_a_job_too_large_is_refused_with_its_figure(tmp_path, older):
    np.save(tmp_path / "x.npy", np.random.default_rng(0).random((20000, 2)))
    limit = limited(resource.RLIMIT_AS, 500_000_000)
    message = refusal(tmp_path / "x.npy", older, "--metric=euclidean", "--ordinal", **limit)
    assert "ulimit -v allows 500 MB" in message
    assert "--fast" in message
    assert 6400 < int(re.search(r"needs about (\d+) MB", message)[1]) < 6600


@pytest.fixture(scope="module")
def failing_program(tmp_path_factory):
    return linked_with(tmp_path_factory.mktemp("faults"), "fail_allocation.c", "calloc", "realloc")


@pytest.mark.project
@linux_only
@pytest.mark.parametrize(
    "arguments",
    [
        [SAMPLES / "faults/columns_reordered.csv", "--ordinal", "--weight-power=1"],
        [SAMPLES / "layouts/pairs_both_ways.tsv", "--init=elegant"],
        [EKMAN, "--init=anneal", "--starts=2", "--accelerate", "--certify", "--threads=1"],
        [EKMAN, "--init=pivot", "--transform=spline"],
        [SAMPLES / "layouts/phylip_strict_wrapped.txt", "--init=full"],
        [SAMPLES / "layouts/triangle.mdist", "--weights", SAMPLES / "layouts/condensed.npy"],
    ],
)
def test_a_failed_allocation_at_any_point(failing_program, arguments, older):
    for number in itertools.count(1):
        done = subprocess.run(
            [failing_program, *arguments, older], env={"FAIL_AT": str(number)}, capture_output=True
        )
        if done.returncode == 0:
            break
        assert (done.returncode, older.read_text()) == (1, "older"), number
        assert b"out of memory" in done.stderr, number
    assert number > 50
    assert older.read_bytes() == run(*arguments).stdout  # no failure was passed over
    older.write_text("older")


def test_control_characters_in_labels_do_not_reach_the_terminal(tmp_path):
    message = refused(tmp_path, "\x1b[2Ja,b,-1\nb,c,1\nc,d,1\n")
    assert "\\x1b[2Ja" in message


def test_a_label_past_the_limit(tmp_path):
    assert "limit of 65536" in refused(tmp_path, f"{'a' * 70000},b,1\nb,c,1\nc,d,1\n")


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/fuzz/finds/*")), ids=lambda p: p.name)
def test_what_fuzzing_found(path):
    """A find's options follow a + in its name."""
    options = ["--" + option for option in path.name.split("+")[1:]]
    done = run(path, "--convert", *options, status=None)
    assert done.returncode == 0 or (done.returncode == 1 and "smacofss: error" in done.stderr)


def test_too_few_objects_for_an_ordinal_fit(tmp_path):
    path = stored(tmp_path, pdist(np.random.default_rng(0).random((6, 5))))
    assert "too few" in " ".join(fit(path, "--ordinal", "--ndim=3")["warnings"])


@pytest.mark.parametrize("path", [EKMAN, MORSE, DATA / "gruijter.csv", DATA / "wish.csv"])
@pytest.mark.parametrize("options", [[], ["--ordinal"], ["--ordinal", "--ties=2"]])
def test_healthy_data_gets_no_warning(path, options):
    assert fit(path, *options)["warnings"] == []


def test_a_perfect_fit_or_true_clusters_are_no_collapse(tmp_path):
    random = np.random.default_rng(0)
    points = random.normal(size=(40, 2)) + np.repeat([[0, 0], [300, 0]], 20, axis=0)
    for chosen in (points, points[:20]):
        assert fit(stored(tmp_path, pdist(chosen)), "--ordinal")["warnings"] == []


@pytest.mark.project
@linux_only
@pytest.mark.parametrize(
    "options",
    [
        "--weight-power=1 --transform=interval",
        "--ordinal",
        "--transform=spline",
        "--ordinal --loss=elastic --weight-power=1",
        "--pairs=yes",
    ],
)
def test_the_predicted_memory_is_near_the_peak(tmp_path, options):
    path = stored(tmp_path, pdist(np.random.default_rng(0).random((2500, 3))))
    arguments = [
        path,
        tmp_path / "r.bin",
        "--pairs=no",
        "--itmax=1",
        "--threads=1",
        *options.split(),
    ]
    message = refusal(*arguments, **limited(resource.RLIMIT_DATA, 50_000_000))
    run(*arguments, "--stats", tmp_path / "stats")
    peak = json.loads((tmp_path / "stats").read_text())["peak_bytes"]
    assert 1e6 * int(re.search(r"needs about (\d+) MB", message)[1]) == pytest.approx(
        peak, rel=0.25
    )
