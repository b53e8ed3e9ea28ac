"""Names for the types that recur."""

import os
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
PathLike: TypeAlias = str | os.PathLike[str]
