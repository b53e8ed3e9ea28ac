"""The public names of the engine, where earlier releases had them."""

from ._engine.process import executable
from .errors import SmacofError, SmacofWarning

__all__ = ["SmacofError", "SmacofWarning", "executable"]
