"""The wheel and `make install`, used from outside the checkout."""

import os
import re
import runpy
import struct
import subprocess
import sys
import sysconfig

import pytest

from support import EKMAN, ROOT

pytestmark = pytest.mark.project

SCRIPT = """
import pathlib, sys, smacofss as ss
assert pathlib.Path(ss.__file__).is_relative_to(sys.prefix)
assert ss.executable().is_relative_to(sys.prefix)
assert pathlib.Path(ss.__file__).with_name("py.typed").exists()
names = "ekman", "morse", "gruijter", "wish", "iris"
print([getattr(ss.datasets, name)().nobj for name in names])
import subprocess
subprocess.Popen = None  # the library must do
print(ss.smacof(ss.datasets.ekman()).niter)
"""


def output_of(*command, **popen):
    done = subprocess.run(command, capture_output=True, text=True, **popen)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_wheel_from_the_sdist(tmp_path):
    quickly = {**os.environ, "CFLAGS": "-O0"}
    output_of(
        sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT, env=quickly
    )
    (wheel,) = tmp_path.glob("*-py3-none-*.whl")
    programs = tmp_path / "venv/bin"
    output_of(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    output_of(
        sys.executable, "-m", "pip", "--python", programs / "python", "install", "--no-deps", wheel
    )
    # NumPy and Matplotlib are borrowed; a folder named in a .pth file brings no editable install.
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    elsewhere = {"cwd": tmp_path, "env": {"HOME": os.environ.get("HOME", str(tmp_path))}}
    assert output_of(programs / "python", "-c", SCRIPT, **elsewhere) == "[14, 36, 9, 12, 150]\n25\n"
    output_of(programs / "smacofss", EKMAN, "out.dat", **elsewhere)
    output_of(programs / "smacofss-plot", "out.dat", "map.png", **elsewhere)
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


def test_make_install(tmp_path):
    as_built = "--old-file=smacofss", "--old-file=smacofss-mpi", "--old-file=libsmacofss.so"
    output_of("make", *as_built, "install", f"PREFIX={tmp_path}/a b", cwd=ROOT)
    assert "niter 25" in output_of(tmp_path / "a b/bin/smacofss", EKMAN)
    if sys.platform != "linux":
        return
    manual = (ROOT / "docs/library.md").read_text()
    (tmp_path / "example.c").write_text(re.findall(r"```c\n(.*?)```", manual, re.DOTALL)[0])
    places = ["-Ia b/include", "-La b/lib", f"-Wl,-rpath,{tmp_path}/a b/lib"]
    output_of("cc", "-Wall", "-Werror", "example.c", *places, "-lsmacofss", cwd=tmp_path)
    assert f"```output\n{output_of(tmp_path / 'a.out')}```" in manual


@pytest.mark.parametrize(
    ("cpu", "version_command", "tag"),
    [
        (0x0100000C, [0x32, 24, 1, 0x0E0500, 0x0F0000, 0], "macosx_14_0_arm64"),
        (0x01000007, [0x24, 16, 0x0A0D00, 0x0A0F00], "macosx_10_13_x86_64"),
    ],
)
def test_a_mac_wheel_is_tagged_for_the_program_built(cpu, version_command, tag):
    platform_tag = runpy.run_path(ROOT / "python/hatch_build.py")["platform_tag"]
    words = [0xFEEDFACF, cpu, 0, 2, 2, 0, 0, 0, 0x1B, 24, 0, 0, 0, 0, *version_command]
    assert platform_tag("macosx-10.9-universal2", struct.pack(f"<{len(words)}I", *words)) == tag
    assert platform_tag("linux-x86_64", b"\x7fELF") == "linux_x86_64"
