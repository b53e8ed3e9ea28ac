"""The peers that run in R. Their times leave out starting R, and the dissimilarities."""

import functools
import shutil
import subprocess
from pathlib import Path

import numpy as np

import smacofss as ss
from measure import Bench
from passes import Rows
from problems import Floats

WITHOUT_R: Rows = [{"skipped": "it needs R; Debian's packages are r-cran-vegan and r-cran-ade4"}]


@functools.cache
def has_package(name: str) -> bool:
    command = ["Rscript", "-e", f"library({name})"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )


def _script(name: str, *arguments: object) -> bytes:
    command = ["Rscript", str(Path(__file__).with_name(name)), *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def monomds(bench: Bench, delta: Floats) -> tuple[float, Floats]:
    """Its seconds and its map, from a classical start that is not timed."""
    paths = [bench.scratch / name for name in ("delta", "start", "map")]
    delta.tofile(paths[0])
    ss.torgerson(delta, pairs="no").conf.tofile(paths[1])
    return float(_script("monomds.R", *paths)), np.fromfile(paths[2]).reshape(-1, 2)


def metamds(bench: Bench, delta: Floats, seed: int) -> tuple[float, Floats]:
    paths = [bench.scratch / name for name in ("delta", "map")]
    delta.tofile(paths[0])
    return float(_script("metamds.R", *paths, seed)), np.fromfile(paths[1]).reshape(-1, 2)


def community_tables(bench: Bench) -> dict[str, Floats]:
    """The dissimilarities of vegan's and ade4's own tables, smallest first."""
    _script("community.R", bench.scratch)
    paths = sorted(bench.scratch.glob("*.f8"), key=lambda path: path.stat().st_size)
    return {path.stem: np.fromfile(path) for path in paths}
