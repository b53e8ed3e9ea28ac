"""Writing what a fit is given into the files that the engine reads."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .._engine.files import store_data, store_labels, store_matrix
from ..errors import SmacofError
from ..matching import label_texts, row_labels
from ..models import NOT_SQUARE, THREE_WAY, model_of
from ..result import Result
from .aliases import Aliases
from .coordinates import store_coordinates
from .features import Features
from .preferences import as_preferences, store_cell_weights, store_preferences
from .sources import as_data, as_features, in_memory, is_path, keeps_features, map_for_features
from .subjects import as_subjects, is_several, store_subjects
from .variables import store_constraints


@dataclass(frozen=True)
class Staged:
    """The engine's input, its labels if Python knows them, and the options that Python applied."""

    source: Path
    labels: list[str] | None = None
    applied: dict[str, Any] = field(default_factory=dict)
    aliases: Aliases = field(default_factory=Aliases)


def _store_own_labels(options: dict[str, Any], folder: Path) -> list[str]:
    labels = [str(label) for label in options["labels"]]
    options["labels"] = store_labels(label_texts(labels, len(labels)), folder / "labels")
    return labels


def _stage_matrix(data: Any, options: dict[str, Any], folder: Path) -> Staged:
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
        return Staged(Path(data), _store_own_labels(options, folder))
    if not isinstance(data, Features):
        data = as_data(data, options, map_for_features(data, options, folder))
        return Staged(store_data(data, folder / "data"), data.labels)
    source, names = store_matrix(data.content, data.labels, folder)
    options |= data.reading
    if options.get("labels") is not None:
        return Staged(source, None, data.selected)
    options["labels"] = names
    return Staged(source, data.labels, data.selected)


def _stage_file(path: Any, options: dict[str, Any], folder: Path) -> Staged:
    """A file of several subjects or of preferences, which Python cannot hold."""
    labels = _store_own_labels(options, folder) if in_memory(options.get("labels")) else None
    if in_memory(options.get("weights")):
        if model_of(options) in THREE_WAY:
            raise SmacofError(
                "for subjects in a file, give weights in a file too, or give both in memory", 2
            )
        options["weights"] = store_cell_weights(options["weights"], folder / "weights")
    return Staged(Path(path), labels)


def _stage_data(data: Any, options: dict[str, Any], folder: Path) -> Staged:
    model = model_of(options)
    if model not in NOT_SQUARE:
        return _stage_matrix(data, options, folder)
    if is_path(data):
        return _stage_file(data, options, folder)
    if model == "unfolding":
        table = as_preferences(data, options)
        return Staged(store_preferences(table, options, folder), table.labels)
    subjects, aliases = as_subjects(data, options), Aliases()
    options["input_format"] = "files"
    source = store_subjects(subjects, aliases, folder)
    return Staged(source, subjects.labels, subjects.data[0].origin, aliases)


def _rows_in(coordinates: Any) -> int:
    return coordinates.nobj if isinstance(coordinates, Result) else len(np.atleast_1d(coordinates))


def stage(data: Any, options: dict[str, Any], folder: Path) -> Staged:
    """`options` become those that the engine needs."""
    staged = _stage_data(data, options, folder)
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
            options[name] = store_coordinates(options[name], name, wanted, folder / name, whole)
    if in_memory(table := options.get("constraints")):
        if staged.labels is None or options.get("model") not in (None, "plain"):
            raise SmacofError(
                f"constraints and model={options.get('model')!r} are different models; keep one", 2
            )
        path = folder / "constraints"
        options["constraints"] = store_constraints(table, staged.labels, staged.aliases, path)
    return staged
