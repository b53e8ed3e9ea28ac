"""Squares and triangles in plain text, with every kind of label and with single faults."""

from functools import partial
from itertools import product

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
TRAITS = [""] * 6 + ["twins", "gap", "similar", "dashes", "lopsided", "two-sided"]
FAULTS = ["typo", "word", "lost-cell", "extra-cell", "lost-row", "doubled-row", "cut", "one-side"]


def pick(random, choices):
    return list(choices)[random.integers(len(choices))]


def spelled_square(random, nobj, values):
    """Cells for the distances between random points, none of them 0."""
    largest, form = VALUES[values]
    delta = pdist(random.normal(size=(nobj, 3)))
    delta = (0.02 + 0.98 * delta / delta.max()) * largest * random.uniform(0.5, 1)
    return [[format(value, form) for value in row] for row in squareform(delta)]


def give_trait(random, square, trait):
    """Changes the cells as real data differ. Returns what they then mean, given the options."""
    nobj, options = len(square), []
    i, j = random.choice(nobj, 2, replace=False)
    if trait in ("twins", "gap") and nobj > 5:
        square[i][j] = square[j][i] = "0" if trait == "twins" else "NA"
    numbers = np.array([[cell.replace("NA", "nan") for cell in row] for row in square], float)
    if trait == "similar":
        options, numbers = ["--similarity=100"], 100 - numbers
    if trait == "two-sided":
        for i, j in zip(*np.triu_indices(nobj, 1), strict=True):
            square[i][j] = pick(random, ["0.001", "0.25", "0.731", "*", "NS"])
        options = ["--triangle=lower"]
    if trait == "lopsided":
        for i, j in zip(*np.triu_indices(nobj, 1), strict=True):
            square[i][j] = str(numbers[i, j] + 1).removesuffix(".0")
        options, numbers = ["--symmetrize"], numbers / 2 + (numbers + 1) / 2
    for k in range(nobj):
        square[k][k] = {"similar": "100", "dashes": "-"}.get(trait, square[k][k])
    return squareform(numbers, checks=False), options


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


def is_a_layout_of(rows, spell, square, labels):
    """Whether the rows are, cell for cell and as spelled, a faultless way to write these data."""
    cells = [["NA" if np.isnan(value) else spell(value) for value in row] for row in square]
    given, sides = [row or [""] for row in rows], ["square", "lower", "upper"]
    condensed = [cell for row in keep_side(cells, "upper", False, None) for cell in row]
    for gap in ["NA", "-"]:
        if [row for row in rows if row] == [[cell.replace("NA", gap) for cell in condensed]]:
            return True
    namings, fillers = [labels, [f'"{label}"' for label in labels]], [None, "NA", "0", ""]
    for side, diagonal, filler, lead, names in product(sides, [0, 1], fillers, [0, 1], namings):
        body = keep_side(cells, side, diagonal, filler)
        # A triangle may lack the row and the column that are idle.
        cuts = {"lower": (slice(1, None), slice(-1)), "upper": (slice(-1), slice(1, None))}
        whole = slice(None)
        down, across = cuts.get(side, (whole, whole))
        for kept, columns in [(whole, whole), (down, whole), (down, across)]:
            part = [row[whole if filler is None else columns] for row in body]
            part = [[name] * lead + row or [""] for name, row in zip(names, part, strict=True)]
            headers = [[], [names[columns]], [[*given[0][:1], *names[columns]]]]
            if any(header + part[kept] == given for header in headers):
                return True
    return False


def generate(random):
    nobj = pick(random, [3, 4, 5, 6, 7, 8, 9, 12, 17, 30, 45])
    naming, values = pick(random, LABELS), pick(random, VALUES)
    separator, point = pick(random, DIALECTS)
    side = pick(random, ["square", "lower", "upper"])
    header, lead = int(random.random() < 0.6), int(random.random() < 0.7)
    diagonal = side == "square" or random.random() < 0.5
    filler = pick(random, [None, None, "NA", "0"] + [""] * (separator != " "))
    names = LABELS[naming](random, nobj)
    square = spelled_square(random, nobj, values)
    trait = pick(random, TRAITS if side == "square" else TRAITS[:-2]) if diagonal else ""
    delta, options = give_trait(random, square, trait)
    square = [[cell.replace(".", point) for cell in row] for row in square]

    spaced = separator == " " and " " in names[0]
    quoted = random.random() < 0.15 or (spaced and not lead)
    written = [f'"{name}"' for name in names] if quoted else names
    rows = keep_side(square, side, diagonal, filler)
    rows = [[name] * lead + row for name, row in zip(written, rows, strict=True)]
    closing = pick(random, ["names", "notes"] + [""] * 18)
    if closing == "names" and lead and not header and naming in TEXT_LABELS and trait == "":
        rows = [row[1:] + row[:1] for row in rows]
    elif closing == "notes" and side == "square" and trait == "":
        rows = [[*row, ["seen twice", "", "new"][k % 3]] for k, row in enumerate(rows)]
    else:
        closing = ""
    corner = [pick(random, ["", "", "id"])] * (lead and random.random() < 0.85)
    # Without a header, a triangle that lacks a row or its end can be a whole smaller one.
    faults = [
        fault
        for fault in FAULTS
        if (fault != "one-side" or side == "square")
        and (fault not in ("lost-row", "cut") or side == "square")
    ]
    # Three objects leave too little to tell a fault from another layout.
    can_spoil = nobj > 3 and not (options or closing)
    fault = pick(random, faults) if can_spoil and random.random() < 0.5 else ""
    if fault:
        spoil(random, rows, lead, fault)
    title = pick(random, [[], [], [], ["Distances between the sites", ""], ["# made in 2020"]])
    rows = [corner + written + ["notes"] * (closing == "notes")] * header + rows
    lines = title + [separator.join(row) for row in rows]
    end = pick(random, ["\n", "\n", "\r\n"])

    shape = side + "-diagonal" * (side != "square" and (diagonal or filler is not None))
    return Case(
        kind=f"{side} {nobj} {naming} {values} {header=} {lead=} "
        f"{diagonal=:d} {filler=} {trait}{closing}",
        content=(end.join(lines) + end).encode(),
        delta=delta,
        labels=names if header or lead else None,
        options=options,
        settling=[
            f"--header={header}",
            f"--row-labels={lead}",
            f"--input-format={shape}",
            f"--decimal={'point' if point == '.' else 'comma'}",
        ],
        fault=fault,
        also_says=partial(
            is_a_layout_of, rows, lambda value: format(value, VALUES[values][1]).replace(".", point)
        ),
        text_labels=naming in TEXT_LABELS and bool(header or lead),
    )
