"""The library from C. Under `make test-sanitized` it is linked from the sanitized objects."""

import re
import subprocess

import smacofss as ss
from support import EKMAN, ROOT
from support.shims import BUILT, linux_only

pytestmark = linux_only


def test_a_c_program_uses_it_and_nothing_is_printed(tmp_path):
    beside = ss.executable().parent
    build = beside if (beside / "flags").exists() else BUILT
    sources = [path.relative_to(ROOT / "c") for path in ROOT.glob("c/**/*.c")]
    objects = [
        build / path.with_suffix(".o")
        for path in sources
        if path.parts[0] != "cli" and path.stem not in ("passes", "transport_mpi")
    ]
    command = [*(build / "flags").read_text().split(), "tests/support/c/library.c", *objects]
    command += [*build.glob("kernels/passes-*.o"), "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc"]
    subprocess.run([*command, "-lm", "-o", tmp_path / "library"], cwd=ROOT, check=True)
    done = subprocess.run([tmp_path / "library", EKMAN], capture_output=True, text=True)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_only_the_headers_functions_are_exported():
    library = ss.executable().with_name("libsmacofss.so")
    listing = subprocess.check_output(["nm", "-DP", library], text=True)
    kinds = dict(line.replace("@", " @").split()[:2] for line in listing.splitlines())
    declared = re.findall(r"(smacofss_\w+)\(", (ROOT / "c/api/smacofss.h").read_text())
    assert {name for name, kind in kinds.items() if kind in "TDBR"} == set(declared)
    assert not kinds.keys() & {"exit", "signal", "sigaction", "alarm", "setlocale", "mallopt"}
