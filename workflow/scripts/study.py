"""What a config asks for: its analyses, their files, and the resources that they need."""

import functools
import itertools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from smacofss.data import triangle_size
from smacofss.engine import SmacofError, flags, option_given, option_text
from smacofss.files import description
from smacofss.unpacking import count_rows, unpacked_bytes

TIES = {1: "primary", 2: "secondary", 3: "tertiary"}
FIGURES = ("configuration", "shepard", "dist-dhat")
PAIRS_PER_THREAD = 250_000
MOST_THREADS = 32
MOST_PAIRS_WRITTEN = 10**7

# A report is sections of blocks; a block is a heading and its files, each with a caption's name.
Block = tuple[str, list[tuple[str, str]]]


def analyses_of(grid: Mapping[str, list[Any]]) -> dict[str, dict[str, Any]]:
    """The settings of each combination, under a name that shows what varies."""
    axes: dict[str, list[Any]] = {
        "weighted": [False],
        "ordinal": [False],
        "ties": ["primary"],
        **grid,
    }
    analyses = {}
    for values in itertools.product(*axes.values()):
        settings = dict(zip(axes, values, strict=True))
        ties = settings.pop("ties")
        words = ["weighted"] * settings["weighted"]
        if settings["ordinal"]:
            settings["ties"] = TIES.get(ties, ties)
            words += ["ordinal", settings["ties"]]
        else:
            del settings["ordinal"]  # which leaves room for a transform among the options
            words += ["numerical"]
        varied = (
            name for name in ("ndim", "init", "starts", "seed") if len(axes.get(name, ())) > 1
        )
        words += [
            settings[name] if name == "init" else f"{name}{settings[name]}" for name in varied
        ]
        analyses["-".join(words)] = settings
    return analyses


def _size(path: str) -> int:
    return Path(path).stat().st_size


@functools.cache  # every analysis of a data set asks
def _count_objects(path: Path, reading: tuple[tuple[str, str], ...]) -> int:
    """The engine knows which side of a table is mapped. Until it is built, the rows must do."""
    try:
        found = re.search(
            r"^Size: +(\d+)", description(path, dict(reading), silent=True), re.MULTILINE
        )
    except (SmacofError, OSError):  # the job that converts the table will report its faults
        found = None
    return int(found[1]) if found else count_rows(path)


class Study:
    """Methods that take `wildcards` are the functions that rules call."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.outdir = out = str(Path(config["outdir"]))
        self.datasets: dict[str, dict[str, Any]] = {
            name: {"file": entry} if isinstance(entry, str) else entry
            for name, entry in config["datasets"].items()
        }
        self.analyses = analyses_of(config["grid"])
        self.options = config["options"]
        self.text_inputs = config["text_inputs"]
        self.extras = config.get("paper_extras")
        folder = f"{out}/{{dataset}}/{{analysis}}"
        self.fit_input = f"{folder}/in.dat" if self.text_inputs else f"{out}/{{dataset}}/data.bin"
        self.result = f"{folder}/out.dat" if self.text_inputs else f"{folder}/result.bin"
        self.figures = {kind.replace("-", "_"): f"{folder}/{kind}.png" for kind in FIGURES}
        self.colour_circle = f"{out}/readme/ekman.png"

    def _for_each_analysis(self, pattern: str, dataset: str) -> list[str]:
        return [pattern.format(dataset=dataset, analysis=name) for name in self.analyses]

    def inputs(self, wildcards: Any) -> list[str]:
        return self._for_each_analysis(self.fit_input, wildcards.dataset)

    def results(self, wildcards: Any) -> list[str]:
        return self._for_each_analysis(self.result, wildcards.dataset)

    def title(self, wildcards: Any) -> str:
        return str(self.datasets[wildcards.dataset].get("title", wildcards.dataset))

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
        settings = {**self.options, **self.analyses[wildcards.analysis]}
        power = self.datasets[wildcards.dataset].get("weight_power")
        return {**settings, "weight_power": power} if settings["weighted"] else settings

    def fit_flags(self, wildcards: Any) -> list[str]:
        if self.text_inputs:
            return []
        # It is no declared output, which Snakemake would delete when a job is stopped.
        checkpoint = f"{self.outdir}/{wildcards.dataset}/{wildcards.analysis}/checkpoint"
        return flags({**self.settings(wildcards), "checkpoint": checkpoint})

    def _pairs_in_source(self, wildcards: Any) -> int:
        """A generous guess. A pair takes as little as 2 bytes of text, and far less as features."""
        path = Path(self.datasets[wildcards.dataset]["file"])
        if self.reading(wildcards).get("metric", "none") == "none":
            return unpacked_bytes(path) // 2
        given = self.reading(wildcards).items()
        reading = tuple((name, option_text(value)) for name, value in given if option_given(value))
        return triangle_size(_count_objects(path, reading))

    def _pairs(self, wildcards: Any, path: str) -> int:
        """At least the number of pairs in a fit's input, which may not be written yet."""
        if self.text_inputs or not Path(path).exists():
            return self._pairs_in_source(wildcards)
        return _size(path) // 8

    def fit_threads(self, wildcards: Any, input: Any) -> int:
        work = self._pairs(wildcards, input.data) * self.settings(wildcards).get("starts", 1)
        return int(min(max(work // PAIRS_PER_THREAD, 1), MOST_THREADS))

    def fit_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        """Above docs/clusters.md's bytes per pair, with room for weights and for the columns."""
        settings, pairs = self.settings(wildcards), self._pairs(wildcards, input.data)
        transformed = settings.get("ordinal") or settings.get("transform", "ratio") != "ratio"
        needed = pairs * (72 if transformed else 32) + 80 * min(pairs, MOST_PAIRS_WRITTEN)
        return attempt * (300 + needed // 10**6)

    def convert_memory(self, wildcards: Any, attempt: int) -> int:
        needed, table_mb = 10 * self._pairs_in_source(wildcards), 0
        if self.reading(wildcards).get("metric", "none") != "none":  # the table is held too
            table_mb = 8 * unpacked_bytes(Path(self.sources(wildcards)["data"])) // 10**6
        return attempt * (max(500, 100 + table_mb) + needed // 10**6)

    def reading_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        return attempt * (1000 + 5 * max(map(_size, input)) // 10**6)

    def _blocks(self, dataset: str) -> list[Block]:
        blocks: list[Block] = [("", [("outcomes", f"{self.outdir}/tables/{dataset}.md")])]
        for name in self.analyses:
            paths = (
                pattern.format(dataset=dataset, analysis=name) for pattern in self.figures.values()
            )
            blocks.append((name.replace("-", " "), list(zip(FIGURES, paths, strict=True))))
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
