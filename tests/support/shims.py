"""The program on a machine that lacks something."""

import resource
import subprocess
import sys

import pytest

from support import ROOT

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices or linker")


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


BUILT = ROOT / "build/release"


def compiler():
    return (BUILT / "flags").read_text().split()


def built_objects(*left_out):
    sources = [path for path in ROOT.glob("c/**/*.c") if path.stem not in ("passes", *left_out)]
    objects = [BUILT / path.relative_to(ROOT / "c").with_suffix(".o") for path in sources]
    return [*objects, *BUILT.glob("kernels/passes-*.o")]


def linked_with(folder, shim, *functions):
    """The program as built, with these functions replaced by those of a file in tests/support/c."""
    command = [*compiler(), ROOT / "tests/support/c" / shim, *built_objects("transport_mpi")]
    command += [f"-Wl,--wrap={name}" for name in functions]
    subprocess.run([*command, "-lm", "-o", folder / "smacofss"], check=True)
    return folder / "smacofss"
