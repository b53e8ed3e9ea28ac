"""The error and the warning of this package."""

import sys
import warnings
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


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


def warn(message: str, code: str | None = None) -> None:
    """Warn at the first line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and Path(frame.f_code.co_filename).resolve().is_relative_to(PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(SmacofWarning(message, code=code), stacklevel=level)
