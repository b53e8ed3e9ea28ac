"""The paper's five data sets. Their credits are in the README beside the tables."""

import csv
from pathlib import Path

import numpy as np

from ._engine.files import read_data
from ._engine.process import checkout
from ._inputs.matrices import make_data
from ._types import Floats
from .data import Data
from .errors import PACKAGE


def path(name: str) -> Path:
    """The CSV file of a data set."""
    root = checkout()
    return (root / "data" if root else PACKAGE / "tables") / f"{name}.csv"


def ekman() -> Data:
    """Ekman (1954): 14 colours, labelled by wavelength in nm."""
    return read_data(path("ekman"))


def morse() -> Data:
    """Rothkopf (1957): confusions between 36 Morse signals."""
    return read_data(path("morse"))


def gruijter() -> Data:
    """De Gruijter (1967): 9 Dutch political parties."""
    return read_data(path("gruijter"))


def wish() -> Data:
    """Wish (1971): 12 nations."""
    return read_data(path("wish"))


def iris_features() -> tuple[Floats, list[str], list[str]]:
    """Anderson (1936), Fisher (1936): 150 × 4 measurements, with row and column labels."""
    with path("iris").open() as file:
        header, *rows = csv.reader(file)
    return np.array([row[1:] for row in rows], float), [row[0] for row in rows], header[1:]


def iris() -> Data:
    """The Euclidean distances between the 150 irises."""
    features, labels, _ = iris_features()
    return make_data(np.linalg.norm(features[:, None] - features, axis=2), labels=labels)
