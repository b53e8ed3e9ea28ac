"""Judging a map. Each function returns an object whose `plot` takes and returns an Axes."""

from .alignment import Alignment, procrustes
from .dimensions import Scree, scree
from .permutation import PermutationTest, permutation_test
from .scores import FeatureScores, feature_scores
from .stability import Bootstrap, Jackknife, bootstrap, jackknife
from .variables import Factor, FittedVariables, fit_variables

__all__ = [
    "Alignment",
    "Bootstrap",
    "Factor",
    "FeatureScores",
    "FittedVariables",
    "Jackknife",
    "PermutationTest",
    "Scree",
    "bootstrap",
    "feature_scores",
    "fit_variables",
    "jackknife",
    "permutation_test",
    "procrustes",
    "scree",
]
