"""Matrices in the formats that name themselves, and PHYLIP, with single faults."""

import re

import numpy as np
from scipy.spatial.distance import squareform

from generated.case import Case
from generated.matrices import LABELS, TEXT_LABELS, keep_side, pick, spelled_square

FAULTS = ["typo", "lost-cell", "extra-cell", "lost-line", "doubled-line", "cut"]
VALUE = re.compile("‹(.*?)›")  # the writers' values are marked, so that a fault can find one


def chunks(cells, size):
    return [cells[k : k + size] for k in range(0, max(1, len(cells)), size)]


def phylip(random, square, labels):
    side, diagonal = pick(random, [("square", True), ("lower", False), ("lower", True)])
    style = pick(random, ["tabs", "padded", "wrapped"] + ["unindented"] * labels[0][0].isalpha())
    lines = [f"{len(labels):5}"]
    for label, row in zip(labels, keep_side(square, side, diagonal, None), strict=True):
        if style == "tabs":
            lines.append("\t".join([label, *row]))
            continue
        first, *more = (" ".join(part) for part in chunks(row, 99 if style == "padded" else 7))
        lines += [f"{label:10} {first}", *("  " * (style == "wrapped") + part for part in more)]
    return lines, labels


def mash(random, square, labels):
    labels = [f"{label} strain {k}.5 chromosome {k}, whole" for k, label in enumerate(labels)]
    rows = zip(labels, keep_side(square, "lower", False, None), strict=True)
    return [f"\t{len(labels)}", *("\t".join([label, *row]) for label, row in rows)], labels


def mega(random, square, labels):
    side, labels = pick(random, ["lower", "upper"]), [name.replace(" ", "_") for name in labels]
    shape = {"lower": "LowerLeft", "upper": "UpperRight"}[side]
    group, error = pick(random, ["", "_{wild}"]), pick(random, ["", " [0.01]"])
    lines = ["#mega", "!Title: it's #1;", f"!Format DataType=Distance DataFormat={shape};"]
    lines += [f"[{k + 1:2}] #{label}{group}" for k, label in enumerate(labels)]
    rows = enumerate(keep_side(square, side, False, None), 1)
    return lines + [f"[{k:2}] {' '.join(row)}{error}" for k, row in rows], labels


def nexus(random, square, labels):
    side = pick(random, ["lower", "upper", "both"])
    diagonal, style = random.random() < 0.6, pick(random, ["labels", "nolabels", "interleave"])
    names = [f"'{label}'" if " " in label else label for label in labels]
    lines = ["#NEXUS", "[a comment; [nested]]", f"begin taxa; dimensions ntax={len(names)};"]
    lines += [f"taxlabels {' '.join(names)};", "end;", "BEGIN DISTANCES;"]
    lines += [f"FORMAT TRIANGLE = {side} {'' if diagonal else 'NO'}DIAGONAL {style};", "MATRIX"]
    rows = keep_side(square, side.replace("both", "square"), diagonal, "")
    page = 4 if style == "interleave" else len(names)
    for start in range(0, len(names), page):
        for name, row in zip(names, rows, strict=True):
            lines.append(" ".join([name * (style != "nolabels"), *row[start : start + page]]))
    return [*lines, ";", "END;"], labels


def tsplib(random, square, labels):
    side, diagonal = pick(random, ["lower", "upper", "square"]), random.random() < 0.5
    order = pick(random, ["ROW", "COL"])
    shape = "FULL_MATRIX" if side == "square" else f"{side.upper()}{'_DIAG' * diagonal}_{order}"
    rows = keep_side(square, side, diagonal or side == "square", "")
    cells = [
        cell for row in (rows if order == "ROW" else np.transpose(rows)) for cell in row if cell
    ]
    lines = ["NAME: towns", "TYPE : TSP", f"DIMENSION: {len(labels)}", "EDGE_WEIGHT_TYPE: EXPLICIT"]
    lines += [f"EDGE_WEIGHT_FORMAT: {shape}", "EDGE_WEIGHT_SECTION"]
    return [*lines, *(" ".join(part) for part in chunks(cells, 10)), "EOF"], None


def emboss(random, square, labels):
    labels = [label.replace(" ", "_") for label in labels]
    lines = ["Distance Matrix", "-" * 15, "", "Uncorrected for Multiple Substitutions"]
    lines += ["Gap weighting is 0.000000", "", "".join(f"\t{k + 1:5}" for k in range(len(labels)))]
    for k, row in enumerate(keep_side(square, "upper", True, "")):
        lines.append("\t".join(["", *row, "", f"{labels[k]} {k + 1}"]))
    return lines, labels


def clustal(random, square, labels):
    labels = [label.replace(" ", "_") for label in labels]
    lines = ["#", "#  Percent Identity  Matrix - created by Clustal2.1 ", "#", ""]
    return lines + [
        f"{k + 1:6}: {labels[k]:16} {' '.join(row)}" for k, row in enumerate(square)
    ], labels


def market(random, square, labels):
    side = pick(random, ["square", "lower", "upper", "symmetric"])
    symmetric = side == "symmetric"
    rows = keep_side(square, "lower" if symmetric else side, True, "" if symmetric else "0")
    lines = [f"%%MatrixMarket matrix array real {'symmetric' if symmetric else 'general'}"]
    cells = [cell for cell in np.transpose(rows).flat if cell]
    return [*lines, f"{len(rows)} {len(rows)}", *cells], None


def spoil(random, lines, fault):
    at = pick(random, [k for k, line in enumerate(lines) if VALUE.search(line)])
    value = pick(random, list(VALUE.finditer(lines[at])))
    gap = "\t" if "\t" in lines[at] else " "
    cell = {"typo": f"{value[1]}o", "lost-cell": "", "extra-cell": value[1] + gap + value[1]}
    if fault in cell:
        before = lines[at][: value.start()]
        lines[at] = (before + cell[fault]).rstrip() + lines[at][value.end() :]
    elif fault == "cut":
        del lines[max(at, 2) :]  # a count alone would be a condensed matrix
    else:
        lines[at : at + 1] = [lines[at]] * (2 if fault == "doubled-line" else 0)


def generate(random):
    write = pick(
        random, [phylip, phylip, mash, mega, nexus, nexus, tsplib, emboss, clustal, market]
    )
    nobj, naming = int(random.integers(4, 14)), pick(random, LABELS)
    square = spelled_square(random, nobj, pick(random, ["fixed", "short", "whole"]))
    delta = squareform(np.array(square, float))
    if write is clustal:
        square = [[f"{100 - float(cell):.2f}" for cell in row] for row in square]
        delta = 100 - squareform(np.array(square, float), checks=False)
    marked = [[f"‹{cell}›" for cell in row] for row in square]
    lines, labels = write(random, marked, LABELS[naming](random, nobj))
    fault = pick(random, FAULTS) if random.random() < 0.35 else ""
    if fault:
        spoil(random, lines, fault)
    return Case(
        f"{write.__name__} matrix, {naming}",
        VALUE.sub(r"\1", "\n".join([*lines, ""])).encode(),
        delta,
        labels,
        options=["--similarity", "100"] * (write is clustal),
        settling=["--input-format", "phylip"] * (write is phylip),
        fault=fault,
        text_labels=naming in TEXT_LABELS,
    )
