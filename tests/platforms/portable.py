"""`make test-portable`: other compilers, no threads, and other CPUs under qemu-user."""

import json
import subprocess

import pytest

from support import DATA, MORSE, ROOT, fit, paper_options, random_delta, rows, run, stored

BUILDS = {
    "clang": (["CC=clang"], [], None),
    "serial": (["OPENMP="], [], None),
    "no AVX2": (["static"], ["qemu-x86_64", "-cpu", "Nehalem"], "portable"),
    "no AVX-512": (["static"], ["qemu-x86_64", "-cpu", "max,-avx512f"], "avx2"),
    "aarch64": (["static", "CC=aarch64-linux-gnu-gcc"], ["qemu-aarch64"], "neon"),
}


@pytest.mark.parametrize("name", BUILDS)
def test_build(tmp_path, name):
    choices, emulator, kernel = BUILDS[name]
    places = [f"BUILD={tmp_path}/build", f"PROGRAM={tmp_path}/smacofss", "CFLAGS=-O3 -Werror"]
    made = subprocess.run(
        ["make", "-s", *choices, *places], cwd=ROOT, capture_output=True, text=True
    )
    assert made.returncode == 0, made.stderr
    assert "warning" not in made.stderr.replace("warning: jobserver", "")
    program = [*emulator, *tmp_path.glob("smacofss*")]

    def there(*arguments):
        return subprocess.run([*program, *arguments], capture_output=True).stdout

    if kernel:
        assert there("--version").decode().splitlines()[1].split()[1] == kernel
    assert (b"threading: none" in there("--version")) == (name == "serial")
    if "x86_64" in "".join(emulator):  # the portable kernel gives the same bytes on any CPU
        job = [MORSE, "--ordinal", "--kernel=portable"]
        assert there(*job) == run(*job).stdout
    for row in rows(DATA / "paper.csv"):
        result = json.loads(there(*paper_options(row), "--output-format=json"))
        assert result["stress"] == pytest.approx(float(row["stress"]), abs=1e-9)
        assert result["niter"] == int(row["niter"])

    # Binary data, results and checkpoints go both ways.
    data = stored(tmp_path, random_delta(400, levels=50, missing=0.1))
    assert (
        there(data, "--convert", "--output-format=binary")
        == run(data, "--convert", "--output-format=binary").stdout
    )
    model = ["--ordinal", "--init=random", "--itmax=4"]
    there(data, tmp_path / "r.bin", *model, "--threads=2")
    assert fit(tmp_path / "r.bin", "--convert")["stress"] == pytest.approx(
        fit(data, *model)["stress"], abs=1e-12
    )
    saved = [MORSE, tmp_path / "m.json", "--checkpoint", tmp_path / "saved"]
    run(*saved, "--time-limit=0", status=75)
    there(*saved)
    assert json.loads((tmp_path / "m.json").read_text())["niter"] == 238
