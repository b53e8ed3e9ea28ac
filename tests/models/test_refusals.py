"""Every two fitting options give a map, or are refused by a row of the table that the docs show."""

import itertools
import json
import math

import pytest

from support import ROOT, STRIDE, run
from support.planted import RATINGS, TEAS, VARIABLES, write_judges

TABLES = run("--help", "--verbose").stdout.decode()
REASONS = [row.split(" | ")[2][:-2] for row in TABLES.split("\n\n")[0].splitlines()[2:]]
# The options of one group are alternatives, so they are not paired.
GROUPS = [
    [
        f"--model={name}"
        for name in ("identity", "indscal", "idioscal", "unfolding", "sphere", "classical")
    ],
    ["--constraints=variables.csv"],
    ["--fix=map.json"],
    [f"--loss={name}" for name in ("sammon", "elastic", "huber", "tukey")],
    ["--transform=interval", "--transform=spline", *(f"--ordinal --ties={k}" for k in (1, 2, 3))],
    ["--weight-power=1"],
    ["--fast"],
    [
        "--xinit=map.json",
        "--init=exact --ndim=1",
        *(f"--init={name}" for name in ("guttman", "elegant", "full", "random", "anneal", "pivot")),
    ],
    ["--starts=3"],
    ["--accelerate"],
    ["--certify"],
    ["--itmax=5"],
    ["--scale=unit"],
]
PAIRS = [
    pair for groups in itertools.combinations(GROUPS, 2) for pair in itertools.product(*groups)
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("refusals")
    write_judges(folder)
    VARIABLES.set_axis(list("abc"), axis=1).to_csv(folder / "variables.csv")
    for name, table, part in [("teas", TEAS, TEAS.iloc[:7, :7]), ("ratings", RATINGS, RATINGS[:9])]:
        table.to_csv(folder / f"{name}.csv"), part.to_csv(folder / f"some_{name}.csv")
    return folder


def run_pair(folder, pair):
    """The map of --fix or --xinit is fitted with the other option, if that works."""
    options = " ".join(pair).split()
    data = "ratings.csv" if "--model=unfolding" in options else "teas.csv"
    if any(option.startswith("--model=i") for option in options):
        data, options = "judges.txt", [*options, "--input-format=files"]
    others = [option for option in options if "map.json" not in option]
    if others != options:
        earlier = f"some_{data}" if "--fix=map.json" in options else data
        if run(earlier, "map.json", *others, cwd=folder, status=None).returncode:
            run("teas.csv", "map.json", cwd=folder)
    return run(data, "--output-format=json", *options, cwd=folder, status=None)


def test_every_pair_of_options(folder):
    refused = 0
    for pair in PAIRS[::STRIDE]:
        done = run_pair(folder, pair)
        if done.returncode:
            assert done.returncode == 2, (pair, done.stderr)
            assert done.stderr.rstrip().endswith(tuple(REASONS)), (pair, done.stderr)
            refused += 1
        else:
            result = json.loads(done.stdout)
            assert all(map(math.isfinite, itertools.chain([result["stress"]], *result["conf"]))), (
                pair
            )
    assert 0 < refused < len(PAIRS[::STRIDE]) / 3


def test_the_docs_list_is_current():
    assert (ROOT / "docs/models.md").read_text().endswith(f"-->\n\n{TABLES}"), "run make man"
