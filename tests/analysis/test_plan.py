"""The plan that --describe prints is the one that is run, and no option is silently ignored."""

import json
import os
import subprocess

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import smacofss as ss
from support import EKMAN, fit, run
from support.planted import normal, saved, stack_of

FAST = ["--metric=euclidean", "--fast"]


def described(*arguments, **popen):
    return fit(*arguments, "--describe", **popen)


@pytest.mark.parametrize(
    ("nobj", "options", "expected"),
    [
        (50, "", {"method": "exact", "storage": "stored", "listed_pairs": 1225, "shareable": True}),
        (50, "map.csv --starts=3 --threads=2", {"listing": "none", "most_starts": 3, "workers": 2}),
        (50, "--model=classical", {"method": "closed form", "shareable": False}),
        (50, "--model=sphere --loss=huber", {"constraint": "sphere", "loss": "huber"}),
        (1000, "map.bin", {"listed_pairs": 499500}),
        (5120, "--fast", {"method": "exact", "storage": "stored"}),
        (5121, "--fast", {"method": "landmarks", "storage": "streamed", "listing": "sample"}),
        (2049, "--fast --ordinal", {"method": "landmarks", "transformation": "ordinal"}),
        (2049, "--fast --transform=spline", {"method": "landmarks", "storage": "streamed"}),
        (6000, "--memory=60M", {"method": "exact", "storage": "streamed"}),
    ],
)
def test_the_plan(tmp_path, nobj, options, expected):
    path = saved(tmp_path, normal(nobj, 3))
    found = described(path, "--metric=euclidean", *options.split(), cwd=tmp_path)
    assert (found["nobj"], found["nfeatures"]) == (nobj, 3)
    assert expected.items() <= found["plan"].items()
    assert list(tmp_path.iterdir()) == [path]


def test_a_job_that_is_refused_is_described(tmp_path):
    job = [saved(tmp_path, normal(10**6, 2)), "--metric=euclidean", "--ordinal", "--memory=1G"]
    found = described(*job)
    assert found["plan"]["memory_bytes"] > 32 * found["ndat"] > 1e13
    assert found["refusal"] in run(*job, status=1).stderr
    assert f"Refused:  {found['refusal']}" in run(*job, "--describe").stdout.decode()


def test_a_rank_needs_all_pairs_only_if_it_must_read_them(tmp_path):
    delta = pdist(normal(2500, 2)).round()
    (tmp_path / "text").write_text("\n".join(map(str, delta.tolist())))
    shared, text = (described(path)["plan"] for path in (saved(tmp_path, delta), tmp_path / "text"))
    assert shared["wanted_bytes"] == text["wanted_bytes"]
    assert shared["rank_bytes"] < delta.nbytes < text["rank_bytes"]


def test_users_text_is_escaped(tmp_path):
    labels = ['a"b', "c\\d", "é\x1b", "7"]
    ss.write_data(ss.make_data([3, 4, 5, 4, 3, 2], labels=labels), tmp_path / "data", binary=True)
    found = described(tmp_path / "data", "--missing", os.fsdecode(b'"\xff'))
    assert (found["first_labels"], found["options"]) == (labels, ['missing "\\xff'])


JOBS = {
    "--loss=huber": lambda: pdist(normal(1200, 3)),
    "--ordinal --starts=4 --threads=4": lambda: pdist(normal(900, 3)),
    "--model=indscal --ordinal": lambda: stack_of(normal(500, 2), [np.eye(2)] * 8),
    "--model=unfolding --transform=interval": lambda: cdist(normal(2000, 2), normal(150, 2)),
}


@pytest.mark.project  # a sanitizer has memory of its own
@pytest.mark.parametrize("options", JOBS)
def test_the_memory_is_near_the_peak(tmp_path, options):
    job = [saved(tmp_path, JOBS[options]()), "--itmax=1", "--eps=0.1", *options.split()]
    run(*job, "--stats", tmp_path / "stats")
    peak = json.loads((tmp_path / "stats").read_text())["peak_bytes"]
    assert 0.85 * peak < described(*job)["plan"]["memory_bytes"] < 2 * peak


def test_workers_are_given_up_for_memory(tmp_path):
    job = [
        saved(tmp_path, pdist(normal(700, 3))),
        "--ordinal",
        "--starts=8",
        "--threads=8",
        "--itmax=2",
    ]
    assert 1 < described(*job, "--memory=30M")["plan"]["workers"] < 8
    assert run(*job, "--memory=30M").stdout == run(*job).stdout


@pytest.mark.large
def test_landmarks_warn_of_the_options_of_iterations(tmp_path):
    job = [saved(tmp_path, normal(6000, 3)), *FAST]
    assert fit(*job, "--itmax=0")["warning_codes"] == ["option_unused"]
    assert described(*job)["warnings"] == []
    for option in ("--itmax=0", "--eps=0.5", "--verbose"):
        (warning,) = described(*job, option)["warnings"]
        assert warning.startswith(f"{option.partition('=')[0]} goes unused")


@pytest.mark.parametrize("option", ["--ties=2", "--tie-tolerance=1e-4"])
def test_held_maps_and_classical_scaling_take_no_ties(tmp_path, option):
    table = normal(20, 3)
    run(saved(tmp_path, pdist(table[:15])), tmp_path / "map.json", "--ordinal")
    for way in ("--model=classical", f"--fix={tmp_path / 'map.json'}"):
        job = [saved(tmp_path, pdist(table)), way]
        plain, found = fit(*job), fit(*job, option)
        assert found["conf"] == plain["conf"]
        assert found["warning_codes"] == ["option_unused", *plain["warning_codes"]]
    assert "option_unused" not in fit(EKMAN, "--ordinal", option)["warning_codes"]


@pytest.mark.large
def test_listing_the_pairs_does_not_change_the_map(tmp_path):
    job = [saved(tmp_path, normal(2100, 3)), *FAST, "--ordinal"]
    assert fit(*job, "--pairs=yes")["conf"] == fit(*job)["conf"]


@pytest.mark.parametrize(
    "options",
    ["--weight-power=5", "--ordinal --ties=3", "--model=sphere", "--loss=tukey", "--certify"],
)
def test_a_large_fast_job_that_cannot_sample_has_a_note(tmp_path, options):
    for nobj, codes in [(6000, ["all_pairs"]), (2000, [])]:
        path = saved(tmp_path, normal(nobj, 3))
        assert described(path, *FAST, *options.split())["warning_codes"] == codes


def test_that_note_comes_before_the_work(tmp_path):
    job = [saved(tmp_path, normal(6000, 3)), tmp_path / "map.csv", *FAST, "--model=sphere"]
    with subprocess.Popen([ss.executable(), *job, "--quiet"], stderr=subprocess.PIPE) as process:
        note = process.stderr.readline()
        process.kill()
    assert b"all 17997000 pairs will be stored" in note
    assert not job[1].exists()
