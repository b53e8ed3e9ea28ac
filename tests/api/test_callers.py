"""Callers of the library do not affect each other, and their process does not affect them."""

import os
import shutil
import subprocess

import pytest

from support import ROOT
from support.shims import BUILT, compiler, linux_only

pytestmark = [linux_only, pytest.mark.project]


def linked(folder, library_folder, *flags):
    command = [*compiler(), *flags, "tests/support/c/callers.c", library_folder / "libsmacofss.so"]
    subprocess.run([*command, "-lm", "-o", folder / "callers"], cwd=ROOT, check=True)
    return folder / "callers"


def check(*command, **environment):
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_callers_at_once_and_after_fork_get_the_bits_that_they_get_alone(tmp_path):
    check(linked(tmp_path, ROOT))


def test_they_have_no_data_race(tmp_path):
    flags = ["-O1", "-fsanitize=thread"]
    probe = [*compiler(), *flags, "-xc", "-", "-o", tmp_path / "probe"]
    built = subprocess.run(probe, input=b"int main(void) { return 0; }", capture_output=True)
    if built.returncode or subprocess.run(tmp_path / "probe", capture_output=True).returncode:
        pytest.skip("ThreadSanitizer does not run here")
    places = [f"BUILD={tmp_path}", f"PROGRAM={tmp_path}/smacofss", f"CFLAGS={' '.join(flags)}"]
    # The vector kernels take long to instrument, and the portable one has the same source.
    (tmp_path / "kernels").mkdir()
    for kernel in set(BUILT.glob("kernels/passes-*.o")) - {BUILT / "kernels/passes-portable.o"}:
        places += ["-o", shutil.copy(kernel, tmp_path / "kernels")]
    subprocess.run(["make", "-j2", "lib", *places], cwd=ROOT, check=True, capture_output=True)
    check(linked(tmp_path, tmp_path, *flags))


def test_a_decimal_comma_and_another_rounding_change_nothing(tmp_path):
    if shutil.which("localedef"):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "comma"])
    if not (tmp_path / "comma/LC_NUMERIC").exists():
        pytest.skip("needs localedef and the sources of the locales")
    check(linked(tmp_path, ROOT), "comma", LOCPATH=str(tmp_path))
