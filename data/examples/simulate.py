"""Write the synthetic tables of the worked examples: python data/examples/simulate.py [FOLDER]."""

import csv
import sys
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

Rows = list[Sequence[object]]

# Each habitat's mean pH and mean depth of water in cm.
HABITATS = {"bog": (4.6, 12), "fen": (6.0, 10), "marsh": (7.0, 30), "lake": (6.3, 75)}
SEASONS = ["spring", "summer", "autumn"]
REPLICATES = 5
TAXA = 80

# Each juice's sweetness and sourness.
JUICES = {
    "apple": (6.0, 4.0),
    "carrot": (4.0, 0.5),
    "cherry": (6.5, 6.5),
    "cranberry": (2.5, 7.0),
    "grape": (9.0, 3.5),
    "grapefruit": (4.0, 6.0),
    "lemon": (1.0, 9.0),
    "pear": (7.5, 1.0),
    "pineapple": (8.5, 7.5),
    "tomato": (1.5, 2.5),
}
JUDGES = 10


def community(rng: np.random.Generator) -> tuple[Rows, Rows]:
    """Counts and metadata. Each taxon has a best pH and depth; season and warmth do nothing."""
    design = [(habitat, season) for habitat in HABITATS for season in SEASONS] * REPLICATES
    names = [f"S{k + 1:02}" for k in range(len(design))]
    means = np.array([HABITATS[habitat] for habitat, _ in design])
    ph = rng.normal(means[:, 0], 0.35)
    depth = means[:, 1] * rng.lognormal(0, 0.3, len(design))
    warmth = rng.normal([18 if season == "summer" else 11 for _, season in design], 2)

    off_ph = (ph[:, None] - rng.uniform(3.5, 8, TAXA)) / 1.1
    off_depth = (np.log(depth)[:, None] - rng.uniform(1.5, 5, TAXA)) / 1.15
    amounts = np.exp(rng.normal(0, 0.8, TAXA) - (off_ph**2 + off_depth**2) / 2)
    amounts *= rng.lognormal(0, 0.5, amounts.shape)
    reads = rng.integers(1500, 4000, len(design))
    counts = rng.multinomial(reads, amounts / amounts.sum(axis=1, keepdims=True))

    table: Rows = [["#OTU ID", *names]]
    table += [[f"OTU_{k + 1}", *row] for k, row in enumerate(counts.T)]
    samples: Rows = [
        ["sample-id", "habitat", "season", "pH", "depth", "temperature"],
        ["#q2:types", "categorical", "categorical", "numeric", "numeric", "numeric"],
    ]
    samples += [
        [name, *design[k], f"{ph[k]:.1f}", f"{depth[k]:.0f}", f"{warmth[k]:.1f}"]
        for k, name in enumerate(names)
    ]
    return table, samples


def judges(rng: np.random.Generator) -> Rows:
    """Ratings from 1 (alike) to 9. The first judge goes by sweetness, and the last by sourness."""
    pairs = list(combinations(JUICES, 2))
    gaps = np.array([np.subtract(JUICES[a], JUICES[b]) for a, b in pairs])
    rows: Rows = [["judge", "first", "second", "rating"]]
    for k, share in enumerate(np.linspace(0.92, 0.08, JUDGES)):
        felt = np.sqrt(gaps**2 @ [share, 1 - share])
        ratings = np.rint(rng.normal(1 + 8 * felt / felt.max(), 0.5)).clip(1, 9).astype(int)
        rows += [[f"J{k + 1:02}", *pair, r] for pair, r in zip(pairs, ratings, strict=True)]
    return rows


def write(path: Path, rows: Rows) -> None:
    delimiter = "\t" if path.suffix == ".tsv" else ","
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(rows)


def main(folder: Path) -> None:
    table, samples = community(np.random.default_rng(1))
    write(folder / "community.tsv", table)
    write(folder / "samples.tsv", samples)
    write(folder / "judges.csv", judges(np.random.default_rng(2)))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
