"""Reading for the further models: subjects, tables of preferences, and known variables."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from support import GRUIJTER, fit, npy, random_delta, refusal, run

NAMES = list("abcdef")
STACK = np.array([squareform(random_delta(6, seed).round(2)) for seed in range(3)])
WEIGHTS = np.array([squareform(random_delta(6, seed).round(2)) for seed in range(3, 6)])
TABLE = np.random.default_rng(0).uniform(1, 7, (8, 4)).round(2)
PEOPLE, ITEMS = [f"p{k}" for k in range(8)], ["tea", "milk", "beer", "wine"]
KNOWN = np.random.default_rng(1).normal(size=(6, 3)).round(2)
INDSCAL, UNFOLDING = "--model=indscal", "--model=unfolding"
FILES = "--input-format=files"


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(name, content):
    if isinstance(content, np.ndarray):
        content = npy(content)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def text(values, rows=None, columns=None, corner=""):
    lines = [[corner] * (rows is not None) + list(columns)] if columns else []
    for k, row in enumerate(values):
        cells = ["" if np.isnan(value) else f"{value:g}" for value in row]
        lines.append(([] if rows is None else [str(rows[k])]) + cells)
    return "".join(",".join(line) + "\n" for line in lines)


def square(matrix, order=range(6)):
    names = [NAMES[k] for k in order]
    return text(matrix[np.ix_(order, order)], names, names)


def long(form, header="", stack=STACK, names=NAMES):
    pairs = [(k, i, j) for k in range(3) for i in range(6) for j in range(i + 1, 6)]
    lines = [
        form.format(s=k + 1, a=names[i], b=names[j], d=stack[k, i, j], w=WEIGHTS[k, i, j])
        for k, i, j in pairs
    ]
    return "\n".join([header, *lines, ""])


def listed(*contents, name="list.txt"):
    return put(name, "".join(put(f"{name}{k}.x", each) + "\n" for k, each in enumerate(contents)))


def briefly(*arguments):
    return fit(*arguments, "--itmax=5")


def assert_same(result, expected):
    assert result["stress"] == pytest.approx(expected["stress"], rel=1e-9)
    assert np.allclose(result["conf"], expected["conf"], atol=1e-7)


def of_stack(stack=STACK, *options):
    return briefly(INDSCAL, put("plain.npy", stack), *options)


def of_table(table=TABLE, *options):
    return briefly(UNFOLDING, put("plain.npy", table), *options)


# Subjects


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("kind", ["<f8", ">f4", "<i2"])
def test_a_stack_is_its_slices(order, kind):
    whole = (100 * STACK).round()
    result = of_stack(np.asarray(whole, kind, order))
    assert result["subjects"] == ["1", "2", "3"]
    assert_same(result, briefly(INDSCAL, FILES, listed(*whole)))


@pytest.mark.parametrize("order", "CF")
def test_each_slice_is_checked(order):
    stack = STACK.copy(order)
    stack[1, 0, 2] = 99
    message = refusal(INDSCAL, put("s.npy", stack))
    assert "subject 2: the matrix is not symmetric" in message
    assert "1 to 3 is 99" in message
    assert_same(of_stack(stack, "--triangle=lower"), of_stack())
    assert_same(of_stack(stack, "--missing=99"), of_stack())
    assert_same(of_stack(stack, "--symmetrize"), of_stack((stack + stack.transpose(0, 2, 1)) / 2))


def test_values_are_turned_in_every_form():
    expected, similar = of_stack(), "--similarity=20"
    assert_same(of_stack(20 - STACK, similar), expected)
    assert_same(briefly(INDSCAL, FILES, listed(*(20 - STACK)), similar), expected)
    pairs = put("p.csv", long("{s},{a},{b},{d}", stack=20 - STACK))
    assert_same(briefly(INDSCAL, "--subject-column=1", pairs, similar), expected)


def test_a_warning_names_its_subject():
    stack = STACK.copy()
    stack[2, 0, 1] = stack[2, 1, 0] = -1
    assert "subject 3: the value of 1 and 2 is -1" in refusal(INDSCAL, put("s.npy", stack))
    assert "subject 3: 1 negative" in run(INDSCAL, "s.npy", "--negative=zero").stderr


@pytest.mark.parametrize(
    ("form", "header", "options"),
    [
        ("{s},{a},{b},{d}", "judge,x,y,z", "--subject-column=Judge"),
        ("{s},{a},{b},{d}", "A title\njudge,x,y,z", "--subject-column=1"),
        ("{a} {s} {b} {d}", "", "--subject-column=2"),
        ("{a}\t{b}\t{d}\t{s}", "", "--subject-column=4"),
        ("{a},{b},{s},{d}", "x,y,judge,0", "--subject-column=judge"),
        ("{a},{b},{s},{d}", "0,1,2,3", "--subject-column=2 --header=yes"),
        ("{s},{a},{b},{w},{d}", "", "--subject-column=1 --value-column=5"),
        ("{s},{a},{b},{w},{d}", "s,x,y,u,v", "--subject-column=s --value-column=v"),
        ("{s},{a},{b},{d}\n{s},{b},{a},{d}", "# s,x,y,d", "--subject-column=s"),
        ('"{s}{a}{b}" {s} "{a}" "{b}" {d}', '"s" "x" "y" "d"', "--subject-column=s"),
        ('"{s}{a}{b}" {s} "{a}" "{b}" {d}', '"s" "x" "y" "d"', "--subject-column=2"),
    ],
)
@pytest.mark.parametrize("names", [NAMES, list("123456")])
def test_a_subject_column_may_be_anywhere(form, header, options, names):
    result = briefly(INDSCAL, put("p", long(form, header, names=names)), *options.split())
    assert (result["labels"], result["subjects"]) == (names, ["1", "2", "3"])
    assert_same(result, of_stack())


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("1,a,b,x", "line 47, field 4: 'x' is not a number"),
        (",a,b,1", "line 47, field 1 names no subject"),
        ("1,a,,1", "line 47, field 3 names no object"),
        ("1,a,b", "line 47 has 3 fields, and the pairs before it have 4"),
        ("1,a,b,99", "subject 1: lines 2 and 47 both give the pair a and b"),
    ],
)
def test_faults_in_a_list_of_subjects(extra, message):
    path = put("p.csv", long("{s},{a},{b},{d}", "s,x,y,d") + extra)
    assert message in refusal(INDSCAL, "--subject-column=s", path)


def test_numbers_out_of_order_are_not_matched_by_order():
    data = INDSCAL, "--subject-column=1", put("p", long("{s},{a},{b},{d}", names="102345"))
    assert briefly(*data)["labels"] == list("102345")
    assert "object 1 before 0" in refusal(*data, "--labels", put("names", "u v w x y z"))
    assert "object 1 before 0" in refusal(*data, "--weights", put("w.npy", WEIGHTS))


def test_files_are_matched_by_label(tmp_path):
    (tmp_path / "in").mkdir()
    put("in/ann.csv", square(STACK[0]))
    put("in/bob b.csv.gz", gzip.compress(square(STACK[1], [5, 3, 1, 0, 2, 4]).encode()))
    put("in/v1.2.csv", square(STACK[2], [4, 0, 1, 2, 3]))
    put("in/list", '\ufeffann.csv\r\n\r\n# note\r\n"bob b.csv.gz" \r\n.\\v1.2.csv')
    result, lacking = briefly(INDSCAL, FILES, "in/list"), STACK.copy()
    lacking[2, 5] = lacking[2, :, 5] = np.nan
    assert (result["labels"], result["subjects"]) == (NAMES, ["ann", "bob b", "v1.2"])
    assert_same(result, of_stack(lacking))
    renamed = briefly(INDSCAL, FILES, "in/list", "--labels", put("names", "u v w x y z"))
    assert renamed["labels"] == list("uvwxyz")
    assert_same(renamed, result)


def test_equal_stems_keep_their_folders(tmp_path):
    for k in range(2):
        (tmp_path / f"s{k}").mkdir()
        put(f"s{k}/d.npy", STACK[k])
    assert briefly(INDSCAL, FILES, put("l", "s0/d.npy\ns1/d.npy"))["subjects"] == ["s0/d", "s1/d"]
    assert "two lines name the subject" in refusal(INDSCAL, FILES, put("l", "s0/d.npy\n" * 2))
    assert "line 2: there is no file 'x'" in refusal(INDSCAL, FILES, put("l", "s0/d.npy\nx"))


def test_files_that_may_not_match():
    first, turned = square(STACK[0]), square(STACK[1], [1, 0, 2, 3, 4, 5])
    assert "in the order of the other" in run(INDSCAL, FILES, listed(STACK[2], first)).stderr
    assert "has no labels, and the other" in refusal(
        INDSCAL, FILES, listed(first, turned, STACK[2])
    )
    assert "has 6 objects and no" in refusal(INDSCAL, FILES, listed(STACK[0], STACK[1, :5, :5]))
    assert "in one file only" in run(INDSCAL, FILES, listed(first, turned.replace("a", "A"))).stderr


def test_each_file_may_hold_features():
    tables = [TABLE, TABLE**2]
    distances = np.array([np.abs(each[:, None] - each).sum(axis=2) for each in tables])
    assert_same(briefly(INDSCAL, FILES, listed(*tables), "--metric=cityblock"), of_stack(distances))


def test_weights_of_subjects():
    expected = of_stack(STACK, "--weights", put("w.npy", WEIGHTS))
    assert expected["stress"] != of_stack()["stress"]
    column = put("c.csv", long("{s},{a},{b},{d},{w}", "s,x,y,d,weight"))
    assert_same(briefly(INDSCAL, "--subject-column=s", column, "--weighted"), expected)
    pairs = put("p.csv", long("{s},{a},{b},{d}", "s,x,y,d"))
    put("w.csv", "s,x,y,w" + "\n".join(reversed(long("{s},{a},{b},{w}").split("\n"))))
    for field in "s1":
        assert_same(briefly(INDSCAL, "--subject-column", field, pairs, "--weights=w.csv"), expected)
    files = listed(*STACK), listed(*WEIGHTS, name="w")
    assert "no subject list.txt0" in refusal(INDSCAL, FILES, files[0], "--weights", files[1])
    assert_same(briefly(INDSCAL, FILES, files[0], "--weights=w.npy"), expected)
    shared = of_stack(STACK, "--weights", put("w.npy", WEIGHTS[[0, 0, 0]]))
    one = put("one.csv", square(WEIGHTS[0], [5, 4, 3, 2, 1, 0]))
    for field in "s1":
        assert_same(briefly(INDSCAL, "--subject-column", field, pairs, "--weights", one), shared)
    assert "no subject 3" in refusal(INDSCAL, "plain.npy", "--weights", put("w.npy", WEIGHTS[:2]))


@pytest.mark.parametrize(
    ("content", "options", "status", "message"),
    [
        (STACK, "", 1, "--model identity, indscal"),
        (long("{s},{a},{b},{d}", "s,from,to,distance"), "", 1, "give --subject-column and"),
        ("", "--subject-column=1", 2, "--model identity, indscal"),
        ("", FILES, 2, "--model identity, indscal"),
        ("", "--conditionality=row", 2, "--model unfolding"),
        (STACK[0], INDSCAL, 1, "--subject-column"),
        (square(STACK[0]), INDSCAL, 1, "--input-format files"),
        (STACK.T, INDSCAL, 1, "numpy.moveaxis"),
        (STACK, f"{INDSCAL} --subject-column=1", 1, "leave out --subject-column"),
        (STACK, f"{INDSCAL} --metric=cosine", 2, "for each subject"),
        (STACK, UNFOLDING, 1, "three axes"),
        (long("{s},{a},{b},{d}"), f"{INDSCAL} --subject-column=x", 1, "no column 'x'"),
        (long("{s},{a},{b},{d}"), f"{INDSCAL} --subject-column=1 --triangle=lower", 1, "no side"),
        (long("{s},{a},{b},{d}", "0,1,2,3"), f"{INDSCAL} --subject-column=1", 1, "--header"),
        (TABLE, f"{UNFOLDING} --metric=cosine", 2, "leave out --metric"),
        (TABLE, f"{UNFOLDING} --symmetrize", 2, "leave out --symmetrize"),
        (TABLE, f"{UNFOLDING} --triangle=lower", 2, "leave out --triangle"),
        (TABLE, f"{UNFOLDING} --standardize=max", 2, "leave out --standardize"),
        (TABLE[0], UNFOLDING, 1, "at least two of each"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_the_wrong_form_is_refused(content, options, status, message):
    assert message in refusal(put("input", content), *options.split(), status=status)


def test_a_native_file_cannot_change_its_form():
    run(GRUIJTER, "data.txt", "--convert", "--model=sphere")
    changed = Path("data.txt").read_text().replace("sphere", "indscal")
    assert "it sets --model indscal" in refusal(put("other.txt", changed))
    assert "no plain table" in refusal(UNFOLDING, "data.txt")


def test_no_output_replaces_a_file_that_is_read():
    assert "would replace it" in refusal(INDSCAL, FILES, listed(*STACK), "list.txt1.x")
    assert "would replace it" in refusal(GRUIJTER, "--constraints", put("z", KNOWN), "z")


# Tables


@pytest.mark.parametrize("rows", [None, PEOPLE])
@pytest.mark.parametrize("columns", [None, ITEMS])
def test_a_table_has_a_pair_for_each_cell(rows, columns):
    table = TABLE.copy()
    table[1, 0] = table[2, 3] = np.nan
    path = put("t.csv", text(table, rows, columns))
    result = briefly(UNFOLDING, path)
    plain = [f"row{k + 1}" for k in range(8)], [f"col{k + 1}" for k in range(4)]
    assert result["labels"] == (rows or plain[0]) + (columns or plain[1])
    assert_same(result, of_table(table))
    found = np.full_like(table, np.nan)
    found[np.array(result["jind"]) - 1, np.array(result["iind"]) - 9] = result["delta"]
    assert np.array_equal(found, table, equal_nan=True)
    assert "8 rows, 4 columns, 2 missing" in run(UNFOLDING, path).stderr


def test_options_of_a_table():
    expected, holed = of_table(), TABLE.copy()
    assert_same(of_table(TABLE.T, "--objects=columns"), expected)
    assert_same(of_table(8 - TABLE, "--similarity=8"), expected)
    assert_same(of_table(np.c_[TABLE[:, 0], TABLE], "--skip-columns=1"), expected)
    holed[0, 0] = np.nan
    assert_same(of_table(np.nan_to_num(holed, nan=-9), "--missing=-9"), of_table(holed))
    european = text(TABLE, PEOPLE, ITEMS).replace(",", ";").replace(".", ",").replace("\n", ";\n")
    assert_same(briefly(UNFOLDING, put("t.csv", european)), expected)


def test_no_item_is_lost():
    indented = text(TABLE, [""] * 8, ITEMS)
    assert briefly(UNFOLDING, put("t.csv", indented))["labels"][8:] == ITEMS
    mixed = "who;a;b;c\np1;1.5;2,5;3.5\np2;2.5;1,5;1.25\np3;1.5;3,5;2.5\n"
    assert "line 2, field 3" in refusal(UNFOLDING, put("t.csv", mixed))


def test_no_habit_of_features_changes_a_table():
    taxa, table = [f"OTU_{k}" for k in range(8)], np.c_[TABLE, TABLE.sum(axis=1)].round(2)
    result = briefly(UNFOLDING, put("t.csv", text(table, taxa, [*ITEMS, "x"])))
    assert result["labels"] == [*taxa, *ITEMS, "x"]
    done = run(UNFOLDING, put("t.csv", square(STACK[0])))
    assert "6 rows, 6 columns" in done.stderr
    assert "twice" not in done.stderr


@pytest.mark.parametrize("ids", [range(1, 9), [3, 1, 2, 8, 5, 4, 7, 6], range(117, 0, -15)])
def test_respondents_are_no_item(ids):
    for corner in ("id", "Voter", ""):
        assert_same(briefly(UNFOLDING, put("t", text(TABLE, ids, ITEMS, corner))), of_table())
    for columns in (ITEMS, None):
        assert "--row-labels" in refusal(UNFOLDING, put("t", text(TABLE, ids, columns, "who")))
        assert_same(briefly(UNFOLDING, "t", "--row-labels=yes"), of_table())
    assert "--skip-columns" in run(UNFOLDING, put("t.npy", np.c_[ids, TABLE])).stderr
    both = text(np.c_[ids, TABLE], range(8), ["respondent", *ITEMS])
    assert briefly(UNFOLDING, put("t", both))["labels"] == [*map(str, ids), *ITEMS]


@pytest.mark.parametrize("top", ["1,2,3,4", ",2,1,3", "who,1,2,3"])
def test_a_first_row_of_ranks_may_be_a_header(top):
    ranks = "2,1,4,3\n2,3,1,4\n4,1,3,2\n" if "who" not in top else "a,1,3,2\nb,3,1,2\nc,2,1,3\n"
    assert "--header yes or no" in refusal(UNFOLDING, put("t", f"{top}\n{ranks}"))
    assert briefly(UNFOLDING, "t", "--header=no")["nrow"] == 4


@pytest.mark.parametrize(
    ("form", "header"), [("p{},i{},{}", ""), ("{},{},{}", "user,item,rating\n")]
)
def test_a_long_table_is_refused(form, header):
    lines = "\n".join(form.format(*place, value) for place, value in np.ndenumerate(TABLE))
    assert "pivot it" in refusal(UNFOLDING, put("t", header + lines))


def test_weights_of_a_table():
    weights = TABLE[::-1].copy()
    expected = of_table(TABLE, "--weights", put("w.npy", weights))
    assert expected["stress"] != of_table()["stress"]
    table = put("t.csv", text(TABLE, PEOPLE, ITEMS))
    put("w.csv", text(weights[::-1, ::-1], PEOPLE[::-1], ITEMS[::-1]))
    for path in ("w.csv", "w.npy"):
        assert_same(briefly(UNFOLDING, table, "--weights", path), expected)
    assert_same(
        of_table(TABLE.T, "--objects=columns", "--weights", put("w.npy", weights.T)), expected
    )
    assert "it has 4 rows and the data has 8" in refusal(UNFOLDING, table, "--weights=w.npy")
    put("w.csv", text(weights, PEOPLE, list("wxyz")))
    assert "it has no column tea" in refusal(UNFOLDING, table, "--weights=w.csv")


# Variables


def constrained(variables, data=None, *options):
    return put("d", data or square(STACK[0])), "--constraints", put("z", variables), *options


def test_variables_are_matched_by_label():
    expected = briefly(*constrained(KNOWN))
    assert expected["variables"] == ["V1", "V2", "V3"]
    assert "in the order of the objects" in run(*constrained(KNOWN)).stderr
    shuffled = text(KNOWN[::-1], NAMES[::-1], "xyz") + "other,1,,3\n"
    from_r = ",site,x,y,z\n" + text(KNOWN[::-1], [f"{k + 1},{NAMES[5 - k]}" for k in range(6)])
    for content in (shuffled, shuffled.replace(",", ";").replace(".", ","), from_r):
        result = briefly(*constrained(content))
        assert result["variables"] == list("xyz")
        assert_same(result, expected)
    marker = f"--missing={KNOWN[0, 0]}"
    bare = constrained(shuffled, text(STACK[0], NAMES), "--header=no", "--decimal=point", marker)
    assert_same(briefly(*bare), expected)


def test_numbers_may_label_variables():
    codes, expected = [str(k) for k in range(101, 107)], briefly(*constrained(KNOWN))
    variables = text(KNOWN[::-1], codes[::-1], "xyz", "code")
    assert_same(briefly(*constrained(variables, text(STACK[0], codes, codes))), expected)
    assert_same(briefly(*constrained(text(KNOWN, range(6), "xyz"), text(STACK[0]))), expected)
    variables = text(KNOWN[::-1], range(6, 0, -1), "xyz", "code")
    assert "head it 'id'" in refusal(*constrained(variables, text(STACK[0])))
    assert_same(briefly(*constrained(variables.replace("code", "id"), text(STACK[0]))), expected)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("", "no row for the object f"),
        ("f,1,2,3\na,1,2,3", "the label 'a' occurs twice"),
        ("f,1,,3", "row f, column y is empty"),
        ("f,1,high,3", "line 7, field 3: 'high' is not a number"),
    ],
)
def test_faults_in_variables(last, message):
    assert message in refusal(*constrained(text(KNOWN[:5], NAMES, "xyz") + last))


def test_a_column_of_text_is_no_variable():
    variables = "site,soil,x,y,z\n" + text(KNOWN, [f"{name},clay" for name in NAMES])
    assert "column 2, soil, holds text" in refusal(*constrained(variables))


def test_describe():
    def shown(*arguments):
        return run("--describe", *arguments).stdout.decode()

    assert "3 subjects, 6 objects, 45 pairs" in shown(INDSCAL, put("s.npy", STACK))
    assert "Subjects: list.txt0, list.txt1" in shown(INDSCAL, FILES, listed(*STACK))
    lines = shown(UNFOLDING, put("t.csv", text(TABLE, PEOPLE, ITEMS)))
    assert "Columns:  tea, milk, beer, wine" in lines
    assert f"p0 to milk: {TABLE[0, 1]}" in lines
    assert "Variables: V1, V2, V3" in shown(*constrained(KNOWN))
