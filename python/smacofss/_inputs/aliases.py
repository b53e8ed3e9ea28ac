"""Substitutes for names that could not serve as file names or headings."""

import re
from collections.abc import Iterable


class Aliases:
    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    def __bool__(self) -> bool:
        return bool(self._names)

    def of(self, names: Iterable[str]) -> list[str]:
        made = {f"alias{k}x": name for k, name in enumerate(names, len(self._names))}
        self._names |= made
        return list(made)

    def restore(self, text: str) -> str:
        """What the engine wrote, with the user's names."""
        return re.sub(r"alias\d+x", lambda found: self._names.get(found[0], found[0]), text)
