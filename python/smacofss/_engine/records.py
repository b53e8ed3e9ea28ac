"""The native binary container, as docs/formats.md defines it."""

import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAGIC = b"\x89SMACOF\n"
VERSION = 1
FILE_HEAD = struct.Struct("<8s12sI")
RECORD_HEAD = struct.Struct("<16s8sQ")
CHECKSUM = struct.Struct("<Q")
DTYPES = {"f8": "<f8", "i8": "<i8", "i4": "<i4", "text": "u1"}


def _sum_of_words(data: bytes | NDArray[np.uint8]) -> int:
    whole = len(data) // 8
    words = np.frombuffer(data, "<u8", whole)
    return int(words.sum()) + int.from_bytes(bytes(data[8 * whole :]), "little")


def write(path: Path, kind: str, records: Mapping[str, list[str] | int | NDArray[Any]]) -> None:
    """Write lists of strings, whole numbers, and arrays of float64, int64 or int32."""
    with path.open("wb") as file:
        file.write(FILE_HEAD.pack(MAGIC, kind.encode(), VERSION))
        for name, values in {**records, "end": []}.items():
            if isinstance(values, list):
                code = "text"
                array = np.frombuffer("\0".join([*values, ""]).encode(), np.uint8)
            else:
                code = values.dtype.str[1:] if isinstance(values, np.ndarray) else "i8"
                array = np.ascontiguousarray(values, DTYPES[code]).ravel()
            head = RECORD_HEAD.pack(name.encode(), code.encode(), array.size)
            checksum = _sum_of_words(head) + _sum_of_words(array.view(np.uint8))
            file.write(head + CHECKSUM.pack(checksum % 2**64))
            file.write(array.data)
            file.write(bytes(-array.nbytes % 8))


def read(path: Path) -> tuple[str, dict[str, Any]]:
    """The kind and the records of a file that the engine has just written, so it is not checked."""
    records: dict[str, Any] = {}
    with path.open("rb") as file:
        kind = FILE_HEAD.unpack(file.read(FILE_HEAD.size))[1].rstrip(b"\0").decode()
        while True:
            *words, count = RECORD_HEAD.unpack_from(file.read(RECORD_HEAD.size + CHECKSUM.size))
            name, code = (word.rstrip(b"\0").decode() for word in words)
            if name == "end":
                return kind, records
            values = np.fromfile(file, DTYPES[code], count)
            file.read(-values.nbytes % 8)
            records[name] = values.tobytes().decode().split("\0")[:-1] if code == "text" else values
