"""A table of features that the engine is to measure."""

from dataclasses import dataclass
from typing import Any

from .._types import Floats


@dataclass(frozen=True, eq=False)
class Features:
    """`content` is an array, or the text of a file; `reading` is how the engine must read it.

    `selected` has the options that Python has applied already, which a result records.
    """

    content: Floats | str
    labels: list[str]
    reading: dict[str, Any]
    selected: dict[str, str]

    @property
    def nobj(self) -> int:
        return len(self.labels)
