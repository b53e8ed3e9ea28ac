"""Tables of features, as spreadsheets and the field's tools write them."""

import json
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.distance import pdist

from generated.case import Case

WORDS = ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Oak", "Pine", "Rowan", "Yew"]
WORDS += ["Ärla", "Čelo", "森", "Teak", "Lime"]


@dataclass
class Sheet:
    """Rows of cells. `top` and `left` say where the values begin."""

    rows: list[list[str]]
    top: int
    left: int
    separator: str = "\t"
    before: list[str] = field(default_factory=list)
    settling: list[str] = field(default_factory=list)
    labelled: bool = True


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def make_labels(random, count):
    """The labels, and whether they are text."""
    words, numbers = random.permutation(WORDS)[:count], random.permutation(9000)[:count] + 1000
    return pick(
        random,
        ([str(word) for word in words], True),
        ([f"S{k + 1}" for k in range(count)], True),
        ([f"{word} {k}" for k, word in enumerate(words)], True),
        ([f"{number}.L{k}" for k, number in enumerate(numbers)], True),
        ([str(number) for number in numbers], False),
        ([f"{1 + k // 11}.{k % 11 + 1}" for k in range(count)], False),
    )


def cells_of(values):
    return [[f"{value:.10g}" for value in row] for row in values]


def labelled(labels, cells):
    return [[label, *row] for label, row in zip(labels, cells, strict=True)]


def species(values):
    return [f"sp{k + 1}" for k in range(values.shape[1])]


def spreadsheet(random, values, labels):
    corner = pick(random, "", "site", "Sample", "plot", "sample_id", None)
    names, cells = species(values), cells_of(values)
    extra = pick(
        random, "", "", "", "units", "total column", "total row", "notes", "title", "years"
    )
    if extra == "years":
        names = [str(2001 + k) for k in range(len(names))]
    rows = labelled(labels, cells)
    if extra == "total column":
        names, rows = [*names, "Total"], labelled(labels, cells_of(np.c_[values, values.sum(1)]))
    if extra == "total row":
        rows.append(["Total", *cells_of([values.sum(0)])[0]])
    if extra == "notes":
        names, rows = [*names, "habitat"], [[*row, pick(random, "fen", "wood")] for row in rows]
    head = [[corner] * (corner is not None) + names]
    if extra == "units" and corner is not None:
        head.append(["", *(pick(random, "mg/l", "cm", "%") for _ in names)])
    before = ["Survey of the meadows"] * (extra == "title")
    return Sheet(head + rows, len(head), 1, pick(random, *",;\t"), before, ["--header=yes"])


def bare(random, values, _):
    head = [species(values)] * pick(random, 0, 1)
    settling = [f"--header={'yes' if head else 'no'}", "--row-labels=no"]
    separator = pick(random, *", \t")
    return Sheet(head + cells_of(values), len(head), 0, separator, [], settling, labelled=False)


def biom_tsv(random, values, labels):
    names = [str(4000 + 7 * k) for k in range(values.shape[1])]
    rows = [
        ["#OTU ID", *labels],
        *labelled(pick(random, names, species(values)), cells_of(values.T)),
    ]
    if pick(random, False, True):
        rows = [[*rows[0], "taxonomy"]] + [[*row, "k__Bacteria; p__; c__"] for row in rows[1:]]
    return Sheet(rows, 1, 1, before=["# Constructed from biom file"] * pick(random, 0, 1))


def metaphlan(random, values, labels):
    clades = [f"k__Bacteria|p__P{k % 2}|s__Name_{k}" for k in range(values.shape[1])]
    cells, version = cells_of(values.T), pick(random, 2, 3, 4)
    if version == 2:
        second = "\t".join(["#SampleID", *["Metaphlan2_Analysis"] * len(labels)])
        return Sheet(labelled(clades, cells), 0, 1, before=["\t".join(["ID", *labels]), second])
    if version == 4:
        return Sheet(
            [["clade_name", *labels], *labelled(clades, cells)], 1, 1, before=["#mpa_vJan21"]
        )
    rows = labelled(clades, labelled([f"2|{k % 2}|{k}" for k in range(len(clades))], cells))
    return Sheet([["clade_name", "NCBI_tax_id", *labels], *rows], 1, 2, before=["#mpa_v30"])


def dada2(random, values, labels):
    reads = ["".join(random.choice(list("ACGT"), 60)) for _ in range(values.shape[1])]
    if pick(random, False, True):
        reads, labels, values = labels, reads, values.T
    rows = [[f'"{name}"' for name in ["", *reads]]]
    return Sheet(rows + labelled([f'"{label}"' for label in labels], cells_of(values)), 1, 1, ",")


