"""Matrices and pair lists in every layout and dialect give exactly the values that were written."""

import itertools

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from scipy.spatial.distance import squareform

from support import SAMPLES, STRIDE, fit, random_delta, read, refusal, refused, rows, run

MESSAGES = {
    "asymmetric": ["ARP", "PvdA", "5.64", "--symmetrize"],
    "negative": ["CHU", "VVD", "--missing"],
    "typo": ["line 7", "field", "8.l3"],
    "infinite": ["CPN", "VVD"],
    "similarities": ["diagonal", "--similarity"],
    "lonely_object": ["BP"],
    "all_zero": ["every dissimilarity is zero"],
    "cut_short": ["ends at line", "9 rows"],
    "empty": ["empty"],
    "conflicting_pair": ["a and b", "lines 1 and 4"],
    "claims_too_much": ["2000000000"],
    "feature_table": ["not square", "--metric"],
    "two_objects": ["n - 1"],
}
WARNINGS = {"repeated_label": "ARP occurs twice", "two_far_clusters": "collapsed"}


@pytest.mark.parametrize("row", rows(SAMPLES / "expected.csv"), ids=lambda row: row["file"])
def test_samples(row):
    path = SAMPLES / row["file"]
    if row["outcome"] == "refuse":
        message = refusal(path, *row["options"].split())
        assert all(part in message for part in MESSAGES[path.stem]), message
        return
    result = fit(path, *row["options"].split())
    assert (result["nobj"], result["ndat"]) == (int(row["nobj"]), int(row["ndat"]))
    assert result["labels"][-1] == row["last_label"]
    if row["stress"]:
        assert result["stress"] == pytest.approx(float(row["stress"]), abs=1e-9)
    if path.stem in WARNINGS:
        assert WARNINGS[path.stem] in " ".join(result["warnings"])
    elif path.parent.name == "layouts":
        assert not result["warnings"]


NAMES = {
    "words": lambda n: [f"s{k}x" for k in range(n)],
    "spaced": lambda n: [f"Site {k + 1}" for k in range(n)],
    "numbers": lambda n: [str(400 + 7 * k) for k in range(n)],
    "places": lambda n: [f"{'A of ' * (k % 3 == 0)}p{k}" for k in range(n)],
}


def values(nobj, kind="real"):
    delta = random_delta(nobj, seed=nobj)
    return np.ceil(delta * 9) if kind == "whole" else (delta + 0.25).round(2)


def spelled(number, point="."):
    return repr(float(number)).removesuffix(".0").replace(".", point)


def grid(delta, names, side, diagonal, filler, header, labels, point="."):
    """The cells of a matrix. A `filler` of None leaves the unused side out."""
    square, table = squareform(delta), []
    for i, row in enumerate(square):
        used = {
            "both": lambda j: True,
            "lower": lambda j, i=i: j < i,
            "upper": lambda j, i=i: j > i,
        }
        cells = [
            spelled(x, point) if used[side](j) or (diagonal and i == j) else filler
            for j, x in enumerate(row)
        ]
        table.append([names[i]] * labels + [cell for cell in cells if cell is not None])
    return [[""] * labels + names] * header + table


SIDES = [
    ("both", True, None),
    *itertools.product(["lower", "upper"], [True, False], [None, "", "NA", "0"]),
]


