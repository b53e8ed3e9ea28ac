"""The result object."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import MISSING, Field, dataclass, fields
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ._pickling import Unpickles
from ._types import Floats, Indices
from .errors import SmacofError
from .matching import Subset, stored_labels
from .models import model_of, refusal

MODEL_WORDS = {
    "identity": "identity model",
    "indscal": "INDSCAL",
    "idioscal": "IDIOSCAL",
    "unfolding": "unfolding",
}


@lru_cache(256)
def _setting(line: str) -> tuple[str, Any]:
    name, _, text = line.partition(" ")
    value: Any = {"true": True, "false": False}.get(text, text)
    with contextlib.suppress(ValueError):
        value = int(text) if text.lstrip("-").isdigit() else float(text)
    return name.replace("-", "_"), value


def parse_settings(lines: Sequence[str]) -> dict[str, Any]:
    """Lines of "name value" as keyword arguments."""
    return dict(map(_setting, lines))


@dataclass(frozen=True, eq=False, repr=False)
class Result(Unpickles):
    """A map and how well it fits, under the names of the JSON form. As an array it is `conf`.

    The per-pair fields, `iind` to `weightmat`, are in order of δ with objects from 0. They are None
    when they were not written. So are `start_stress` without several starts, `certificate` and
    `eigenvalue` without `certify`, and the curve without a transformation.

    `rsq`, `daf` and `stress2` are None where they are not defined, or an older file lacks them.
    `stress_error` is the standard error of a sampled stress, and 0 for an exact one. A fast result
    that does not list all its pairs has some of them in the `sample_` fields.

    The fields from `subjects` to `explained_of` belong to one model each, and are None in the
    others' results. `warning_codes` names each of `warnings`; it is None if an older file has
    warnings without codes.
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
    subjects: list[str] | None = None
    subject_weights: Floats | None = None
    subject_stress: Floats | None = None
    subject_index: Indices | None = None
    nrow: int | None = None
    pstress: float | None = None
    variables: list[str] | None = None
    coefficients: Floats | None = None
    radius: float | None = None
    centre: Floats | None = None
    loss_scale: float | None = None
    outlier_iind: Indices | None = None
    outlier_jind: Indices | None = None
    outlier_delta: Floats | None = None
    outlier_confdist: Floats | None = None
    outlier_factor: Floats | None = None
    eigenvalues: Floats | None = None
    explained: Floats | None = None
    explained_of: str | None = None
    warning_codes: list[str] | None = None
    table_nrow: int | None = None
    table_ncol: int | None = None
    table_index: Indices | None = None
    rsq: float | None = None
    daf: float | None = None
    stress2: float | None = None
    outlier_subject: Indices | None = None
    sample_subject: Indices | None = None
    mean_squares: Floats | None = None

    @classmethod
    def from_records(cls, records: Mapping[str, Any]) -> Self:
        """The result that the engine's `records` hold. Each field is made when it is asked for."""
        result = cls.__new__(cls)
        object.__setattr__(result, "_records", records)
        if isinstance(records, dict):  # they may be large, so they are not kept beside the fields
            vars(result)
        return result

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """For `vars`, which should show every field."""
        state: dict[str, Any] = _own_attributes(self)
        if "_records" in state:
            made = {field.name: getattr(self, field.name) for field in fields(self)}
            state.update(made)
            state.pop("_records", None)
        return state

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def coded_warnings(self) -> list[tuple[str, str]]:
        """Each warning as (code, text). One from an older file has an empty code."""
        return list(
            zip(self.warning_codes or [""] * len(self.warnings), self.warnings, strict=True)
        )

    @property
    def is_start(self) -> bool:
        """Whether this is a start, with no iteration made."""
        return self.niter == 0 and self.model_name != "classical"

    @property
    def model_name(self) -> str:
        """The option `model`, such as "plain"; else "constraints"; else "huber" or "tukey"."""
        return model_of({**self.settings, "constraints": self.variables})

    @property
    def model(self) -> str:
        """The analysis in words, such as "weighted ordinal, primary ties"."""
        transform = self.settings.get("transform", "ratio")
        loss = self.settings.get("loss", "stress")
        name = self.model_name
        if name == "classical":
            return "classical scaling"
        return (
            ("weighted " if self.weighted else "")
            + ("numerical" if transform == "ratio" else transform)
            + (f" {MODEL_WORDS[name]}" if name in MODEL_WORDS else "")
            + (" by row" if self.settings.get("conditionality") == "row" else "")
            + (f" on a {'circle' if self.ndim == 2 else 'sphere'}" if name == "sphere" else "")
            + (", constrained" if name == "constraints" else "")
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
        return np.asarray(
            getattr(self, "sample_" + name.removesuffix("mat").removesuffix("_index"))
        )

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
        labels, whose = np.array(self.labels, object), {}
        if self.subjects is not None:
            whose["subject"] = np.array(self.subjects, object)[self.per_pair("subject_index")]
        return whose | {
            "label_i": labels[self.per_pair("iind")],
            "label_j": labels[self.per_pair("jind")],
            "delta": self.per_pair("delta"),
            "dhat": self.per_pair("dhat"),
            "confdist": self.per_pair("confdist"),
            "weight": self.per_pair("weightmat"),
            "residual": self.per_pair("dhat") - self.per_pair("confdist"),
        }

    def outliers(self) -> dict[str, NDArray[Any]]:
        """Columns for `pandas.DataFrame`: the pairs that a robust loss sets aside, worst first.

        `factor` is the share of its weight that a pair keeps.
        """
        if self.loss_scale is None:
            raise refusal("outliers", self.model_name, 'fit with loss="huber" or "tukey"')
        labels, whose = np.array(self.labels, object), {}
        if self.subjects is not None:
            whose["subject"] = np.array(self.subjects, object)[self.outlier_subject]
        return whose | {
            "label_i": labels[self.outlier_iind],
            "label_j": labels[self.outlier_jind],
            "delta": np.asarray(self.outlier_delta),
            "confdist": np.asarray(self.outlier_confdist),
            "factor": np.asarray(self.outlier_factor),
        }

    def subject_conf(self, subject: str | int) -> Floats:
        """A subject's own map: `conf` times its weights. Give its name, or its place from 0."""
        if self.subjects is None or self.subject_weights is None:
            raise refusal("subject_conf", self.model_name, "it has no subjects")
        places = self.subjects if isinstance(subject, str) else range(len(self.subjects))
        if subject not in places:
            raise SmacofError(
                f"there is no subject {subject!r}; give a name in `subjects` as text, or a place "
                f"below {len(self.subjects)}",
                2,
            )
        return np.asarray(self.conf @ self.subject_weights[list(places).index(subject)])

    @property
    def row_conf(self) -> Floats | None:
        """The points of an unfolded table's rows."""
        return None if self.nrow is None else self.conf[: self.nrow]

    @property
    def column_conf(self) -> Floats | None:
        """The points of its columns."""
        return None if self.nrow is None else self.conf[self.nrow :]

    def _labels_of(self, side: slice, total: int | None) -> list[str]:
        if self.table_index is None or total is None:
            return self.labels[side]
        return Subset(self.labels[side], self.table_index[side], total)

    @property
    def row_labels(self) -> list[str] | None:
        return None if self.nrow is None else self._labels_of(slice(self.nrow), self.table_nrow)

    @property
    def column_labels(self) -> list[str] | None:
        return (
            None if self.nrow is None else self._labels_of(slice(self.nrow, None), self.table_ncol)
        )

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.conf, dtype)

    @property
    def size_text(self) -> str:
        if self.nrow is not None:
            return f"{self.nrow} rows, {self.nobj - self.nrow} columns, {self.ndat} cells"
        subjects = f"{len(self.subjects)} subjects, " if self.subjects else ""
        return f"{subjects}{self.nobj} objects, {self.ndat} pairs"

    def model_lines(self) -> Iterator[str]:
        """What a further model adds to the summary."""
        if self.subjects is not None and self.subject_stress is not None:
            worst = np.argsort(-self.subject_stress)[:3]
            stresses = (f"{self.subjects[k]} {self.subject_stress[k]:.4f}" for k in worst)
            yield f"subjects with most stress: {', '.join(stresses)}"
        if self.pstress is not None:
            yield f"penalised stress {self.pstress:.7f}"
        if self.variables is not None:
            yield f"variables: {', '.join(self.variables[:6])}" + ", ..." * (
                len(self.variables) > 6
            )
        if self.radius is not None:
            yield f"radius {self.radius:.4g}"
        if self.outlier_factor is not None:
            yield f"loss scale {self.loss_scale:.4g}; pairs set aside: {len(self.outlier_factor)}"
        if self.explained is not None:
            whole = "trace" if self.explained_of == "trace" else "positive eigenvalues"
            shares = ", ".join(f"{share:.1%}" for share in self.explained)
            mark = " (estimated)" * (self.explained_of == "estimated")
            yield f"explained: {shares} of the {whole}{mark}"

    def __repr__(self) -> str:
        share = ".1f" if self.spp.max() >= 1 else ".2g"
        most = np.argsort(-self.spp)[:3]
        worst = ", ".join(f"{self.labels[k]} {self.spp[k]:{share}}%" for k in most)
        ending = f"{self.stop} after {self.niter} iterations"
        ending = "not iterated" if self.niter == 0 else ending
        lines = [
            f"Result: {self.model}; {self.size_text}, {self.ndim} dimensions",
            f"stress {self.stress:.7f}{self._accuracy(self.stress_error, 7)}, "
            f"Stress-1 {self.stress1:.4f}; "
            + (f"a start with sstress {self.sstress:.7f}" if self.is_start else ending),
            f"most stress: {worst}",
            *self.model_lines(),
            *[f"{self.nbest} of {self.nstarts} starts reached this stress"] * (self.nstarts > 1),
            *[f"certificate: {self.certificate}"] * bool(self.certificate),
            *(f"warning: {warning}" for warning in self.warnings),
        ]
        return "\n  ".join(lines)


