"""The Snakemake workflow, run in a folder of its own."""

import json
import shutil
import subprocess
import sys

import pytest

from support import DATA, GRUIJTER, ROOT, fit, rows

pytestmark = pytest.mark.project


def snakemake(folder, *arguments, status=0):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "workflow/Snakefile", "--cores=2"]
    done = subprocess.run([*command, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_the_paper(tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    snakemake(tmp_path)
    for tracked in (ROOT / "results/tables").glob("*"):
        assert (tmp_path / tracked.relative_to(ROOT)).read_bytes() == tracked.read_bytes()
    assert (tmp_path / "results/report.html").read_text().count("<img") == 16 * 3 + 1
    assert "Nothing to be done" in snakemake(tmp_path)

    ekman = tmp_path / "data/ekman.csv"
    ekman.write_text(ekman.read_text().replace("0.14", "0.15"))
    planned = snakemake(tmp_path, "--dry-run")
    assert "dataset=ekman" in planned
    assert "dataset=morse" not in planned
    assert "does not match the published" in snakemake(
        tmp_path, "results/tables/ekman.md", status=1
    )


def test_a_study_of_ones_own(tmp_path):
    name = """my "data" it's; $(touch x).csv"""
    shutil.copy(GRUIJTER, tmp_path / name)
    config = {
        "outdir": "my results",
        "datasets": {"parties": {"file": name, "title": "<b>$x_{"}},
        "grid": {"ndim": [1, 2], "starts": [5]},
        "options": {"accelerate": True},
    }
    (tmp_path / "study.json").write_text(json.dumps(config))
    snakemake(tmp_path, "--configfile=study.json")
    found = rows(tmp_path / "my results/tables/parties.csv")
    expected = [fit(GRUIJTER, f"--ndim={ndim}", "--starts=5", "--accelerate") for ndim in (1, 2)]
    assert [float(row["stress"]) for row in found] == pytest.approx(
        [e["stress"] for e in expected], abs=1e-7
    )
    assert "&lt;b&gt;$x_{" in (tmp_path / "my results/report.html").read_text()
    assert not (tmp_path / "x").exists()


def test_the_example_config_is_valid(tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    planned = snakemake(
        tmp_path, "--dry-run", "--configfile", ROOT / "workflow/config/example.yaml"
    )
    assert planned.count("rule fit:") == 8
