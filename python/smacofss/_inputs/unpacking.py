"""How much a source file holds. Like the engine, it knows a compressed file by its content."""

import contextlib
import functools
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import IO

UNPACKERS = {
    "gzip": rb"\x1f\x8b",
    "xz": rb"\xfd7zXZ\0",
    "zstd": rb"\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18",
    "bzip2": rb"BZh.1AY&SY",
}
CHUNK = 1 << 20


def _unpacker(path: Path) -> str | None:
    with path.open("rb") as file:
        head = file.read(10)
    return next((name for name, magic in UNPACKERS.items() if re.match(magic, head)), None)


@contextlib.contextmanager
def unpacked(path: Path) -> Iterator[IO[bytes]]:
    """Damage is left for the engine to report."""
    with path.open("rb") as file:
        if (unpacker := _unpacker(path)) is None:
            yield file
            return
        with subprocess.Popen(
            [unpacker, "-dc"], stdin=file, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as process:
            assert process.stdout is not None
            yield process.stdout


@functools.cache  # every analysis of a data set asks
def unpacked_bytes(path: Path) -> int:
    if _unpacker(path) is None:
        return path.stat().st_size
    with unpacked(path) as file:
        return sum(map(len, iter(lambda: file.read(CHUNK), b"")))


def listed_files(path: Path, most: int | None = None) -> list[Path]:
    """The files of `--input-format files`. What is amiss with the list, the engine reports."""
    if not path.is_file():
        return []
    with unpacked(path) as file:
        lines = os.fsdecode(file.read()).removeprefix("\ufeff").splitlines()
    files: list[Path] = []
    for line in filter(None, (line.strip(" \t") for line in lines)):
        if len(files) == most:
            break
        entry = re.sub(r'^"(.*)"$', r"\1", line)
        if os.path.exists(path.parent / entry):  # noqa: PTH110 (Path's raises on a long line)
            files.append(path.parent / entry)
        elif not entry.startswith("#"):
            files.append(path.parent / entry.replace("\\", "/"))
    return files
