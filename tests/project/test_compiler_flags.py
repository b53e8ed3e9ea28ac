"""Flags that loosen arithmetic do not change what is built."""

import subprocess

import pytest

from support import EKMAN, ROOT, SAMPLES, random_delta, run, stored

pytestmark = pytest.mark.project


def test_fast_math_is_overridden(tmp_path):
    loose = "-ffast-math -funsafe-math-optimizations -ffinite-math-only -ffp-contract=fast"
    places = [f"BUILD={tmp_path}/build", f"PROGRAM={tmp_path}/smacofss"]
    flags = [f"CFLAGS=-O1 {loose}", "LDFLAGS=-Ofast"]
    subprocess.run(["make", "-s", *places, *flags], cwd=ROOT, check=True)
    tiny = stored(tmp_path, random_delta(9) * 1e-310)
    for job in ([EKMAN], [SAMPLES / "ekman_missing.csv", "--ordinal"], [tiny, "--convert"], [tiny]):
        assert subprocess.check_output([tmp_path / "smacofss", *job]) == run(*job).stdout


@pytest.mark.parametrize("flag", ["-Ofast", "-ffinite-math-only"])
def test_another_build_system_is_stopped(flag):
    command = ["cc", "-Ic", "-fsyntax-only", flag, "c/data/data.c"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode
    assert "NaN marks a missing pair" in done.stderr
