"""Small seeded data for each of the further models."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist, pdist, squareform

RANDOM = np.random.default_rng(5)
NAMES = [f"tea {k}" for k in range(9)]
POINTS = RANDOM.normal(size=(9, 2))


def square(points):
    noise = np.triu(RANDOM.uniform(0, 0.2, (9, 9)), 1)
    return pd.DataFrame(cdist(points, points) + noise + noise.T, NAMES, NAMES)


TEAS = square(POINTS)
# No file could have these names.
JUDGES = {
    name: square(POINTS * stretch)
    for name, stretch in {"../a/b": [1, 0.4], "$x_{": [0.5, 1], '_"c",\n': [1, 1]}.items()
}
RATINGS = pd.DataFrame(
    cdist(RANDOM.normal(size=(12, 2)), POINTS) + RANDOM.uniform(0, 0.3, (12, 9)),
    [f"person {k}" for k in range(12)],
    NAMES,
)
VARIABLES = pd.DataFrame(
    np.column_stack([POINTS @ [[1, 300], [1, -200]], RANDOM.normal(size=9)]),
    NAMES,
    ["id", "$cost_{", "7"],
)
TYPOS = TEAS.copy()
TYPOS.iloc[1, 4] = TYPOS.iloc[4, 1] = 9

MODELS = {
    "indscal": (JUDGES, {"model": "indscal"}),
    "unfolding": (RATINGS, {"model": "unfolding", "conditionality": "row"}),
    "constraints": (TEAS, {"constraints": VARIABLES}),
    "sphere": (TEAS, {"model": "sphere"}),
    "huber": (TYPOS, {"loss": "huber"}),
    "classical": (TEAS, {"model": "classical"}),
}


def write_judges(folder):
    """A file for each, and their list."""
    for k, table in enumerate(JUDGES.values()):
        table.to_csv(folder / f"judge{k}.csv")
    (folder / "judges.txt").write_text("judge0.csv\n# a note\njudge1.csv\n\njudge2.csv\n")
    return folder / "judges.txt"


TIGHT = ["--eps=1e-15", "--itmax=5000", "--accelerate"]


def saved(folder, values, name="data.npy"):
    np.save(folder / name, values)
    return folder / name


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def spoiled(values, share, seed=1):
    return np.where(np.random.default_rng(seed).random(values.shape) < share, np.nan, values)


def stack_of(points, weights, missing=0.0):
    deltas = [spoiled(pdist(points @ c), missing, k) for k, c in enumerate(weights)]
    return np.array([squareform(delta, checks=False) for delta in deltas])
