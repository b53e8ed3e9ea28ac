"""Judging a map. Each function returns an object whose `plot` takes and returns an Axes."""

from .alignment import Alignment, procrustes
from .dimensions import Scree, scree
from .permutation import PermutationTest, permutation_test
from .stability import Bootstrap, Jackknife, bootstrap, jackknife
from .variables import FittedVariables, fit_variables

__all__ = [
    "Alignment",
    "Bootstrap",
    "FittedVariables",
    "Jackknife",
    "PermutationTest",
    "Scree",
    "bootstrap",
    "fit_variables",
    "jackknife",
    "permutation_test",
    "procrustes",
    "scree",
]
