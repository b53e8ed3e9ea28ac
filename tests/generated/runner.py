"""Runs the program on generated files: python -m generated.runner COUNT [--against PROGRAM].

Each module named in MODULES has generate(random: numpy.random.Generator) -> Case.
"""

import argparse
import importlib
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.spatial.distance import squareform

import smacofss as ss
from smacofss import _records

MODULES = [
    "matrices",
    "pair_lists",
    "signed",
    "features",
]
RIGHT, WARNED, REFUSED = "right", "warned", "refused"
NEEDED_OPTION, WRONG, BROKEN = "needed an option", "SILENTLY WRONG", "BROKEN"
OTHER_FILE = "a faultless file of other data"
MOST_NEEDING_OPTIONS = 0.02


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


def survey(module, seeds, program, against=None):
    """Counts of outcomes by kind, and a line for each file or share that is not as it must be."""
    counts, complaints, plain = Counter(), [], Counter()
    with tempfile.TemporaryDirectory() as name:
        for seed in seeds:
            case = make_case(module, seed)
            outcome, said = judge(program, case, Path(name))
            counts[case.kind.split()[0], "faulty" if case.fault else "faultless", outcome] += 1
            plain[outcome] += case.text_labels and not case.fault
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
    if plain[NEEDED_OPTION] > MOST_NEEDING_OPTIONS * plain.total():
        complaints.append(f"{plain[NEEDED_OPTION]} of {plain.total()} need an option")
    counts["with text labels", "faultless", NEEDED_OPTION] = plain[NEEDED_OPTION]
    counts["with text labels", "faultless", "in all"] = plain.total()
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
        counts, complaints = survey(module, seeds, ss.executable(), arguments.against)
        for key, count in sorted(counts.items()):
            print(f"{count:7} {module}: {', '.join(key)}")
        print(*complaints, sep="\n")
        failed |= bool(complaints)
    return failed


if __name__ == "__main__":
    sys.exit(main())
