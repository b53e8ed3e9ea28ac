"""Squares and triangles in plain text, with every kind of label and with single faults."""

import numpy as np
from scipy.spatial.distance import pdist, squareform

from generated.case import Case

WORDS = ["ash", "bay", "elm", "fen", "fir", "gum", "ivy", "oak", "rye", "yew", "kelp", "moss"]


def word(k):
    return WORDS[k % len(WORDS)] + "s" * (k // len(WORDS))


TEXT_LABELS = {
    "words": lambda random, n: [word(k) for k in random.permutation(n)],
    "codes": lambda random, n: [f"S{k + 1:02}" for k in range(n)],
    "digit-first": lambda random, n: [f"{k + 1}{'ABC'[k % 3]}" for k in random.permutation(n)],
    "two-words": lambda random, n: [f"{'Old ' * (k % 3 != 1)}{word(k)}" for k in range(n)],
    "numbered-words": lambda random, n: [f"Site {k + 1}" for k in range(n)],
    "accents": lambda random, n: [f"{word(k)}é" for k in range(n)],
}
NUMBER_LABELS = {
    "from-0": lambda random, n: [str(k) for k in range(n)],
    "from-1": lambda random, n: [str(k + 1) for k in range(n)],
    "years": lambda random, n: [str(1990 + 2 * k) for k in range(n)],
    "isolates": lambda random, n: [str(k + 5000) for k in random.choice(90000, n, replace=False)],
    "dotted": lambda random, n: [f"{1 + k // 11}.{1 + k % 11}" for k in range(n)],
}
LABELS = TEXT_LABELS | NUMBER_LABELS
# The largest value, and how numbers are written.
VALUES = {"fixed": (1, ".4f"), "short": (20, ".3g"), "whole": (90, ".0f"), "savetxt": (5, ".6e")}
DIALECTS = [(",", "."), (",", "."), ("\t", "."), (" ", "."), (";", ","), ("\t", ",")]
FAULTS = ["typo", "word", "lost-cell", "extra-cell", "lost-row", "doubled-row", "cut", "one-side"]


def pick(random, choices):
    return list(choices)[random.integers(len(choices))]


def spelled_square(random, nobj, values):
    """Cells for the distances between random points, none of them 0."""
    largest, form = VALUES[values]
    delta = pdist(random.normal(size=(nobj, 3)))
    delta = (0.02 + 0.98 * delta / delta.max()) * largest * random.uniform(0.5, 1)
    return [[format(value, form) for value in row] for row in squareform(delta)]


def keep_side(square, side, diagonal, filler):
    """A `filler` of None leaves the unused cells out."""

    def cell(i, j):
        used = diagonal if i == j else side in ("square", "lower" if j < i else "upper")
        return square[i][j] if used else filler

    span = range(len(square))
    return [[cell(i, j) for j in span if cell(i, j) is not None] for i in span]


def spoil(random, rows, lead, fault):
    """Puts one fault among the values of the rows."""
    at = pick(random, [r for r, row in enumerate(rows) if any(row[lead:])])
    row = rows[at]
    k = pick(random, [k for k in range(lead, len(row)) if row[k]])
    if fault == "lost-row":
        del rows[at]
    elif fault == "doubled-row":
        rows.insert(at, row)
    elif fault == "cut":
        rows[at:] = [row[:k]]
    else:
        spoilt = {"typo": [row[k] + "x"], "word": ["xx"], "extra-cell": [row[k]] * 2}
        row[k : k + 1] = (spoilt | {"lost-cell": [], "one-side": ["77"]})[fault]


def generate(random):
    nobj = pick(random, [4, 5, 6, 7, 8, 9, 12, 17, 30, 45])
    naming, values = pick(random, LABELS), pick(random, VALUES)
    separator, point = pick(random, DIALECTS)
    side = pick(random, ["square", "lower", "upper"])
    header, lead = int(random.random() < 0.6), int(random.random() < 0.7)
    diagonal = side == "square" or random.random() < 0.5
    filler = pick(random, [None, None, "NA", "0"] + [""] * (separator != " "))
    names = LABELS[naming](random, nobj)
    square = spelled_square(random, nobj, values)
    delta = squareform(np.array(square, float))
    square = [[cell.replace(".", point) for cell in row] for row in square]

    spaced = separator == " " and " " in names[0]
    quoted = random.random() < 0.15 or (spaced and not lead)
    written = [f'"{name}"' for name in names] if quoted else names
    rows = keep_side(square, side, diagonal, filler)
    rows = [[name] * lead + row for name, row in zip(written, rows, strict=True)]
    corner = [pick(random, ["", "", "id"])] * (lead and random.random() < 0.85)
    # Without a header, a triangle that lacks a row or its end can be a whole smaller one.
    faults = [
        fault
        for fault in FAULTS
        if (fault != "one-side" or side == "square")
        and (fault not in ("lost-row", "cut") or side == "square")
    ]
    fault = pick(random, faults) if random.random() < 0.4 else ""
    if fault:
        spoil(random, rows, lead, fault)
    title = pick(random, [[], [], [], ["Distances between the sites", ""], ["# made in 2020"]])
    lines = title + [separator.join(row) for row in [corner + written] * header + rows]
    end = pick(random, ["\n", "\n", "\r\n"])

    shape = side + "-diagonal" * (side != "square" and (diagonal or filler is not None))
    return Case(
        kind=f"{side} {nobj} {naming} {values} {header=} {lead=} {diagonal=:d} {filler=}",
        content=(end.join(lines) + end).encode(),
        delta=delta,
        labels=names if header or lead else None,
        settling=[
            f"--header={header}",
            f"--row-labels={lead}",
            f"--input-format={shape}",
            f"--decimal={'point' if point == '.' else 'comma'}",
        ],
        fault=fault,
        text_labels=naming in TEXT_LABELS and bool(header or lead),
    )
