"""Lists of pairs, plain and as the field's tools write them, with single faults."""

from itertools import combinations, permutations, product

import numpy as np
from scipy.spatial.distance import pdist, squareform

from generated.case import Case
from generated.matrices import LABELS, TEXT_LABELS, pick

BLAST = "{a}\t{b}\t{v}\t{n}\t12\t1\t1\t{n}\t3\t{n}\t1.3e-76\t260"
BLAST_COMMENTS = (
    "# BLASTP 2.15.0+\n# Query: first, of many\n# Database: all\n# Fields: query acc.ver, "
    "subject acc.ver, % identity, alignment length, mismatches, gap opens, q. start, q. end, "
    "s. start, s. end, evalue, bit score\n# 9 hits found"
)
# The header, a line (two objects, a value and a count), the top of a similarity, and its column.
TOOLS = {
    "PLINK": (
        "FID1 IID1 FID2 IID2 RT EZ Z0 Z1 Z2 PI_HAT PHE DST PPC RATIO",
        " F1 {a} F1 {b} UN NA 0.85 0.15 0.00 0.07 -1 {v} 0.52 2.8",
        1,
        "DST",
    ),
    "PLINK2": ("#IID1\tIID2\tNSNP\tIBS0\tKINSHIP", "{a}\t{b}\t{n}\t0.05\t{v}", 0.5, None),
    "KING": ("FID\tID1\tID2\tN_SNP\tIBS0\tKinship", "7\t{a}\t{b}\t{n}\t0.05\t{v}", 0.5, None),
    "Mdb": ("genome1,genome2,dist,p,kmers,similarity", "{a},{b},{v},0.0,3/1000,0.75", None, None),
    "Ndb": ("alignment_length,ani,querry,ref_coverage,reference", "{n},{v},{a},0.8,{b}", 1, None),
    "skani": ("Ref_file\tQuery_file\tANI\tRef_name", "{a}\t{b}\t{v}\tstrain 1, whole", 100, None),
    "FastANI": (None, "{a}\t{b}\t{v}\t{n}\t9000", 100, None),
    "BLAST6": (None, BLAST, 100, None),
    "BLAST7": (BLAST_COMMENTS, BLAST, 100, None),
    "Mash": (None, "{a}\t{b}\t{v}\t1.2e-30\t{n}/9000", None, None),
    "rated": ("item1,item2,similarity", "{a},{b},{v}", 9, None),
}
PLAIN = {
    "bare": (None, "{a},{b},{v}"),
    "spaced": (None, "{a} {b} {v}"),
    "headed": ("from\tto\tdistance", "{a}\t{b}\t{v}"),
    "counted": ("a;b;n;dist", "{a};{b};{n};{v}"),
    "value-first": ("distance,a,b", "{v},{a},{b}"),
    "stacked": (",,0", "{a},{b},{v}"),
    "stacked-axes": ("sample,sample,0", "{a},{b},{v}"),
    "stacked-levels": ("level_0,level_1,0", "{a},{b},{v}"),
}
LAYOUTS = TOOLS | {name: (*layout, None, None) for name, layout in PLAIN.items()}
ORDERS = {
    "upper": lambda n: list(combinations(range(n), 2)),
    "lower": lambda n: [(i, j) for i in range(n) for j in range(i)],
    "both": lambda n: list(permutations(range(n), 2)),
    "all": lambda n: list(product(range(n), repeat=2)),
}
FAULTS = ["typo", "lost-value", "joined-lines", "other-value"]


def generate(random):
    layout, naming, order = (pick(random, choices) for choices in (LAYOUTS, LABELS, ORDERS))
    header, line, top, column = LAYOUTS[layout]
    nobj = int(random.integers(6, 13))
    labels = LABELS[naming](random, nobj)
    names = [f'"{name}"' if " " in name and "{a} " in line else name for name in labels]
    delta = pdist(random.normal(size=(nobj, 3)))
    delta = (0.02 + 0.2 * delta / delta.max()) * (top or 1)
    values = np.round(top - squareform(delta) if top else squareform(delta), 4)
    truth = squareform(top - values if top else values, checks=False)

    def write(i, j, value=None):
        value = f"{values[i, j]:.4f}" if value is None else value
        return line.format(a=names[i], b=names[j], v=value, n=random.integers(100, 900))

    pairs = ORDERS[order](nobj)
    lines = [write(*pair) for pair in pairs]
    fault = pick(random, FAULTS) if random.random() < 0.3 else ""
    at = pick(random, [k for k, (i, j) in enumerate(pairs[:-1]) if i != j])
    i, j = pairs[at]
    if fault == "typo":
        lines[at] = write(i, j, f"{values[i, j]:.3f}o")
    elif fault == "lost-value":
        lines[at] = write(i, j, "")
        if order in ("upper", "lower") and "{a} " not in line:  # an empty cell is a missing pair
            square = squareform(truth)
            square[i, j] = square[j, i] = np.nan
            truth = squareform(square, checks=False)
    elif fault == "joined-lines":
        lines[at : at + 2] = [lines[at] + lines[at + 1]]
    elif fault == "other-value":
        lines.append(write(i, j, f"{values[i, j] * 0.97:.4f}"))
    options = ["--similarity", str(top)] * bool(top) + ["--value-column", column] * bool(column)
    if options and not fault and order != "all" and random.random() < 0.15:
        fault, options = "similarity not declared", []
    return Case(
        f"{layout} list, {order}, {naming}",
        "\n".join([header] * bool(header) + lines + [""]).encode(),
        truth,
        labels,
        options=options,
        settling=["--input-format", "pairs", "--header", "yes" if header else "no"],
        fault=fault,
        text_labels=naming in TEXT_LABELS,
    )
