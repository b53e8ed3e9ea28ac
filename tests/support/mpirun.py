"""Running smacofss-mpi under a real mpirun, in the environment that `make test-mpi` sets."""

import subprocess
from pathlib import Path

from support import ROOT, run
from support.shims import built_objects, compiler

PROGRAM = ROOT / "smacofss-mpi"
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]


def variant(folder, sources, *flags):
    """smacofss-mpi, with these files of c/ compiled again, and with further flags."""
    objects = built_objects("transport_none", *(Path(source).stem for source in sources))
    line = ["mpicc", *compiler()[1:], *flags, *(ROOT / "c" / source for source in sources)]
    subprocess.run([*line, *objects, "-lm", "-o", folder / PROGRAM.name], check=True)
    return folder / PROGRAM.name


def command(ranks, *arguments, program=PROGRAM):
    return [*MPIRUN, "-n", str(ranks), str(program), *map(str, arguments)]


def finish(line, status=0, **popen):
    popen.setdefault("stdin", None if "input" in popen else subprocess.DEVNULL)
    done = subprocess.run(line, capture_output=True, timeout=60, **popen)
    done.stderr = done.stderr.decode()
    assert status is None or done.returncode == status, done.stderr
    return done


def launch(ranks, *arguments, status=0, program=PROGRAM, **popen):
    return finish(command(ranks, *arguments, program=program), status, **popen)


def said(stderr):
    """The program's own lines, without mpirun's remarks on an exit status."""
    own = ("smacofss", "Read:", "Fit:", "Starts:", "Resumed", "iteration", "Cert", "Not cert")
    return [line for line in stderr.splitlines() if line.startswith(own)]


def check_same(folder, ranks, *arguments, threads=1, program=PROGRAM, status=0):
    """The ranks write and say what smacofss does. Returns what they say."""
    alone, shared = folder / "alone.bin", folder / "shared.bin"
    expected = run(*arguments, alone, status=status)
    done = launch(
        ranks,
        *arguments,
        shared,
        f"--threads={threads}",
        status=expected.returncode,
        program=program,
    )
    assert said(done.stderr) == said(expected.stderr)
    assert expected.returncode or shared.read_bytes() == alone.read_bytes()
    return "\n".join(said(done.stderr))
