"""A generated file, and what it holds."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np


@dataclass
class Case:
    kind: str  # the layout in a few words; the report counts by its first word
    content: bytes
    delta: np.ndarray | None  # condensed, NaN where missing; None if no reading is right
    labels: list[str] | None  # None for 1 to n
    options: list[str] = field(default_factory=list)  # always given, as --metric is
    settling: list[str] = field(default_factory=list)  # given too if the file is refused
    fault: str = ""  # empty for a faultless file
    text_labels: bool = False
    name: str = "input"
    tolerance: float = 0  # relative, for values that are computed
    # Whether a fault has left a faultless file of other data: this square, with these labels.
    also_says: Callable[[np.ndarray, list[str]], bool] | None = None