@pytest.mark.parametrize(("side", "diagonal", "filler"), SIDES)
@pytest.mark.parametrize("kind", ["real", "whole"])
def test_matrices(tmp_path, side, diagonal, filler, kind):
    dialects = [(",", "."), ("\t", "."), (";", ","), (" ", "."), ("\t", ","), (" ", ",")]
    cases = itertools.product(
        [4, 9, 45], NAMES, [0, 1], [0, 1], ["", "My data, 2 groups\n\n# note\n"]
    )
    for number, (nobj, naming, header, labels, title) in list(enumerate(cases))[::STRIDE]:
        separator, point = dialects[(number + number // 6 + number // 32) % 6]
        if separator == " " and (filler == "" or (" " in NAMES[naming](1)[0] and not labels)):
            continue
        delta, names = values(nobj, kind), NAMES[naming](nobj)
        table = grid(delta, names, side, diagonal, filler, header, labels, point)
        text = title + "\n".join(map(separator.join, table))
        if naming == "numbers" and kind == "whole" and filler in (None, "") and side != "both":
            found = read(tmp_path, text, f"--header={header}", f"--row-labels={labels}")
        else:
            found = read(tmp_path, text)
        assert found[0].tolist() == delta.tolist(), text
        assert found[1] == (names if header or labels else None), text


@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize("filler", ["", "NA", "0"])
def test_triangles_without_their_empty_row_and_column(tmp_path, side, filler):
    delta, names = values(8), NAMES["words"](8)
    table = grid(delta, names, side, False, filler, 1, 1)
    if side == "lower":
        table = [row[:-1] for row in [table[0], *table[2:]]]
    else:
        table = [[row[0], *row[2:]] for row in table[:-1]]
    found = read(tmp_path, "\n".join(map(",".join, table)))
    assert (found[0].tolist(), found[1]) == (delta.tolist(), names)


@pytest.mark.parametrize("side", ["both", "lower", "upper"])
def test_a_matrix_longer_than_the_rows_that_are_looked_at(tmp_path, side):
    delta = values(420)
    table = grid(delta, NAMES["words"](420), side, True, "", 0, 1)
    assert read(tmp_path, "\n".join(map(",".join, table)))[0].tolist() == delta.tolist()


@pytest.mark.parametrize("naming", NAMES)
@pytest.mark.parametrize("triangle", [False, True])
def test_column_blocks_as_r_prints_them(tmp_path, naming, triangle):
    delta, names = values(12), NAMES[naming](12)
    square, lines = squareform(delta), []
    for first in range(0, 12 - triangle, 5):
        columns = range(first, min(first + 5, 12 - triangle))
        lines.append(" " * 8 + "".join(f"{names[j]:>9}" for j in columns))
        for i in range(triangle, 12):
            cells = (spelled(square[i, j]) if j < i or not triangle else "" for j in columns)
            lines.append(f"{names[i]:<8}" + "".join(f"{cell:>9}" for cell in cells))
    found = read(tmp_path, "\n".join(lines))
    assert (found[0].tolist(), found[1]) == (delta.tolist(), names)


@pytest.mark.parametrize(
    ("side", "diagonal"), [("both", 1), ("lower", 0), ("lower", 1), ("upper", 0)]
)
@pytest.mark.parametrize("style", ["strict", "glued", "relaxed", "tabs"])
@pytest.mark.parametrize("naming", NAMES)
def test_phylip(tmp_path, side, diagonal, style, naming):
    delta, names = values(11), NAMES[naming](11)
    if style == "glued":
        names = [f"{name:_<10}" for name in names]
    lines = ["   11"]
    for name, *cells in grid(delta, names, side, diagonal, None, 0, 1):
        cells = [f"{float(cell)!r}" if "." in cell else cell + ".0" for cell in cells]
        wrapped = "\n ".join(" ".join(cells[k : k + 4]) for k in range(0, len(cells), 4))
        styles = {"tabs": "\t".join([name, *cells]), "relaxed": " ".join([name, *cells])}
        lines.append(styles.get(style, f"{name:<10}{wrapped}"))
    found = read(tmp_path, "\n".join(lines))
    assert (found[0].tolist(), found[1]) == (delta.tolist(), names)


@pytest.mark.parametrize("naming", NAMES)
@pytest.mark.parametrize("kind", ["real", "whole"])
@pytest.mark.parametrize("both_ways", [False, True])
def test_pair_lists(tmp_path, naming, kind, both_ways):
    for nobj in (3, 7):
        delta, names = values(nobj, kind), NAMES[naming](nobj)
        pairs = itertools.product(range(nobj), repeat=2)
        square = squareform(delta)
        frame = pd.DataFrame(
            [(names[i], names[j], square[i, j]) for i, j in pairs if both_ways or i < j],
            columns=["from", "to", "km"],
        )
        for text in (
            frame.to_csv(),
            frame.to_csv(index=False, sep=";", decimal=","),
            frame.to_csv(index=False, header=False, sep=" "),
            frame.assign(p=0.5).to_csv(index=False, header=False, sep="\t"),
            "Road lengths\n\n" + frame.to_csv(index=False, lineterminator="\r"),
            frame[["km", "from", "to"]].rename(columns={"km": "distance"}).to_csv(index=False),
            frame.set_axis(range(3), axis=1).to_csv(index=False),
        ):
            found = read(tmp_path, text)
            assert (found[0].tolist(), found[1]) == (delta.tolist(), names), text


def test_weights_come_only_from_a_column_headed_so(tmp_path):
    body = "\na,b,3,2\na,c,4,5\nb,c,5,7\n"
    for header, weights in [("i,j,d,weight", [2, 5, 7]), ("i,j,d,p", [1, 1, 1])]:
        (tmp_path / "list").write_text(header + body)
        assert fit(tmp_path / "list", "--weighted")["weightmat"] == weights


def test_numbered_objects_are_in_numerical_order(tmp_path):
    delta, labels = read(tmp_path, "10 2 5.5\n9 2 1.5\n10 9 4.5\n")
    assert (delta.tolist(), labels) == ([1.5, 5.5, 4.5], ["2", "9", "10"])


def test_shuffled_columns_are_matched_by_label(tmp_path):
    delta, names = values(60), NAMES["words"](60)
    frame = pd.DataFrame(squareform(delta), names, names).sample(frac=1, axis=1, random_state=0)
    found = read(tmp_path, frame.to_csv())
    assert (found[0].tolist(), found[1]) == (delta.tolist(), names)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
def test_matrix_market(tmp_path, symmetry, form):
    scipy.io.mmwrite(tmp_path / "m.mtx", form(squareform(values(6))), symmetry=symmetry)
    assert read(tmp_path, (tmp_path / "m.mtx").read_bytes())[0].tolist() == values(6).tolist()


def test_savetxt_with_a_header_and_a_condensed_column(tmp_path):
    np.savetxt(tmp_path / "m", squareform(values(4)), header="a b c d")
    assert read(tmp_path, (tmp_path / "m").read_text())[1] == list("abcd")
    for kind in ("real", "whole"):
        np.savetxt(tmp_path / "m", values(6, kind), fmt="%.17g")
        assert read(tmp_path, (tmp_path / "m").read_text())[0].tolist() == values(6, kind).tolist()


@pytest.mark.parametrize(
    ("text", "flag", "expected"),
    [
        (
            "a\t0\t1,234\t2,500\nb\t1,234\t0\t900\nc\t2,500\t900\t0",
            "--decimal=point",
            [1234, 2500, 900],
        ),
        ("a;0;1.234;2.500\nb;1.234;0;900\nc;2.500;900;0", "--decimal=comma", [1234, 2500, 900]),
        ("a 1.5\nb 2.5 3.5", "--input-format=lower", [1.5, 2.5, 3.5]),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(tmp_path, text, flag, expected):
    assert flag.split("=")[0] in refused(tmp_path, text)
    assert read(tmp_path, text, flag)[0].tolist() == expected


@pytest.mark.parametrize(("side", "diagonal", "filler"), [s for s in SIDES if s[2] is None])
@pytest.mark.parametrize("labelled", [0, 1])
def test_a_slip_in_any_row_is_refused(tmp_path, side, diagonal, filler, labelled):
    delta, names = values(6), NAMES["words"](6)
    for row, slip in itertools.product(
        range(6), [lambda c: [c + "x"], lambda c: [c, c], lambda c: []]
    ):
        table = grid(delta, names, side, diagonal, filler, labelled, labelled)
        cells = table[row + labelled]
        if len(cells) < 2 + labelled:
            continue
        cells[-2:-1] = slip(cells[-2])
        (tmp_path / "input").write_text("\n".join(map(",".join, table)))
        done = run(tmp_path / "input", "--convert", status=None)
        assert done.returncode == 1, tmp_path / "input"


def test_a_misspelt_name_in_a_pair_list_is_pointed_out(tmp_path):
    text = (SAMPLES / "layouts/pairs_both_ways.tsv").read_text()
    (tmp_path / "list").write_text(text.replace("KVP\tPvdA", "kvp\tPvdA"))
    assert "kvp is in one pair only" in fit(tmp_path / "list")["warnings"][0]


SMALL = {
    "RAxML": "A B \t 3\nA C \t 4\nB C \t 5\n",
    "PHYLIP with sample numbers": "3\n1.1\t0\t3\t4\n1.2\t3\t0\t5\n1.3\t4\t5\t0\n",
    "pairs from numpy.savetxt": "1.0e+00 2.0e+00 3\n1.0e+00 3.0e+00 4\n2.0e+00 3.0e+00 5\n",
    "pairs with closing commas": "a,b,3,\na,c,4,\nb,c,5,\n",
    "R's blank diagonal": "  a b c\na   3 4\nb 3   5\nc 4 5  \n",
    "R's smallest dist": "  a b\nb 3  \nc 4 5\n",
    "R's matrix": "     [,1] [,2] [,3]\n[1,] 0 3 4\n[2,] 3 0 5\n[3,] 4 5 0\n",
    "R's changed names": '"","X1a","X2.b","c"\n"1a",0,3,4\n"2-b",3,0,5\n"c",4,5,0\n',
    "R's melted list": '"Var1" "Var2" "value"\n"1" 1 2 3\n"2" 1 3 4\n"3" 2 3 5\n',
    "names only above": "V1,V2,V3\n0,3,4\n3,0,5\n4,5,0\n",
    "closing tabs": "0\t3\t4\t\n3\t0\t5\t\n4\t5\t0\t\n",
    "a margin and a footnote": ",,,,\n,,a,b,c\n,a,0,3,4\n,b,3,0,5\n,c,4,5,0\nSource: us,,,,\n",
    "unsorted numbers above": "7,3,9\n0,3,4\n3,0,5\n4,5,0\n",
    "unsorted numbers beside": "7,0,3,4\n3,3,0,5\n9,4,5,0\n",
    "sample numbers": "\t1.01\t1.05\t1.02\n1.01\t0\t3\t4\n1.05\t3\t0\t5\n1.02\t4\t5\t0\n",
    "labels like missing values": ",NA,-,.\nNA,0,3,4\n-,3,0,5\n.,4,5,0\n",
    "three numbered pairs": "1 2 3\n1 3 4\n2 3 5\n",
    "five numeric fields": "1 2 3 0.1 7\n1 3 4 0.1 7\n2 3 5 0.2 7\n",
    "a commented header": "#from\tto\tdist\na\tb\t3\na\tc\t4\nb\tc\t5\n",
    "Markdown": "| |a|b|c|\n|---|---|---|---|\n|a|0|3|4|\n|b|3|0|5|\n|c|4|5|0|\n",
}


@pytest.mark.parametrize("name", SMALL)
def test_small_files_that_could_be_mistaken(tmp_path, name):
    assert read(tmp_path, SMALL[name])[0].tolist() == [3, 4, 5]


def test_a_mistyped_first_pair_is_no_header(tmp_path):
    assert "line 1, field 3" in refused(tmp_path, "a,b,3x\na,c,4\nb,c,5\na,d,1\nb,d,2\n")


@pytest.mark.parametrize("heading", ["r", "cosine", "Jaccard"])
def test_a_heading_that_may_name_a_similarity_is_pointed_out(tmp_path, heading):
    (tmp_path / "list").write_text(f"from,to,{heading}\na,b,0.3\na,c,0.4\nb,c,0.5\n")
    assert "--similarity 1" in fit(tmp_path / "list")["warnings"][0]
    assert fit(tmp_path / "list", "--similarity=1")["warnings"] == []
