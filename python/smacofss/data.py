"""The data object."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ._pickling import Unpickles
from ._types import Floats, Indices


def triangle_size(nobj: int) -> int:
    return nobj * (nobj - 1) // 2


def triangle_pairs(nobj: int, positions: Indices) -> tuple[Indices, Indices]:
    """The objects i > j at positions of a condensed matrix."""
    column = np.arange(nobj)
    starts = column * (2 * nobj - column - 1) // 2
    j = np.searchsorted(starts, positions, side="right") - 1
    return positions - starts[j] + j + 1, j


@dataclass(frozen=True, eq=False, repr=False)
class Data(Unpickles):
    """Dissimilarities between `nobj` objects, from `make_data`, `from_pairs` or `read_data`.

    `iind`, `jind`, `delta`, `blocks`, `weights`, `nobj` and `ndat` are the paper's seven fields.
    The first five are in order of δ, and are made only when asked for: the engine gets the pairs
    unsorted, as `stored_delta` and `stored_weights`, in condensed order or at `stored_pairs`.
    `origin` has the options by which it was read, which a result records.
    """

    nobj: int
    labels: list[str]
    stored_delta: Floats
    stored_weights: Floats | None = None
    stored_pairs: tuple[Indices, Indices] | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    origin: dict[str, Any] = field(default_factory=dict)

    def stored_objects(self) -> tuple[Indices, Indices]:
        """The objects i > j of each stored pair."""
        return self.stored_pairs or triangle_pairs(self.nobj, np.arange(triangle_size(self.nobj)))

    @cached_property
    def _present(self) -> Any:
        present = ~np.isnan(self.stored_delta)
        return present if self.stored_weights is None else present & (self.stored_weights > 0)

    @cached_property
    def _order(self) -> Indices:
        positions = np.flatnonzero(self._present)
        return positions[np.argsort(self.stored_delta[positions], kind="stable")]

    @cached_property
    def _objects(self) -> tuple[Indices, Indices]:
        if self.stored_pairs is None:
            return triangle_pairs(self.nobj, self._order)
        return self.stored_pairs[0][self._order], self.stored_pairs[1][self._order]

    @property
    def ndat(self) -> int:
        """The number of pairs present."""
        return int(np.count_nonzero(self._present))

    @property
    def iind(self) -> Indices:
        """The larger object of each pair, from 0."""
        return self._objects[0]

    @property
    def jind(self) -> Indices:
        """The smaller object of each pair, from 0."""
        return self._objects[1]

    @cached_property
    def delta(self) -> Floats:
        """The dissimilarities, sorted."""
        return self.stored_delta[self._order]

    @cached_property
    def weights(self) -> Floats:
        """Each pair's weight; ones if the data has none."""
        stored = self.stored_weights
        return np.ones(self.ndat) if stored is None else stored[self._order]

    @cached_property
    def blocks(self) -> Indices:
        """The size of each block of exactly equal δ at its first pair, and 0 at its others.

        A fit also joins values that differ by rounding alone; its result's `delta` shows those.
        """
        _, first, sizes = np.unique(self.delta, return_index=True, return_counts=True)
        blocks = np.zeros(self.ndat, np.intp)
        blocks[first] = sizes
        return blocks

    def __repr__(self) -> str:
        values = self.stored_delta[self._present]
        span = f", δ from {values.min():g} to {values.max():g}" if values.size else ""
        names = ", ".join(self.labels[:6]) + (", ..." if self.nobj > 6 else "")
        return (
            f"Data: {self.nobj} objects ({names})\n"
            f"  {self.ndat} pairs, {triangle_size(self.nobj) - self.ndat} missing{span}"
            + ("" if self.stored_weights is None else ", with weights")
        )


def from_data(data: Data) -> tuple[Floats, Floats]:
    """Square matrices of δ and of weights. A missing pair has δ NaN and weight 0."""
    delta, weights = np.full((data.nobj, data.nobj), np.nan), np.zeros((data.nobj, data.nobj))
    for at in (data.iind, data.jind), (data.jind, data.iind):
        delta[at], weights[at] = data.delta, data.weights
    np.fill_diagonal(delta, 0)
    return delta, weights