_own_attributes = vars(Unpickles)["__dict__"].__get__


class _OnDemand:
    """Stands for a field of `Result` until it is first read, and then leaves its value there."""

    def __init__(self, field: Field[Any]) -> None:
        self.name, self.default = field.name, field.default
        self.scalar = next(
            (t for t in (int, float, bool, str) if field.type in (t, t | None)), None
        )

    def __get__(self, result: Result | None, owner: type | None = None) -> Any:
        state = {} if result is None else _own_attributes(result)
        if result is not None and (records := state.get("_records")) is not None:
            return state.setdefault(self.name, self._made(result, records))
        if (value := state.get(self.name, self.default)) is MISSING:
            raise AttributeError(self.name)
        return value

    def _made(self, result: Result, records: Mapping[str, Any]) -> Any:
        name = self.name
        if name == "labels":
            return stored_labels(records)
        if name == "settings":
            return parse_settings(records.get(name, []))
        if name == "warning_codes":
            codes = records.get(name, [])
            return codes if len(codes) == len(records["warnings"]) else None
        if (value := records.get(name)) is None:
            listed = name.startswith("outlier_") and "loss_scale" in records
            if not listed or (name == "outlier_subject" and "subjects" not in records):
                return self.default
            value = np.zeros(0)  # a file leaves out a list that is empty
        if self.scalar:
            return self.scalar(value[0])
        if name in ("conf", "init", "coefficients"):
            return value.reshape(-1, result.ndim)
        if name == "subject_weights":
            return value.reshape(-1, result.ndim, result.ndim)
        is_index = name.endswith(("iind", "jind", "_index", "_subject"))
        return value.astype(np.intp) - 1 if is_index else value


for _field in fields(Result):
    setattr(Result, _field.name, _OnDemand(_field))
