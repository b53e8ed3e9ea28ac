"""scikit-learn's estimators on our engine. docs/python.md lists where they differ."""

from .classical import ClassicalMDS
from .mds import ENGINE_METRICS as ENGINE_METRICS
from .mds import MDS, smacof

__all__ = ["MDS", "ClassicalMDS", "smacof"]
