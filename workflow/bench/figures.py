"""Large figures, beside plain Matplotlib and NumPy."""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_rgba_array

import smacofss as ss
from measure import Bench, timed
from problems import Floats
from smacofss._engine.memory_files import map_file
from smacofss.plots.style import GROUP_COLORS

POINTS = 1_000_000
FEATURES, SAMPLES, PERMUTATIONS = 20_000, 200, 999
LOOPED = 200  # the features whose arrows the loop fits; its time is scaled to all
DPI = 200
SHELL = "import sys; from smacofss._plot_command.main import main; sys.exit(main())"


def _row(task: str, ours: float, plain: float | None = None, peer: str = "") -> dict[str, Any]:
    return {
        "task": task,
        "ours, s": f"{ours:.2f}",
        "plain, s": "" if plain is None else f"{plain:.2f}",
        "plain is": peer,
    }


def _saved(draw: Callable[[], Any], path: Path) -> float:
    seconds, _ = timed(lambda: draw().figure.savefig(path, dpi=DPI))
    plt.close("all")
    return seconds


def _scatter(conf: Floats, colors: Any) -> Any:
    ax = plt.subplots(figsize=(5.6, 5.2))[1]
    return ax.scatter(conf[:, 0], conf[:, 1], s=1, c=colors, linewidths=0, rasterized=True)


def _points(bench: Bench) -> list[dict[str, Any]]:
    random = np.random.default_rng(0)
    group = random.integers(len(GROUP_COLORS), size=POINTS)
    conf = random.normal(size=(POINTS, 2)) + 3 * random.normal(size=(len(GROUP_COLORS), 2))[group]
    score, labels = conf[:, 0] + random.normal(size=POINTS), [f"c{k}" for k in range(POINTS)]
    parts: dict[str, Any] = {"conf": conf, "init": conf, "spp": np.full(POINTS, 100 / POINTS)}
    result = replace(ss.smacof(ss.datasets.ekman()), nobj=POINTS, labels=labels, **parts)
    source = map_file(result, "map").write(bench.scratch / "map.bin")
    table = bench.scratch / "metadata.tsv"
    lines = (f"{labels[k]}\tT{group[k]}\t{score[k]:.4f}\n" for k in random.permutation(POINTS))
    table.write_text("id\tgroup\tscore\n" + "".join(lines))

    def compare(column: str, values: Any, colors: Any, suffix: str) -> dict[str, Any]:
        path = bench.scratch / f"map.{suffix}"
        choices: dict[str, Any] = {"metadata": {column: values}, "color": column}
        ours = _saved(lambda: ss.configuration_plot(result, **choices), path)
        plain = _saved(lambda: _scatter(conf, colors), path)
        return _row(f"{POINTS:,} points by {column}, {suffix.upper()}", ours, plain, "scatter")

    def from_files(*options: str) -> dict[str, Any]:
        files = [str(source), str(bench.scratch / "map.png"), f"--metadata={table}"]
        command = [sys.executable, "-c", SHELL, *files, *options]
        seconds, _ = timed(lambda: subprocess.run(command, check=True))
        return _row(f"the same from files, `{' '.join(options)}`", seconds)

    colors = to_rgba_array(GROUP_COLORS)[group]
    return [
        compare("group", np.char.add("T", group.astype(str)), colors, "png"),
        compare("score", score, score, "png"),
        compare("score", score, score, "pdf"),
        from_files("--color=score"),
        from_files("--color=group", "--hulls", "--ellipses"),
    ]


def _looped_r2(conf: Floats, column: Floats) -> float:
    """With the shuffles that a p-value needs."""
    random, basis = np.random.default_rng(0), np.linalg.qr(conf - conf.mean(axis=0))[0]
    y = column - column.mean()
    for _ in range(PERMUTATIONS):
        np.linalg.norm(random.permutation(y) @ basis)
    return float(np.sum((y @ basis) ** 2) / (y @ y))


def _features(bench: Bench) -> list[dict[str, Any]]:
    random = np.random.default_rng(0)
    rates = np.exp(random.normal(size=(SAMPLES, 2)) @ random.normal(0, 0.4, (2, FEATURES)))
    table = random.poisson(3 * rates).astype(float)
    result = ss.smacof(table, metric="braycurtis")
    conf, path = result.conf, bench.scratch / "features.png"
    scoring, scores = timed(lambda: ss.feature_scores(result, table))
    averaging, means = timed(lambda: [np.average(conf, 0, column) for column in table.T])
    fitting, fitted = timed(lambda: ss.fit_variables(result, table, PERMUTATIONS, progress=False))
    looping, r2 = timed(lambda: [_looped_r2(conf, column) for column in table.T[:LOOPED]])
    if not (np.allclose(scores.scores, means) and np.allclose(fitted.r2[:LOOPED], r2)):
        raise RuntimeError("the scores or the arrows differ from those of the loops")
    return [
        _row(f"scores of {FEATURES:,} features in {SAMPLES} samples", scoring, averaging, "a loop"),
        _row(
            f"their arrows, with {PERMUTATIONS} permutations",
            fitting,
            looping * FEATURES / LOOPED,
            f"a loop, scaled up from {LOOPED} features",
        ),
        _row("the strongest of both on a map", _saved(lambda: fitted.plot(scores.plot()), path)),
    ]


def figures(bench: Bench) -> list[dict[str, Any]]:
    """Seconds to draw and save large figures, beside Matplotlib's scatter and loops in NumPy"""
    return _points(bench) + _features(bench)
