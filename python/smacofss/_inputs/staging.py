"""Turning what a fit is given into the inputs that the engine reads."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .._engine.memory_files import MemoryFile, data_file, labels_file, matrix_files
from ..data import Data
from ..errors import SmacofError
from ..matching import label_texts, row_labels
from ..models import NOT_SQUARE, THREE_WAY, model_of
from ..result import Result
from .aliases import Aliases
from .coordinates import coordinates_file
from .features import Features
from .matrices import plain_data
from .preferences import as_preferences, cell_weights_file, preferences_file
from .sources import (
    READING,
    as_data,
    as_features,
    in_memory,
    is_path,
    keeps_features,
    map_for_features,
)
from .subjects import as_subjects, is_several, subjects_file
from .variables import constraints_file

# With none of these options, data that is ready goes to the engine as it is.
PREPARING = frozenset([*READING, "weights", "labels", "constraints", "model", "subject_column"])


@dataclass(slots=True)
class Staged:
    """The engine's input, its labels if Python knows them, and the options that Python applied."""

    source: Path | MemoryFile
    labels: list[str] | None = None
    applied: dict[str, Any] = field(default_factory=dict)
    aliases: Aliases = field(default_factory=Aliases)


def _stage_own_labels(options: dict[str, Any]) -> list[str]:
    labels = [str(label) for label in options["labels"]]
    options["labels"] = labels_file(label_texts(labels, len(labels)))
    return labels


def _stage_matrix(data: Any, options: dict[str, Any]) -> Staged:
    beside = ("weights", "labels", "constraints")
    if is_path(data) and not any(in_memory(options.get(name)) for name in beside):
        return Staged(Path(data))
    if is_several(data) or options.get("subject_column") is not None:
        raise SmacofError(
            'the data is of several subjects; give model="identity", "indscal" or "idioscal"', 2
        )
    if keeps_features(data, options) and not is_path(data):
        data = as_features(data, options)
    elif keeps_features(data, options) and not row_labels(options["labels"]):
        return Staged(Path(data), _stage_own_labels(options))
    if not isinstance(data, Features):
        data = as_data(data, options, map_for_features(data, options))
        return Staged(data_file(data), data.labels)
    source, names = matrix_files(data.content, data.labels)
    options |= data.reading
    if options.get("labels") is not None:
        return Staged(source, None, data.selected)
    options["labels"] = names
    return Staged(source, data.labels, data.selected)


def _stage_file(path: Any, options: dict[str, Any]) -> Staged:
    """A file of several subjects or of preferences, which Python cannot hold."""
    labels = _stage_own_labels(options) if in_memory(options.get("labels")) else None
    if in_memory(options.get("weights")):
        if model_of(options) in THREE_WAY:
            raise SmacofError(
                "for subjects in a file, give weights in a file too, or give both in memory", 2
            )
        options["weights"] = cell_weights_file(options["weights"])
    return Staged(Path(path), labels)


def _stage_data(data: Any, options: dict[str, Any]) -> Staged:
    if PREPARING.isdisjoint(options) and (
        ready := data if isinstance(data, Data) else plain_data(data)
    ):
        return Staged(data_file(ready), ready.labels)
    model = model_of(options)
    if model not in NOT_SQUARE:
        return _stage_matrix(data, options)
    if is_path(data):
        return _stage_file(data, options)
    if model == "unfolding":
        table = as_preferences(data, options)
        return Staged(preferences_file(table, options), table.labels)
    subjects, aliases = as_subjects(data, options), Aliases()
    options["input_format"] = "files"
    source = subjects_file(subjects, aliases)
    return Staged(source, subjects.labels, subjects.data[0].origin, aliases)


def _rows_in(coordinates: Any) -> int:
    return coordinates.nobj if isinstance(coordinates, Result) else len(np.atleast_1d(coordinates))


def stage(data: Any, options: dict[str, Any]) -> Staged:
    """`options` become those that the engine needs."""
    staged = _stage_data(data, options)
    for name in ("xinit", "fix"):
        if in_memory(options.get(name)):
            wanted = staged.labels
            if (
                model_of(options) == "unfolding"
                and wanted
                and (name == "fix" or _rows_in(options[name]) < len(wanted))
            ):
                wanted = None  # only the engine knows which rows are held or left out
            whole = options.get("model") == "classical"
            options[name] = coordinates_file(options[name], name, wanted, whole)
    if in_memory(table := options.get("constraints")):
        if staged.labels is None or options.get("model") not in (None, "plain"):
            raise SmacofError(
                f"constraints and model={options.get('model')!r} are different models; keep one", 2
            )
        options["constraints"] = constraints_file(table, staged.labels, staged.aliases)
    return staged
