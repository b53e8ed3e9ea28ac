"""The result object."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ._types import Floats, Indices
from .engine import SmacofError, parse_settings
from .matching import stored_labels


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A map and how well it fits, under the names of the JSON form. As an array it is `conf`.

    The per-pair fields, `iind` to `weightmat`, are in order of δ with objects from 0. They are None
    when they were not written. So are `start_stress` without several starts, `certificate` and
    `eigenvalue` without `certify`, and the curve without a transformation.

    `stress_error` is the standard error of a sampled stress, and 0 for an exact one. A fast result
    that does not list all its pairs has some of them in the `sample_` fields.
    """

    nobj: int
    ndim: int
    ndat: int
    labels: list[str]
    conf: Floats
    init: Floats
    stress: float
    stress1: float
    sstress: float
    niter: int
    stop: str
    weighted: bool
    ordinal: bool
    ties: str
    spp: Floats
    warnings: list[str]
    settings: dict[str, Any]
    pairs_written: bool
    iind: Indices | None = None
    jind: Indices | None = None
    delta: Floats | None = None
    dhat: Floats | None = None
    confdist: Floats | None = None
    weightmat: Floats | None = None
    nstarts: int = 1
    nbest: int = 1
    start_stress: Floats | None = None
    certificate: str | None = None
    eigenvalue: float | None = None
    curve_delta: Floats | None = None
    curve_dhat: Floats | None = None
    stress_error: float = 0.0
    sample_iind: Indices | None = None
    sample_jind: Indices | None = None
    sample_delta: Floats | None = None
    sample_dhat: Floats | None = None
    sample_confdist: Floats | None = None
    sample_weight: Floats | None = None

    @classmethod
    def from_records(cls, records: Mapping[str, Any]) -> Self:
        values: dict[str, Any] = {}
        for field in fields(cls):
            if (value := records.get(field.name)) is None:
                continue
            scalar = next((t for t in (int, float, bool, str) if field.type in (t, t | None)), None)
            if scalar:
                value = scalar(value[0])
            elif field.name in ("conf", "init"):
                value = value.reshape(int(records["nobj"][0]), -1)
            elif field.name.endswith(("iind", "jind")):
                value = value.astype(np.intp) - 1
            values[field.name] = value
        values["labels"] = stored_labels(records)
        values["settings"] = parse_settings(records.get("settings", []))
        return cls(**values)

    @property
    def is_start(self) -> bool:
        """Whether this is a start, with no iteration made."""
        return self.niter == 0

    @property
    def model(self) -> str:
        """The analysis in words, such as "weighted ordinal, primary ties"."""
        transform = self.settings.get("transform", "ratio")
        loss = self.settings.get("loss", "stress")
        return (
            ("weighted " if self.weighted else "")
            + ("numerical" if transform == "ratio" else transform)
            + (f", {self.ties} ties" if self.ordinal else "")
            + ("" if loss == "stress" else f", {loss} loss")
        )

    @property
    def is_sampled(self) -> bool:
        """Whether the stress is estimated from a sample of pairs."""
        return self.stress_error > 0

    @property
    def stress1_error(self) -> float:
        """The standard error of `stress1`."""
        return float(np.sqrt(self.stress + self.stress_error) - np.sqrt(self.stress))

    def _accuracy(self, error: float, digits: int) -> str:
        if self.is_sampled:
            return f" ± {max(error, 10**-digits):.{digits}f} (sampled)"
        return " (exact)" if self.settings.get("fast") else ""

    @property
    def stress1_text(self) -> str:
        """Stress-1 for a title. That of a fast fit says whether it is exact or sampled."""
        return f"Stress-1 {self.stress1:.4f}{self._accuracy(self.stress1_error, 4)}"

    def shown_pairs(self, name: str) -> NDArray[Any]:
        """A per-pair field; or, if the result lists only a sample of pairs, the sample's."""
        if self.pairs_written or self.sample_delta is None:
            return self.per_pair(name)
        return np.asarray(getattr(self, "sample_" + name.removesuffix("mat")))

    def per_pair(self, name: str) -> NDArray[Any]:
        """A per-pair field, or an error that says how to get it."""
        if not self.pairs_written and self.is_sampled:
            raise SmacofError(
                "a sampled fit does not visit all pairs; some are in the result's sample_ fields"
            )
        if not self.pairs_written:
            raise SmacofError(
                'this result has no per-pair columns; fit again with pairs="yes" (--pairs yes)'
            )
        return np.asarray(getattr(self, name))

    def residuals(self) -> dict[str, NDArray[Any]]:
        """Columns for `pandas.DataFrame`: a row for each pair, with `residual` = d̂ − d."""
        labels = np.array(self.labels, object)
        return {
            "label_i": labels[self.per_pair("iind")],
            "label_j": labels[self.per_pair("jind")],
            "delta": self.per_pair("delta"),
            "dhat": self.per_pair("dhat"),
            "confdist": self.per_pair("confdist"),
            "weight": self.per_pair("weightmat"),
            "residual": self.per_pair("dhat") - self.per_pair("confdist"),
        }

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.conf, dtype)

    def __repr__(self) -> str:
        worst = ", ".join(f"{self.labels[k]} {self.spp[k]:.1f}%" for k in np.argsort(-self.spp)[:3])
        ending = f"{self.stop} after {self.niter} iterations"
        lines = [
            f"Result: {self.model}; {self.nobj} objects, {self.ndat} pairs, {self.ndim} dimensions",
            f"stress {self.stress:.7f}{self._accuracy(self.stress_error, 7)}, "
            f"Stress-1 {self.stress1:.4f}; "
            + (f"a start with sstress {self.sstress:.7f}" if self.is_start else ending),
            f"most stress: {worst}",
            *[f"{self.nbest} of {self.nstarts} starts reached this stress"] * (self.nstarts > 1),
            *[f"certificate: {self.certificate}"] * bool(self.certificate),
            *(f"warning: {warning}" for warning in self.warnings),
        ]
        return "\n  ".join(lines)
