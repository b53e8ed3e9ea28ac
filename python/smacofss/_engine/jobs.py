"""Running a job in this process or in the executable. Both give the same fields."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from .._types import PathLike
from . import library, process
from .memory_files import MemoryFile


def run(
    source: PathLike | MemoryFile,
    options: Mapping[str, Any],
    silent: bool = False,
    restore: Callable[[str], str] = str,
) -> Mapping[str, Any]:
    """The fields of the result, or with `convert` those of the data.

    `silent` drops the warnings and the progress, and `restore` rewords the messages.
    """
    apart = process.rank_count(options) > 1 or os.environ.get("SMACOFSS_EXECUTABLE")
    engine = process if apart or not library.loaded() else library
    fields: Mapping[str, Any] = engine.fields_of(source, options, silent, restore)
    return fields
