"""The program on a machine that lacks something."""

import resource
import subprocess
import sys

import pytest

from support import ROOT

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices or linker")


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


NOT_LINKED = ("passes", "transport_mpi")


def linked_with(folder, shim, *functions):
    """The program as built, with these functions replaced by those of a file in tests/faults."""
    built = ROOT / "build/release"
    sources = [path for path in ROOT.glob("c/**/*.c") if path.stem not in NOT_LINKED]
    objects = [built / path.relative_to(ROOT / "c").with_suffix(".o") for path in sources]
    objects += built.glob("kernels/passes-*.o")
    command = [*(built / "flags").read_text().split(), ROOT / "tests/faults" / shim, *objects]
    command += [f"-Wl,--wrap={name}" for name in functions]
    subprocess.run([*command, "-lm", "-o", folder / "smacofss"], check=True)
    return folder / "smacofss"
