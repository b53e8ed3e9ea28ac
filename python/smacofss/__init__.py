"""Multidimensional scaling by SMACOF. The work is done by the `smacofss` executable."""

from importlib.metadata import PackageNotFoundError, version

from . import datasets
from . import engine as engine
from ._engine.files import read_data, read_result, write_data
from ._engine.process import executable
from ._inputs.matrices import from_pairs, make_data
from ._moved import alias_moved_modules as _alias_moved_modules
from .data import Data, from_data
from .errors import SmacofError, SmacofWarning
from .fit import (
    describe,
    elegant,
    full_dimensional,
    guttman,
    random_configuration,
    smacof,
    torgerson,
)
from .judge import (
    bootstrap,
    feature_scores,
    fit_variables,
    jackknife,
    permutation_test,
    procrustes,
    scree,
)
from .metadata import read_metadata
from .page import explore
from .placing import place
from .plots import (
    configuration_plot,
    dist_dhat_plot,
    residual_plot,
    shepard_plot,
    spp_plot,
    subject_weights_plot,
)
from .printing import matrix_print
from .result import Result

_alias_moved_modules()

try:
    __version__ = version("smacofss")
except PackageNotFoundError:
    __version__ = "unknown"

__all__ = [
    "Data",
    "Result",
    "SmacofError",
    "SmacofWarning",
    "bootstrap",
    "configuration_plot",
    "datasets",
    "describe",
    "dist_dhat_plot",
    "elegant",
    "executable",
    "explore",
    "feature_scores",
    "fit_variables",
    "from_data",
    "from_pairs",
    "full_dimensional",
    "guttman",
    "jackknife",
    "make_data",
    "matrix_print",
    "permutation_test",
    "place",
    "procrustes",
    "random_configuration",
    "read_data",
    "read_metadata",
    "read_result",
    "residual_plot",
    "scree",
    "shepard_plot",
    "smacof",
    "spp_plot",
    "subject_weights_plot",
    "torgerson",
    "write_data",
]
