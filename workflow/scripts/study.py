"""What a config asks for: its analyses, their files, and the resources that they need."""

import functools
import importlib.util
import itertools
import math
import os
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from smacofss._engine import mpi
from smacofss._engine.files import planned
from smacofss._engine.options import flags, option_given, option_text
from smacofss._inputs.unpacking import listed_files, unpacked_bytes
from smacofss.models import NOT_SQUARE, ROBUST, THREE_WAY, choosing, model_of, suited

TIES = {1: "primary", 2: "secondary", 3: "tertiary"}
FIGURES = ("configuration", "shepard", "dist-dhat")
PAIRS_PER_THREAD = 250_000
MOST_THREADS = 32
SPARE_MB = 300
MARGIN = 1.25  # on the memory that the engine predicts

# A report is sections of blocks; a block is a heading and its files, each with a caption's name.
Block = tuple[str, list[tuple[str, str]]]


def analyses_of(grid: Mapping[str, list[Any]]) -> dict[str, dict[str, Any]]:
    """The settings of each combination, under a name that shows what varies.

    A model takes only the axes that mean something to it.
    """
    axes: dict[str, list[Any]] = {
        "model": ["plain"],
        "weighted": [False],
        "ordinal": [False],
        "ties": ["primary"],
        **grid,
    }
    analyses = {}
    for values in itertools.product(*axes.values()):
        settings = dict(zip(axes, values, strict=True))
        ties, model = settings.pop("ties"), settings["model"]
        if model in ROBUST:
            settings.pop("loss", None)
        settings = {"weighted": False, **suited(model, settings)}
        words = [model] * (model != "plain") + ["weighted"] * settings["weighted"]
        if settings.get("ordinal"):
            settings["ties"] = TIES.get(ties, ties)
            words += ["ordinal", settings["ties"]]
        else:
            settings.pop("ordinal", None)  # which leaves room for a transform among the options
            words += ["numerical"] * (model not in (*ROBUST, "classical"))
        words += [
            settings[name] if isinstance(settings[name], str) else f"{name}{settings[name]}"
            for name in ("loss", "conditionality", "ndim", "init", "starts", "seed")
            if name in settings and len(axes[name]) > 1
        ]
        analyses["-".join(words)] = settings
    return analyses


def _look(name: str, dataset: Mapping[str, Any], study: Mapping[str, Any]) -> dict[str, Any]:
    """The study's colour is for the data sets that have metadata."""
    metadata, color = (dataset.get(key, study.get(key)) for key in ("metadata", "color"))
    if dataset.get("color") and not metadata:
        raise ValueError(f"{name}: color names a column of the metadata; give metadata too")
    return {"metadata": metadata, "color": color if metadata else None}


def _size(path: str) -> int:
    return Path(path).stat().st_size


@functools.cache  # a job's threads and each of its resources ask
def _ask_engine(
    path: str, _: int, options: tuple[tuple[str, str], ...], result: str
) -> dict[str, Any]:
    return planned(path, dict(options), result)


