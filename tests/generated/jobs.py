"""Seeded jobs that ranks can share: `python -m generated.jobs FIRST END` compares them."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support.mpirun import check_same


def dissimilarities(random, nobj):
    points = random.normal(size=(nobj, 3)) * [3, 2, 1]
    if random.random() < 0.2:
        points[: random.integers(1, nobj // 2)] += 60  # an ordinal fit collapses
    delta = pdist(points) * random.uniform(0.8, 1.2, nobj * (nobj - 1) // 2)
    if random.random() < 0.7:  # ties shorter and longer than a chunk
        delta = np.ceil(delta / delta.max() * random.choice([2, 7, 300, 20_000]))
    if random.random() < 0.2:
        delta = np.minimum(delta, np.quantile(delta, 0.4))
    if random.random() < 0.4:  # ties that rounding has parted
        delta *= 1 + random.choice([1e-15, 1e-12, 1e-8]) * random.integers(-3, 4, delta.size)
    if random.random() < 0.2:
        delta = delta.astype(np.float32).astype(float)
    if random.random() < 0.4:
        delta[random.random(delta.size) < random.choice([0.05, 0.6, 0.8, 0.95])] = np.nan
    return delta


def write_input(random, folder, nobj):
    """The arguments that name the data."""
    form = random.choice(["bin", "npy", "square", "text", "features", "weights"])
    if form == "features":
        table = random.poisson(random.choice([0.2, 3]), size=(nobj, 30)).astype(float)
        table[:, 0] += 1
        np.savetxt(folder / "table.txt", table)
        metric = random.choice(["euclidean", "braycurtis", "jaccard"])
        return [folder / "table.txt", f"--metric={metric}", "--header=no", "--row-labels=no"]
    delta = dissimilarities(random, nobj)
    weights = random.uniform(0.2, 3, delta.size)
    if form in ("bin", "text"):
        path = folder / f"data.{form}"
        weighted = bool(random.integers(2))
        ss.write_data(
            ss.make_data(delta, weights if weighted else None), path, binary=form == "bin"
        )
        return [path, *["--weighted"] * weighted]
    np.save(folder / "data.npy", squareform(delta, checks=False) if form == "square" else delta)
    np.save(folder / "weights.npy", weights)
    return [folder / "data.npy", *[f"--weights={folder / 'weights.npy'}"] * (form == "weights")]


def make_job(seed, folder):
    """Ranks, threads and arguments."""
    random = np.random.default_rng(seed)
    nobj, ndim = random.choice([40, 400, 600, 900, 1300]), random.choice([1, 2, 2, 2, 3, 5])
    arguments = [*write_input(random, folder, nobj), f"--ndim={ndim}", "--itmax=12"]
    np.savetxt(folder / "start.txt", random.normal(size=(nobj, ndim)))
    ordinal = [["--ordinal", f"--ties={ties}"] for ties in (1, 1, 2, 3)]
    given = [f"--xinit={folder / 'start.txt'}"]
    choices = [
        [[], [], ["--loss=sammon"], *ordinal],
        [[], [], ["--init=random"], ["--init=guttman"], ["--starts=3"], ["--fast"], given],
        [[], ["--accelerate"]],
        [[], ["--pairs=no"], ["--pairs=no", "--scale=unit"]],
        [[], [], [], ["--weight-power=1"], ["--tie-tolerance=1e-4"]],
    ]
    for options in choices:
        arguments += options[random.integers(len(options))]
    return random.choice([2, 3, 5]), random.choice([1, 2]), arguments


def check_job(seed, folder, **how):
    ranks, threads, arguments = make_job(seed, folder)
    return check_same(folder, ranks, *arguments, threads=threads, status=None, **how)


if __name__ == "__main__":
    for seed in range(*map(int, sys.argv[1:])):
        with tempfile.TemporaryDirectory() as folder:
            print(seed, check_job(seed, Path(folder)).splitlines()[-1][:100], flush=True)
