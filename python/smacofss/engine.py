"""Finding and running the executable."""

import codecs
import contextlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np

from . import mpi

PACKAGE = Path(__file__).resolve().parent
STOPPED_EARLY = 75
MESSAGE = re.compile(r"smacofss: (error|warning|stopped): (.*?)(?: \[([a-z_]+)\])?$")
# The codes of warnings that advise, and do not say that the map may be wrong.
ADVICE = frozenset(
    {"flat_start", "few_objects", "repeated_label", "explained_of_trace", "disparities_at_zero"}
)


class SmacofError(ValueError):
    """Bad data or a bad option. `status` is the engine's exit status: 1 or 2 for those."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status


class SmacofWarning(UserWarning):
    """A warning. `code` is the engine's lasting name for it; the package's own have None."""

    def __init__(self, *args: object, code: str | None = None) -> None:
        super().__init__(*args)
        self.code = code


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


def _is_list(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


def option_given(value: Any) -> bool:
    """None and an empty list leave an option at its default."""
    return len(value) > 0 if _is_list(value) else value is not None


def option_text(value: Any) -> str:
    if _is_list(value):
        return ",".join(map(option_text, value))
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def flags(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as options. A list is joined with commas."""
    return [
        f"--{name.replace('_', '-')}={option_text(value)}"
        for name, value in options.items()
        if option_given(value)
    ]


def parse_settings(lines: Sequence[str]) -> dict[str, Any]:
    """Lines of "name value" as keyword arguments."""
    settings: dict[str, Any] = {}
    for line in lines:
        name, _, text = line.partition(" ")
        value: Any = {"true": True, "false": False}.get(text, text)
        with contextlib.suppress(ValueError):
            value = int(text) if text.lstrip("-").isdigit() else float(text)
        settings[name.replace("-", "_")] = value
    return settings


@contextlib.contextmanager
def workspace() -> Iterator[Path]:
    """A temporary folder for the files that pass to and from the engine."""
    with TemporaryDirectory(prefix="smacofss-") as folder:
        yield Path(folder)


def is_watched() -> bool:
    """Whether a person sees standard error as it is written."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def warn(message: str, code: str | None = None) -> None:
    """Warn at the first line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and Path(frame.f_code.co_filename).resolve().is_relative_to(PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(SmacofWarning(message, code=code), stacklevel=level)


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
    source: Path,
    output: Path | IO[bytes],
    options: Mapping[str, Any],
    folder: Path,
    silent: bool = False,
    restore: Callable[[str], str] = str,
) -> int:
    """Run the engine. Returns its status, 0 or STOPPED_EARLY. `silent` drops its warnings.

    An open file as `output` gets what the engine prints. `restore` rewords its messages.
    """
    paths, printed = ([source, output], None) if isinstance(output, Path) else ([source], output)
    defaults = {"quiet": not options.get("verbose"), "progress": is_watched() and not silent}
    # "-" would be standard input, and after ":" mpirun expects another program.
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