def _plan(path: str, options: Mapping[str, Any], result: str) -> dict[str, Any]:
    """The engine's plan, with the number of pairs.

    Without the engine or the file it is a guess. Snakemake asks again just before it runs the job,
    when both exist. A job whose input has faults is left to report them.
    """
    given = tuple(
        (name, option_text(value)) for name, value in options.items() if option_given(value)
    )
    try:
        found = _ask_engine(path, Path(path).stat().st_mtime_ns, given, result)
        return {**found["plan"], "ndat": found["ndat"]}
    except (ValueError, OSError, KeyError):
        guess = _bytes_to_read(path)
        return {"ndat": guess // 10, "least_starts": 1, "wanted_bytes": guess, "rank_bytes": guess}


def _bytes_to_read(path: str) -> int:
    """At most. A value takes as little as 2 bytes of text, and about 10 while it is read."""
    return 5 * unpacked_bytes(Path(path)) if Path(path).is_file() else 0


def _megabytes(memory: Any) -> int:
    """The value of the option `memory`."""
    found = re.fullmatch(r"([\d.]+)([KMGT])B?", str(memory), re.IGNORECASE)
    if not found:
        raise ValueError(f"memory: {memory} is not a size; give one such as 500M or 4G")
    unit = {"K": 1e-3, "M": 1, "G": 1e3, "T": 1e6}[found[2].upper()]
    return math.ceil(float(found[1]) * unit)


class Study:
    """Methods that take `wildcards` are the functions that rules call."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.outdir = out = str(Path(config["outdir"]))
        self.datasets: dict[str, dict[str, Any]] = {
            name: {"file": entry} if isinstance(entry, str) else entry
            for name, entry in config["datasets"].items()
        }
        self.ranks: dict[str, int] = {
            name: int(entry.get("ranks", config.get("ranks", 1)))
            for name, entry in self.datasets.items()
        }
        self.most_cpus = int(config.get("rank_cpus", MOST_THREADS))
        self.with_ranks = [name for name, count in self.ranks.items() if count > 1]
        self.options = {
            name: {**config["options"], **entry.get("options", {})}
            for name, entry in self.datasets.items()
        }
        self.analyses = {name: self._analyses(name, config["grid"]) for name in self.datasets}
        self.text_inputs = config["text_inputs"]
        self.extras = config.get("paper_extras")
        folder = f"{out}/{{dataset}}/{{analysis}}"
        self.fit_input = f"{folder}/in.dat" if self.text_inputs else f"{out}/{{dataset}}/data.bin"
        self.result = f"{folder}/out.dat" if self.text_inputs else f"{folder}/result.bin"
        self.figures = {kind.replace("-", "_"): f"{folder}/{kind}.png" for kind in FIGURES}
        self.subject_figure = f"{folder}/subject-weights.png"
        self.page = f"{folder}/map.html"
        self.has_pages = config.get("pages", bool(importlib.util.find_spec("plotly")))
        self.looks = {name: _look(name, entry, config) for name, entry in self.datasets.items()}
        if config.get("color") and not any(look["metadata"] for look in self.looks.values()):
            raise ValueError("color names a column of the metadata; give metadata too")
        self.colour_circle = f"{out}/readme/ekman.png"
        if self.text_inputs and any(map(self._keeps_features, self.datasets)):
            raise ValueError(
                "text_inputs writes out all pairs of a table, which fast and memory avoid; "
                "leave out one of them"
            )

        if self.text_inputs and any(map(self._is_not_square, self.datasets)):
            raise ValueError(
                "text_inputs writes one square matrix, which three-way models and unfolding do "
                "not have; leave it out"
            )

    def _analyses(self, dataset: str, shared: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """The grid names the models, or else the options and the constraints do."""
        entry, options = self.datasets[dataset], self.options[dataset]
        if "constraints" in entry:
            options["constraints"] = entry["constraints"]
        grid = {**shared, **entry.get("grid", {})}
        if "loss" in grid:
            options.pop("loss", None)
        grid = {"model": [model_of(options)], **grid}
        if ("constraints" in grid["model"]) != ("constraints" in options):
            raise ValueError(
                f"{dataset}: the model constraints and a file of constraints go together; give "
                "both, or neither"
            )
        if options.get("model") not in (None, "plain", *grid["model"]):
            raise ValueError(f"{dataset}: its options choose a model that its grid lacks; keep one")
        # A robust loss among the grid's models takes the place of one among the options.
        loss = options.pop("loss", None)
        if loss and not (loss in ROBUST and {*ROBUST} & {*grid["model"]}):
            grid["loss"] = [loss]
        return analyses_of(grid)

    def _is_not_square(self, dataset: str) -> bool:
        return any(one["model"] in NOT_SQUARE for one in self.analyses[dataset].values())

    def _reads_source(self, dataset: str) -> bool:
        """Whether its fits read the file as it is, with no conversion."""
        return self._is_not_square(dataset) or self._keeps_features(dataset)

    def _keeps_features(self, dataset: str) -> bool:
        """Whether its fits read the table itself. One with weights has a matrix already."""
        entry = self.datasets[dataset]
        reading = entry.get("reading", {})
        if reading.get("metric", "none") == "none" or "weights" in {*entry, *reading}:
            return False
        measured_by_ranks = dataset in self.with_ranks and not self.text_inputs
        options = self.options[dataset]
        return bool(options.get("fast") or options.get("memory") or measured_by_ranks)

    def fit_sources(self, wildcards: Any) -> dict[str, Any]:
        constraints = self.settings(wildcards).get("constraints")
        beside = {"constraints": constraints} if constraints else {}
        if not self._reads_source(wildcards.dataset):
            return {"data": self.fit_input.format(**wildcards), **beside}
        listed = [str(path) for path in self._listed(wildcards)]
        return {**self.sources(wildcards), **beside, **({"listed": listed} if listed else {})}

    def _listed(self, wildcards: Any) -> list[Path]:
        """Each subject's file, and its weights if they are a list too."""
        if self.reading(wildcards).get("input_format") != "files":
            return []
        sources = self.sources(wildcards)
        files = listed_files(Path(sources["data"]))
        if "weights" in sources:
            files += filter(os.path.isfile, listed_files(Path(sources["weights"]), most=len(files)))
        return files

    def _for_each_analysis(self, pattern: str, dataset: str) -> list[str]:
        return [pattern.format(dataset=dataset, analysis=name) for name in self.analyses[dataset]]

    def inputs(self, wildcards: Any) -> list[str]:
        return self._for_each_analysis(self.fit_input, wildcards.dataset)

    def results(self, wildcards: Any) -> list[str]:
        return self._for_each_analysis(self.result, wildcards.dataset)

    def analysis_names(self, wildcards: Any) -> list[str]:
        return list(self.analyses[wildcards.dataset])

    def title(self, wildcards: Any) -> str:
        return str(self.datasets[wildcards.dataset].get("title", wildcards.dataset))

    def color(self, wildcards: Any) -> Any:
        return self.looks[wildcards.dataset]["color"]

    def metadata(self, wildcards: Any) -> Any:
        return self.looks[wildcards.dataset]["metadata"] or []

    def coloring_metadata(self, wildcards: Any) -> Any:
        return self.metadata(wildcards) if self.color(wildcards) else []

    def dist_dhat_fitlines(self, wildcards: Any) -> Any:
        return self.datasets[wildcards.dataset].get("dist_dhat_fitlines")

    def reading(self, wildcards: Any) -> dict[str, Any]:
        dataset = self.datasets[wildcards.dataset]
        weights = {"weights": dataset["weights"]} if "weights" in dataset else {}
        return {**dataset.get("reading", {}), **weights}

    def sources(self, wildcards: Any) -> dict[str, str]:
        others = {
            name: path
            for name, path in self.reading(wildcards).items()
            if name in ("weights", "labels")
        }
        return {"data": self.datasets[wildcards.dataset]["file"], **others}

    def convert_arguments(self, wildcards: Any) -> list[str]:
        return [*flags(self.reading(wildcards)), "--", self.datasets[wildcards.dataset]["file"]]

    def settings(self, wildcards: Any) -> dict[str, Any]:
        analyses = self.analyses[wildcards.dataset]
        settings = {**self.options[wildcards.dataset], **analyses[wildcards.analysis]}
        model = settings.pop("model")
        settings = {"weighted": False, **suited(model, settings), **choosing(model)}
        power = self.datasets[wildcards.dataset].get("weight_power")
        return {**settings, "weight_power": power} if settings["weighted"] else settings

    def written_settings(self, wildcards: Any) -> dict[str, Any]:
        """Those of a text input, which can name no file."""
        return {
            name: one for name, one in self.settings(wildcards).items() if name != "constraints"
        }

    def _fit_options(self, wildcards: Any) -> dict[str, Any]:
        if self.text_inputs:
            return {"constraints": self.settings(wildcards).get("constraints")}
        # It is no declared output, which Snakemake would delete when a job is stopped.
        checkpoint = f"{self.outdir}/{wildcards.dataset}/{wildcards.analysis}/checkpoint"
        reading = self.reading(wildcards) if self._reads_source(wildcards.dataset) else {}
        return {**reading, **self.settings(wildcards), "checkpoint": checkpoint}

    def fit_flags(self, wildcards: Any) -> list[str]:
        return flags(self._fit_options(wildcards))

    def _fit_plan(self, wildcards: Any, input: Any) -> dict[str, Any]:
        options = {"threads": MOST_THREADS, **self._fit_options(wildcards)}
        return _plan(str(input.data), options, self.result)

    def fit_threads(self, wildcards: Any, input: Any) -> int:
        """Of all ranks together."""
        ranks, plan = self.fit_ranks(wildcards), self._fit_plan(wildcards, input)
        work = plan["ndat"] * plan["least_starts"]
        return ranks * int(min(max(work // ranks // PAIRS_PER_THREAD, 1), MOST_THREADS))

    def fit_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        return self.fit_ranks(wildcards) * self._rank_memory(wildcards, input, attempt)

    def _rank_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        if memory := self.settings(wildcards).get("memory"):
            return attempt * 100 + _megabytes(memory)
        plan, ranks = self._fit_plan(wildcards, input), self.fit_ranks(wildcards)
        needed = plan["wanted_bytes"] / ranks + plan["rank_bytes"] * (1 - 1 / ranks)
        return attempt * (SPARE_MB + int(MARGIN * needed / 1e6))

    def fit_ranks(self, wildcards: Any) -> int:
        return self.ranks[wildcards.dataset]

    def rank_cpus(self, wildcards: Any, input: Any) -> int:
        """What Slurm is asked for. It cannot follow `cores`, which is another inside the job."""
        return min(self.fit_threads(wildcards, input) // self.fit_ranks(wildcards), self.most_cpus)

    def cpu_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        """In place of `mem_mb`, which Slurm takes for each node, however many ranks are there."""
        cpus = self.rank_cpus(wildcards, input)
        return math.ceil(self._rank_memory(wildcards, input, attempt) / cpus)

    def launch(self, program: str, wildcards: Any, threads: int, resources: Any) -> list[str]:
        """The start of the command of a fit on ranks."""
        ranks, launcher = self.fit_ranks(wildcards), shlex.split(resources.mpi)
        each = max(threads // ranks, 1)
        if Path(launcher[0]).name == "srun":  # Snakemake hides the job's shape from it
            each = resources.cpus_per_task
            launcher.append(f"--cpus-per-task={each}")
        return [*mpi.launch(ranks, launcher), program, f"--threads={each}"]

    def convert_memory(self, wildcards: Any, attempt: int) -> int:
        """The engine is not asked about a matrix: reading it is most of its conversion."""
        path, reading = str(self.datasets[wildcards.dataset]["file"]), self.reading(wildcards)
        if reading.get("metric", "none") == "none":
            needed = _bytes_to_read(path)
        else:  # a plain fit stores the same pairs
            needed = MARGIN * _plan(path, {**reading, "pairs": "no"}, self.result)["wanted_bytes"]
        return attempt * (SPARE_MB + int(needed / 1e6))

    def reading_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        return attempt * (1000 + 5 * max(map(_size, input)) // 10**6)

    def _blocks(self, dataset: str) -> list[Block]:
        blocks: list[Block] = [("", [("outcomes", f"{self.outdir}/tables/{dataset}.md")])]
        for name, settings in self.analyses[dataset].items():
            model, figures = (
                settings["model"],
                list(zip(FIGURES, self.figures.values(), strict=True)),
            )
            if model not in ("plain", *ROBUST):  # these maps have captions of their own
                figures[0] = ("three-way" if model in THREE_WAY else model, figures[0][1])
            if model in ("indscal", "idioscal"):
                figures.insert(1, ("subject-weights", self.subject_figure))
            if self.has_pages:
                figures.insert(0, ("page", self.page))
            paths = [(kind, one.format(dataset=dataset, analysis=name)) for kind, one in figures]
            blocks.append((name.replace("-", " "), paths))
        return blocks

    def sections(self) -> dict[str, list[Block]]:
        sections = {
            entry.get("title", name): self._blocks(name) for name, entry in self.datasets.items()
        }
        if len(sections) < len(self.datasets):
            raise ValueError("two data sets have the same title; rename one")
        if not self.extras:
            return sections
        out, timed = self.outdir, [*self.datasets, "iris"]
        return {
            "The colour circle": [("", [("colour-circle", self.colour_circle)])],
            **sections,
            "Starts": [
                ("", [("starts", f"{out}/starts/{name}.md")]) for name in self.extras["starts"]
            ],
            "Timing": [("", [("timing", f"{out}/timing/{name}.md")]) for name in timed],
        }

    def report_files(self) -> list[str]:
        return [
            path for blocks in self.sections().values() for _, files in blocks for _, path in files
        ]