def shared(_, values, labels):
    rows = labelled(labels, labelled([str(values.shape[1])] * len(labels), cells_of(values)))
    head = ["label", "Group", "numOtus", *species(values)]
    return Sheet([head, *(["0.03", *row] for row in rows)], 1, 3)


def count_table(random, values, labels):
    head, before = ["Representative_Sequence", "total", *labels], []
    cells = cells_of(np.c_[values.sum(0), values.T])
    if (values == values.round()).all() and pick(random, False, True):
        before = ["#Compressed Format: groupIndex,abundance."]
        before.append("#" + "\t".join(f"{k + 1},{label}" for k, label in enumerate(labels)))
        cells = [
            [row[0], *(f"{k},{c}" for k, c in enumerate(row) if k and c != "0")] for row in cells
        ]
    return Sheet([head, *labelled(species(values), cells)], 1, 2, before=before)


def long_form(random, values, labels):
    names = species(values)
    rows = [[labels[i], names[k], f"{values[i, k]:.10g}"] for i, k in np.argwhere(values)]
    head = pick(random, ["site", "species", "count"], ["Plot", "Taxon", "Cover"])
    rows = [head, *pick(random, rows, sorted(rows, key=lambda row: row[1]))]
    if pick(random, False, True):
        rows = [[row[1], row[0], row[2]] for row in rows]
    return Sheet(rows, 1, 2, pick(random, *",\t"))


def presence(random, values, labels):
    words = pick(random, ["False", "True"], ["FALSE", "TRUE"])
    cells = [[words[int(value > 0)] for value in row] for row in values]
    return Sheet([["", *species(values)], *labelled(labels, cells)], 1, 1, pick(random, *",\t"))


def biom_json(random, values, labels):
    sparse = pick(random, False, True)
    entries = [[int(k), int(i), values[i, k]] for i, k in random.permutation(np.argwhere(values))]
    metadata = pick(random, None, {"taxonomy": ["k__A", 'a "b" ]'], "id": {"data": [1]}})
    members = {
        "id": None,
        "format": "Biological Observation Matrix 1.0.0",
        "type": "OTU table",
        "rows": [{"metadata": metadata, "id": name} for name in species(values)],
        "columns": [{"id": label, "metadata": metadata} for label in labels],
        "matrix_type": "sparse" if sparse else "dense",
        "shape": values.shape[::-1],
        "data": entries if sparse else values.T.tolist(),
    }
    shuffled = {str(key): members[key] for key in random.permutation(list(members))}
    return json.dumps(shuffled, indent=pick(random, None, 2))


def spoil(random, sheet):
    """One fault, in a cell of the values."""
    row = sheet.rows[random.integers(sheet.top, len(sheet.rows))]
    at = random.integers(min(sheet.left, len(row) - 1), len(row))
    fault = pick(random, "typo", "lost cell", "extra cell", "missing cell")
    if row[at] in ("fen", "wood") or row[at].startswith("k__"):
        return ""
    row[at : at + 1] = {
        "typo": [row[at] + "l"],
        "lost cell": [],
        "extra cell": [row[at], "7"],
        "missing cell": ["NA"],
    }[fault]
    return fault


SHEETS = [spreadsheet] * 4 + [bare, biom_tsv, metaphlan, dada2, shared, count_table, long_form]


def generate(random):
    shape = random.integers(4, 16), random.integers(3, 12)
    values = np.ceil(random.lognormal(2, 1.2, shape)) * (random.random(shape) < 0.7)
    values[np.arange(shape[0]), random.integers(shape[1], size=shape[0])] += 1
    values[0, 0], values[1, 0], values[0, 1] = 3, 5, 2  # so that names repeat in long form
    values /= pick(random, 1, 1, 8)
    labels, text = make_labels(random, shape[0])
    layout = pick(random, *SHEETS, presence, biom_json)
    metric = "jaccard" if layout is presence else pick(random, "braycurtis", "euclidean")
    delta = pdist(values > 0 if layout is presence else values, metric)
    case = Case(layout.__name__, b"", delta, labels, [f"--metric={metric}"], tolerance=1e-9)
    sheet, faulty = layout(random, values, labels), random.random() < 0.3
    if isinstance(sheet, str):
        case.fault = "cut short" * faulty
        sheet = sheet[: random.integers(1, len(sheet))] if faulty else sheet
    else:
        case.fault, case.settling = spoil(random, sheet) if faulty else "", sheet.settling
        case.labels, text = (labels, text) if sheet.labelled else (None, False)
        lines = [*sheet.before, *(sheet.separator.join(row) for row in sheet.rows), ""]
        sheet = pick(random, "\n", "\r\n").join(lines)
    case.content, case.text_labels = sheet.encode(), text
    return case
