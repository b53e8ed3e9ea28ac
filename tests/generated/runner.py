"""Runs the program on generated files: python -m generated.runner COUNT [--against PROGRAM].

Each module named in MODULES has generate(random: numpy.random.Generator) -> Case.
"""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.distance import squareform

import smacofss as ss
from smacofss._engine import records as _records

MODULES = [
    "matrices",
    "pair_lists",
    "signed",
    "features",
]
RIGHT, WARNED, REFUSED = "right", "warned", "refused"
NEEDED_OPTION, WRONG, BROKEN = "needed an option", "SILENTLY WRONG", "BROKEN"
OTHER_FILE = "a faultless file of other data"
TEXT_LABELLED = "with text labels", "faultless"
MOST_NEEDING_OPTIONS = 0.02
BATCH = 250  # files that a process takes at a time
IN_MEMORY = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None  # a disk takes most of the time


def make_case(module, seed):
    return importlib.import_module(f"generated.{module}").generate(np.random.default_rng(seed))


def square_of(records):
    if "iind" not in records:
        return squareform(records["delta"], checks=False)
    nobj = int(np.ravel(records["nobj"])[0])
    square = np.where(np.eye(nobj), 0, np.nan)
    i, j = records["iind"] - 1, records["jind"] - 1
    square[i, j] = square[j, i] = records["delta"]
    return square


def labels_of(records):
    return list(records.get("labels") or map(str, range(1, len(square_of(records)) + 1)))


def is_true(case, records):
    """Objects are matched by label, since a list of pairs has no order of its own."""
    if case.delta is None:
        return False
    found, truth = square_of(records), squareform(case.delta, checks=False)
    numbers = [str(k + 1) for k in range(len(found))]
    labels, expected = labels_of(records), case.labels or numbers
    if found.shape != truth.shape or sorted(labels) != sorted(expected):
        return False
    if labels != expected:
        order = [labels.index(label) for label in expected]
        found = found[np.ix_(order, order)]
    return np.allclose(found, truth, rtol=case.tolerance, atol=case.tolerance, equal_nan=True)


def attempt(program, case, folder, options):
    """The outcome of one run, and the program's messages."""
    source, target = folder / case.name, folder / "read.bin"
    source.write_bytes(case.content)
    command = [program, source, target, "--convert", "--quiet", *options]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60)
    if done.returncode:
        return REFUSED if done.returncode in (1, 2) else BROKEN, done.stderr
    records = _records.read(target)[1]
    if is_true(case, records):
        return RIGHT, done.stderr
    if case.fault and case.also_says and case.also_says(square_of(records), labels_of(records)):
        return OTHER_FILE, done.stderr
    return WARNED if done.stderr else WRONG, done.stderr


def judge(program, case, folder):
    outcome, said = attempt(program, case, folder, case.options)
    if outcome == REFUSED and case.settling and not case.fault:
        settled, _ = attempt(program, case, folder, case.options + case.settling)
        return {RIGHT: NEEDED_OPTION}.get(settled, settled), said
    return outcome, said


def survey_batch(module, program, against, seeds):
    counts, complaints = Counter(), []
    with tempfile.TemporaryDirectory(dir=IN_MEMORY) as name:
        for seed in seeds:
            case = make_case(module, seed)
            outcome, said = judge(program, case, Path(name))
            counts[case.kind.split()[0], "faulty" if case.fault else "faultless", outcome] += 1
            if case.text_labels and not case.fault:
                counts[*TEXT_LABELLED, "in all"] += 1
                counts[*TEXT_LABELLED, NEEDED_OPTION] += outcome == NEEDED_OPTION
            complaint = outcome if outcome in (WRONG, BROKEN) else ""
            if outcome == REFUSED and not case.fault:
                complaint = "refused though faultless"
            if against and not case.fault and (outcome != RIGHT or said):
                before, said_before = attempt(against, case, Path(name), case.options)
                if before == RIGHT and (outcome != RIGHT or not said_before):
                    complaint = f"{outcome}, but the other program reads it without a word"
            if complaint:
                what = f"{case.kind}; {case.fault or 'faultless'}"
                complaints.append(f"{module} {seed} ({what}): {complaint} {said.strip()}")
    return counts, complaints


def survey(module, seeds, program, against=None, spread=map):
    """Counts of outcomes by kind, and a line for each file or share that is not as it must be."""
    counts, complaints = Counter(), []
    batches = [seeds[k : k + BATCH] for k in range(0, len(seeds), BATCH)]
    for counted, found in spread(partial(survey_batch, module, program, against), batches):
        counts.update(counted)
        complaints += found
    needing, total = counts[*TEXT_LABELLED, NEEDED_OPTION], counts[*TEXT_LABELLED, "in all"]
    if needing > MOST_NEEDING_OPTIONS * total:
        complaints.append(f"{needing} of {total} need an option")
    return counts, complaints


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="files in all, shared among the modules")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--module", action="append", choices=MODULES)
    parser.add_argument("--against", help="another build: what it reads rightly must still be")
    parser.add_argument("--show", action="store_true", help="print the files, and run nothing")
    arguments = parser.parse_args()
    modules, failed = arguments.module or MODULES, False
    seeds = range(arguments.first, arguments.first + -(-arguments.count // len(modules)))
    for module in modules:
        if arguments.show:
            sys.stdout.buffer.writelines(make_case(module, seed).content for seed in seeds)
            continue
        with ProcessPoolExecutor() as pool:
            counts, complaints = survey(module, seeds, ss.executable(), arguments.against, pool.map)
        for key, count in sorted(counts.items()):
            print(f"{count:7} {module}: {', '.join(key)}")
        print(*complaints, sep="\n", flush=True)
        failed |= bool(complaints)
    return failed


if __name__ == "__main__":
    sys.exit(main())
