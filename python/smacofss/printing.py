"""Printing matrices."""

from typing import IO, Any

import numpy as np


def matrix_print(
    x: Any,
    digits: int = 6,
    width: int = 8,
    format: str = "f",
    flag: str = "+",
    file: IO[str] | None = None,
) -> None:
    """Print a matrix in aligned columns. `format` and `flag` are those of C's printf."""
    pattern = f"%{flag}{width}.{digits}{format}"
    rows = [
        ["NA" if np.isnan(v) else pattern % v for v in row]
        for row in np.atleast_2d(np.asarray(x, float))
    ]
    widest = max((len(cell) for row in rows for cell in row), default=0)
    for row in rows:
        print(*(cell.rjust(widest) for cell in row), file=file)
