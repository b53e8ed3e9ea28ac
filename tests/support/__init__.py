"""What the tests share: running the program, and seeded data."""

import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist

import smacofss as ss
from smacofss._engine import records as _records

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"
ANSWERS = ROOT / "tests/data/answers"
SAMPLES = ROOT / "tests/data/samples"
EKMAN, MORSE, GRUIJTER = (DATA / f"{name}.csv" for name in ("ekman", "morse", "gruijter"))
# Under the sanitizers each launch is slow, so loops over many files take one in so many.
STRIDE = 7 if "ASAN_OPTIONS" in os.environ else 1
TIES = ["primary", "secondary", "tertiary"]


def run(*arguments, status=0, **popen):
    """Run the program, and require this exit status."""
    command = [ss.executable(), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, timeout=120, **popen)
    done.stderr = done.stderr.decode()
    assert status is None or done.returncode == status, done.stderr
    return done


def fit(*arguments, **popen):
    """The JSON result of a run."""
    return json.loads(run(*arguments, "--output-format=json", **popen).stdout)


def refusal(*arguments, status=1, **popen):
    """The one error message of a run that must fail."""
    done = run(*arguments, "--quiet", status=status, **popen)
    (message,) = [line for line in done.stderr.splitlines() if "smacofss: warning" not in line]
    assert message.startswith("smacofss: error: ")
    assert not done.stdout
    return message


KERNELS = run("--version").stdout.decode().splitlines()[1].split()[1:]


def rows(path):
    with Path(path).open() as file:
        return list(csv.DictReader(file))


def paper_options(row):
    """The options of a row of data/paper.csv."""
    options = ["--itmax=10000"]
    if row["weighted"] == "1":
        options.append(f"--weight-power={2 if row['dataset'] == 'ekman' else -1}")
    if row["ordinal"] == "1":
        options += ["--ordinal", f"--ties={row['ties']}"]
    return [DATA / f"{row['dataset']}.csv", *options]


def random_delta(nobj, seed=0, levels=None, missing=0.0):
    """Noisy distances, condensed. `levels` makes ties. A chain of pairs is never missing."""
    random = np.random.default_rng(seed)
    delta = pdist(random.normal(size=(nobj, 3)) * [3, 2, 1])
    delta *= random.uniform(0.8, 1.2, delta.size)
    if levels:
        delta = np.ceil(delta / delta.max() * levels)
    i, j = np.triu_indices(nobj, 1)
    delta[(random.random(delta.size) < missing) & (j != i + 1)] = np.nan
    return delta


def random_weights(delta, seed=1):
    return np.random.default_rng(seed).uniform(0.2, 3, delta.size)


def stored(folder, delta, weights=None, name="data.bin"):
    ss.write_data(ss.make_data(delta, weights), folder / name, binary=True)
    return folder / name


def recomputed_stress(result):
    """Stress from the coordinates and disparities written."""
    distance = np.linalg.norm(result.conf[result.iind] - result.conf[result.jind], axis=1)
    return result.weightmat @ (result.dhat - distance) ** 2 / (result.weightmat @ result.dhat**2)


# For tests that stop a fit early on purpose.
UNFINISHED = "ignore:(stopped at|most pairs|tertiary ties|stress rose):smacofss.SmacofWarning"


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def read(folder, content, *options, name="input"):
    """The triangle and labels that the program finds in a text or in bytes."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    run(path, folder / "read.bin", "--convert", *options)
    records = _records.read(folder / "read.bin")[1]
    return records["delta"], records.get("labels")


def refused(folder, content, *options, status=1):
    """The message that refuses a text or bytes."""
    (folder / "input").write_bytes(content.encode() if isinstance(content, str) else content)
    return refusal(folder / "input", *options, status=status)


def answer(command):
    return fit(*command.split(), cwd=ANSWERS)


def warned(result):
    return " ".join(result["warnings"] if isinstance(result, dict) else result.warnings)


def snakemake(folder, *arguments, status=0):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "workflow/Snakefile", "--cores=2"]
    done = subprocess.run([*command, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr
