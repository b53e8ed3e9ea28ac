"""Whatever holds numbers, as a NumPy array."""

from typing import Any

import numpy as np

from .._types import Floats
from ..errors import SmacofError


def as_floats(values: Any, name: str) -> Floats:
    """A float array with NaN for masked and missing entries."""
    try:
        if hasattr(values, "condensed_form"):
            values = values.data
        if hasattr(values, "to_numpy") and hasattr(values, "isna"):
            values = (
                values.to_numpy(na_value=np.nan)
                if values.isna().any(axis=None)
                else values.to_numpy()
            )
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if np.ma.isMaskedArray(values):
            return np.asarray(np.ma.filled(values.astype(np.float64), np.nan))
        return np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise SmacofError(
            f"{name} must hold real numbers only, with any labels in an index: {error}"
        ) from None
