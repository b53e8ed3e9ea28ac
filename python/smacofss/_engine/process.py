"""Finding and running the executable."""

import codecs
import contextlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np

from .._types import PathLike
from ..errors import PACKAGE, SmacofError, warn
from . import mpi
from . import records as _records
from .memory_files import MemoryFile
from .options import flags

STOPPED_EARLY = 75
NO_RESULT = "stopped before there was a result"
MESSAGE = re.compile(r"smacofss: (error|warning|stopped): (.*?)(?: \[([a-z_]+)\])?$")
# The codes of warnings that advise, and do not say that the map may be wrong.
ADVICE = frozenset(
    {
        "flat_start",
        "few_objects",
        "repeated_label",
        "explained_of_trace",
        "explained_estimated",
        "approximate_axes",
        "disparities_at_zero",
        "all_pairs",
    }
)


def checkout() -> Path | None:
    """The root of the source tree, if the package runs from one."""
    root = PACKAGE.parent.parent
    return root if (root / "c" / "cli").is_dir() else None


def executable() -> Path:
    """The engine: $SMACOFSS_EXECUTABLE, else the one that came with this package, else on PATH."""
    if chosen := os.environ.get("SMACOFSS_EXECUTABLE"):
        return Path(chosen)
    folders = [
        checkout(),
        PACKAGE.parent / "bin",  # pip install --target
        *(parent / "bin" for parent in PACKAGE.parents[3:4]),  # PREFIX/lib/pythonX/site-packages
        Path(sys.executable).parent,
        sysconfig.get_path("scripts"),
        os.environ.get("PATH"),
    ]
    found = shutil.which("smacofss", path=os.pathsep.join(str(f) for f in folders if f))
    if found is None:
        raise FileNotFoundError(
            "the smacofss executable was not found; run `make` in the checkout, reinstall the "
            "package, or name it in SMACOFSS_EXECUTABLE"
        )
    return Path(found)


def default_threads() -> int | None:
    """How many threads the engine takes unasked; None if it was built without any."""
    version = subprocess.run([executable(), "--version"], capture_output=True, text=True).stdout
    found = re.search(r"(\d+) threads?$", version)
    return int(found[1]) if found else None


@contextlib.contextmanager
def workspace() -> Iterator[Path]:
    """A temporary folder for the files that pass to and from the engine."""
    with TemporaryDirectory(prefix="smacofss-") as folder:
        yield Path(folder)


def is_interactive() -> bool:
    """Whether a person sees standard error as it is written."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _messages(descriptor: int) -> Iterator[tuple[str, str, str | None]]:
    """The engine's messages as they come. The rest goes to sys.stderr, which notebooks show."""
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    pending = ""
    while chunk := os.read(descriptor, 1 << 16):
        *pieces, pending = re.split(r"(?<=\n)|(?<=\r)(?!\n)", pending + decoder.decode(chunk))
        if not "smacofss: ".startswith(pending[:10]):
            pieces, pending = [*pieces, pending], ""
        for piece in pieces:
            if found := MESSAGE.match(piece):
                yield found[1], found[2], found[3]
            elif sys.stderr is not None:
                print(piece, end="", file=sys.stderr, flush=True)


def rank_count(options: Mapping[str, Any]) -> int:
    ranks = options.get("ranks")
    if ranks is None:
        return 1
    if isinstance(ranks, bool) or not isinstance(ranks, int | np.integer) or ranks < 1:
        raise SmacofError(f"ranks must be a whole number from 1, not {ranks!r}", 2)
    return int(ranks)


def run(
    source: PathLike | MemoryFile,
    output: Path,
    options: Mapping[str, Any],
    folder: Path,
    silent: bool = False,
    restore: Callable[[str], str] = str,
    printed: IO[bytes] | None = None,
) -> int:
    """Run the engine. Returns its status, 0 or STOPPED_EARLY. `silent` drops its warnings.

    `restore` rewords its messages, and `printed` gets its standard output.
    """

    def on_disk(value: Any) -> Any:
        return value.write(folder / value.name) if isinstance(value, MemoryFile) else value

    options = {name: on_disk(value) for name, value in options.items()}
    defaults = {"quiet": not options.get("verbose"), "progress": is_interactive() and not silent}
    # "-" would be standard input, and after ":" mpirun expects another program.
    paths = Path(on_disk(source)), output
    files = [path.absolute() if str(path) in ("-", ":") else path for path in paths]
    ranks, program = rank_count(options), executable()
    command = [str(program)] if ranks == 1 else [*mpi.launch(ranks), str(mpi.program(program))]
    command += [*flags({**defaults, **options, "ranks": None}), "--", *map(str, files)]
    error = None
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=printed, stderr=subprocess.PIPE
    ) as process:
        assert process.stderr is not None
        try:
            for kind, text, code in _messages(process.stderr.fileno()):
                if kind == "error":
                    error = restore(text.replace(f"{folder}{os.sep}", ""))
                elif kind == "warning" and not silent:
                    warn(restore(text), code)
        except BaseException:  # Ctrl-C; wait only for a checkpoint, or for ranks to end
            (process.terminate if options.get("checkpoint") or ranks > 1 else process.kill)()
            process.communicate()
            raise
    status = process.returncode
    if status not in (0, STOPPED_EARLY):
        ending = f"the engine ended with status {status}; if it was killed, it may need more memory"
        raise SmacofError(error or ending, status)
    return status


def fields_of(
    source: PathLike | MemoryFile,
    options: Mapping[str, Any],
    silent: bool = False,
    restore: Callable[[str], str] = str,
) -> dict[str, Any]:
    """Run the engine, and read what it wrote."""
    with workspace() as folder:
        output = folder / "result.bin"
        if run(source, output, options, folder, silent, restore) == STOPPED_EARLY:
            output = folder / "result.bin.partial"
            if not output.exists():
                raise SmacofError(NO_RESULT, STOPPED_EARLY)
        return _records.read(output)[1]
