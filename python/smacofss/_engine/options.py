"""Keyword arguments as the engine's options."""

import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

SCALARS = (str, int, float, bytes, type(None))


def _is_list(value: Any) -> bool:
    return not isinstance(value, SCALARS) and isinstance(value, Collection)


def option_given(value: Any) -> bool:
    """None and an empty list leave an option at its default."""
    return len(value) > 0 if _is_list(value) else value is not None


def option_text(value: Any) -> str:
    if _is_list(value):
        return ",".join(map(option_text, value))
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    is_path = not isinstance(value, SCALARS) and isinstance(value, os.PathLike)
    return os.fspath(value) if is_path else str(value)


def flags(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as options. A list is joined with commas."""
    return [
        f"--{name.replace('_', '-')}={option_text(value)}"
        for name, value in options.items()
        if option_given(value)
    ]
