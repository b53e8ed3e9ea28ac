"""The command that runs the engine on several ranks."""

import os
import shlex
import shutil
import sys
from pathlib import Path

# Bound to a core, a rank's threads would share it, and so would the ranks of jobs side by side.
MPIRUN = "mpirun --bind-to none --oversubscribe"


def launcher() -> str:
    return os.environ.get("SMACOFSS_MPIRUN") or MPIRUN


def program(engine: Path) -> Path:
    """The MPI build beside `engine`, else on PATH."""
    beside = engine.absolute().with_name(f"{engine.name}-mpi")
    if found := shutil.which(beside) or shutil.which("smacofss-mpi"):
        return Path(found)
    raise FileNotFoundError(
        f"ranks need smacofss-mpi, which is neither at {beside} nor on PATH; "
        "`make mpi` in a checkout builds it"
    )


def launch(ranks: int, words: list[str] | None = None) -> list[str]:
    """What goes before the program in a command. `words` replace the usual launcher."""
    words = words or shlex.split(launcher())
    if not shutil.which(words[0]):
        raise FileNotFoundError(
            f"ranks need {words[0]}, which was not found; install MPI, or name its launcher in "
            "SMACOFSS_MPIRUN"
        )
    relay = Path(__file__).with_name("relay.py")
    return [sys.executable, "-I", str(relay), *words, "-n", str(ranks)]
