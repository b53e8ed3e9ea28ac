"""Opening the pickles of earlier releases."""

from dataclasses import MISSING, fields
from typing import Any


class Unpickles:
    """A base for dataclasses, whose pickles may lack the fields that were added later."""

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        # A plain default needs nothing, since it is an attribute of the class.
        for field in fields(self):
            if field.default_factory is not MISSING:
                vars(self)[field.name] = field.default_factory()
        vars(self).update(state)
