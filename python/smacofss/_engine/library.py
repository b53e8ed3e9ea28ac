"""Calling libsmacofss in this process. c/api/smacofss.h declares what is called."""

import ctypes
import os
from collections.abc import Callable, Iterator, Mapping
from ctypes import POINTER, c_char_p, c_int, c_size_t, c_void_p
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import PathLike
from ..errors import PACKAGE, SmacofError
from .memory_files import MemoryFile
from .options import option_given, option_text
from .process import NO_RESULT, STOPPED_EARLY, checkout
from .progress import Display, run_apart, run_here

REALS, INTEGERS, INDICES, TEXT = range(4)  # SmacofssType
DTYPES = tuple(map(np.dtype, (np.float64, np.int64, np.int32, np.uint8)))
FEW_OBJECTS = 200  # no step of their fit takes long
FEW_BYTES = 1 << 15  # sooner copied than their address is found
FILE_OPTIONS = ("weights", "labels", "xinit", "fix", "constraints")
RESERVED_NAMES = ("-", "data", "matrix", "table", "subjects", "held", *FILE_OPTIONS)
TRUTHS = {"true": True, "yes": True, "on": True, "1": True, "auto": None}


class Field(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("type", c_int), ("values", c_void_p), ("count", c_size_t))


SIGNATURES: dict[str, tuple[Any, ...]] = {
    "new": (c_void_p,),
    "option": (None, c_void_p, c_char_p, c_char_p),
    "give_array": (None, c_void_p, c_char_p, c_void_p, c_int, POINTER(c_size_t)),
    "give_field": (None, c_void_p, c_char_p, c_char_p, c_int, c_void_p, c_size_t),
    "give_bytes": (None, c_void_p, c_char_p, c_char_p, c_size_t),
    "run": (c_int, c_void_p, c_char_p, c_void_p, c_void_p),
    "message": (c_char_p, c_void_p),
    "field": (POINTER(Field), c_void_p, c_char_p),
    "field_at": (POINTER(Field), c_void_p, c_size_t),
    "free": (None, c_void_p),
}

_bytes_at = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, ctypes.c_ssize_t)(
    ("PyByteArray_FromStringAndSize", ctypes.pythonapi)
)


def _c_text(text: str) -> bytes:
    if "\0" in text:
        raise SmacofError(f"{text!r} holds a NUL character; remove it", 2)
    return os.fsencode(text)


def _c_path(text: str) -> bytes:
    """A bare name could be that of a file in memory, or "-" for standard input."""
    return _c_text(f"./{text}" if text in RESERVED_NAMES else text)


def _c_option(name: str, value: Any) -> tuple[bytes, bytes]:
    text = (_c_path if name in FILE_OPTIONS else _c_text)(option_text(value))
    return _c_text(name.replace("_", "-")), text


_c_simple_option = lru_cache(typed=True)(_c_option)


@cache
def loaded() -> Any:
    """The library that came with this package or its checkout, or None if it was not built."""
    path = (checkout() or PACKAGE) / "libsmacofss.so"
    if not path.exists():
        return None
    # Only a run lets other threads have the interpreter: winning it back can take milliseconds.
    library: Any = ctypes.PyDLL(str(path))
    library.smacofss_run = ctypes.CDLL(str(path)).smacofss_run
    for name, (returned, *arguments) in SIGNATURES.items():
        function = getattr(library, f"smacofss_{name}")
        function.restype, function.argtypes = returned, arguments
    return library


class Job(Mapping[str, Any]):
    """A job of the library. After its run it has the fields, as `records.read` gives them."""

    def __init__(self) -> None:
        self.library = loaded()
        self.given: list[Any] = []  # the library does not copy these
        self.handle = self.library.smacofss_new()
        if not self.handle:
            raise MemoryError

    def __del__(self) -> None:
        self.library.smacofss_free(self.handle)

    def _address(self, values: NDArray[Any], kind: int) -> bytes | int:
        values = np.ascontiguousarray(values, DTYPES[kind])
        self.given.append(kept := values.tobytes() if values.nbytes <= FEW_BYTES else values)
        return kept if isinstance(kept, bytes) else values.ctypes.data

    def give(self, file: MemoryFile) -> bytes:
        """Returns the name by which the library knows it."""
        name, content, library = file.name.encode(), file.content, self.library
        for other in file.listed:
            self.give(other)
        if isinstance(content, str):
            self.given.append(text := content.encode())
            library.smacofss_give_bytes(self.handle, name, text, len(text))
        elif isinstance(content, dict):
            for field, value in content.items():
                values: bytes | int
                if isinstance(value, np.ndarray):
                    kind = INDICES if field in ("iind", "jind") else REALS
                    values, count = self._address(value, kind), value.size
                elif isinstance(value, list):
                    self.given.append(values := "\0".join([*value, ""]).encode())
                    kind, count = TEXT, len(values)
                else:
                    self.given.append(values := int(value).to_bytes(8, "little", signed=True))
                    kind, count = INTEGERS, 1
                library.smacofss_give_field(self.handle, name, field.encode(), kind, values, count)
        else:
            address, shape = self._address(content, REALS), content.ctypes.shape_as(c_size_t)
            library.smacofss_give_array(self.handle, name, address, content.ndim, shape)
        return name

    def __getitem__(self, name: str) -> Any:
        if (values := self.get(name)) is None:
            raise KeyError(name)
        return values

    def get(self, name: str, default: Any = None) -> Any:
        if not (found := self.library.smacofss_field(self.handle, name.encode())):
            return default
        field = found.contents
        dtype = DTYPES[field.type]
        copy = _bytes_at(field.values, field.count * dtype.itemsize)
        return copy.decode().split("\0")[:-1] if field.type == TEXT else np.frombuffer(copy, dtype)

    def __contains__(self, name: object) -> bool:
        return bool(self.library.smacofss_field(self.handle, str(name).encode()))

    def __iter__(self) -> Iterator[str]:
        at = 0
        while found := self.library.smacofss_field_at(self.handle, at):
            yield found.contents.name.decode()
            at += 1

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _is_brief(source: PathLike | MemoryFile, options: Mapping[str, Any]) -> bool:
    """Whether the calling thread will be asked often enough whether to stop."""
    if not isinstance(source, MemoryFile) or not isinstance(source.content, dict):
        return False
    alone = options.get("threads") == 1 or options.get("starts") in (None, 1)
    return alone and source.content["nobj"] <= FEW_OBJECTS


def fields_of(
    source: PathLike | MemoryFile,
    options: Mapping[str, Any],
    silent: bool,
    restore: Callable[[str], str],
) -> Mapping[str, Any]:
    job = Job()
    library, handle = job.library, job.handle
    for name, value in options.items():
        if value is None or name == "ranks":
            continue
        if isinstance(value, (int, str)):
            library.smacofss_option(handle, *_c_simple_option(name, value))
        elif isinstance(value, MemoryFile):
            library.smacofss_option(handle, name.encode(), job.give(value))
        elif option_given(value):
            library.smacofss_option(handle, *_c_option(name, value))
    path = job.give(source) if isinstance(source, MemoryFile) else _c_path(str(Path(source)))

    def run(callback: object) -> int:
        status: int = library.smacofss_run(job.handle, path, callback, None)
        job.given.clear()
        return status

    bar = options.get("progress")
    display = Display(
        silent, None if bar is None else TRUTHS.get(option_text(bar).lower(), False), restore
    )
    brief = _is_brief(source, options)
    try:
        if brief:
            status = run_here(run, display.show)
        else:
            status = run_apart(run, display, bool(options.get("checkpoint")))
    finally:
        display.clear()
    if status == STOPPED_EARLY and "conf" not in job:
        raise SmacofError(NO_RESULT, status)
    if status and status != STOPPED_EARLY:
        raise SmacofError(
            restore(library.smacofss_message(handle).decode(errors="replace")), status
        )
    return job if brief else dict(job)  # a large result is not kept twice
