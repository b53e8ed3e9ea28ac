"""Metadata as people save it."""

import gzip
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest

import smacofss as ss

pytestmark = pytest.mark.project

LABELS = ["007", "é 2", "-x"]
PLAIN = "id,site,pH\n-x,plot 10,NA\n007,plot 9,6.5\né 2,,7\n"
TABS = PLAIN.replace(",", "\t")
ROWS = PLAIN.partition("\n")[2]
FORMS = {
    "plain": PLAIN,
    "BOM and CRLF": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "UTF-16": TABS.encode("utf-16"),
    "Windows-1252": PLAIN.encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode()),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "stated separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "padded": PLAIN.replace(",", " , "),
    "R": '"site" "pH"\n"-x" "plot 10" NA\n"007" "plot 9" 6.5\n"é 2" NA 7\n',
    "R with tabs": TABS.removeprefix("id\t"),
    "pandas": ",id,site,pH\n0,-x,plot 10,\n1,007,plot 9,6.5\n2,é 2,,7.0\n",
    "comments": '# a 5" core, by hand\n' + PLAIN.replace("007", '# not,"this\n007'),
    "header as a comment": "# made today\n#name,site,pH\n" + ROWS,
    "title": "Soils,,\n,,\n" + PLAIN,
    "two rows of headings": ",Field notes,\n" + PLAIN,
    "labels last": "site,pH,id\nplot 10,,-x\nplot 9,6.5,007\n,7,é 2\n",
    "QIIME": "#SampleID\tsite\tpH\n#q2:types\tcategorical\tNumeric\n" + ROWS.replace(",", "\t"),
    "blank rows and columns": "".join(f",{line},,\n,,,,,\n\n" for line in PLAIN.splitlines()),
    "guarded": PLAIN.replace("-x", "'-x"),
    "short row": PLAIN.replace(",NA", ""),
    "other rows": PLAIN + "007,plot 9,6.5\nblank,none,unmeasured\nblank,,\n",
}


def read(tmp_path, content, labels=LABELS):
    path = tmp_path / "samples.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return ss.read_metadata(path, labels)


def texts(column):
    return [[*column.levels, None][code] for code in column.codes]


def check(columns):
    assert list(columns) == ["site", "pH"]
    assert (columns["site"].numbers, columns["site"].levels) == (None, ["plot 9", "plot 10"])
    assert texts(columns["site"]) == ["plot 9", None, "plot 10"]
    np.testing.assert_equal(columns["pH"].numbers, [6.5, 7, np.nan])
    assert list(columns["pH"].codes) == [0, 1, -1]


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(tmp_path, form):
    check(read(tmp_path, FORMS[form]))


def test_tables_in_memory(tmp_path):
    frame = pd.DataFrame({"site": ["plot 9", None, "plot 10"], "pH": [6.5, 7, None]}, LABELS)
    for source in (
        frame[::-1],
        frame[::-1].reset_index(),
        frame.reset_index(drop=True),
        frame.convert_dtypes(),
        frame[::-1].to_dict(),
        frame.to_dict("list"),
        dict(frame[::-1].items()),
        read(tmp_path, PLAIN),
    ):
        check(ss.read_metadata(source, LABELS))
    dose = pd.Categorical(["low", "high", "low"], ["low", "mid", "high"])
    columns = ss.read_metadata({"dose": dose, "ill": [True, False, True]}, LABELS)
    assert (columns["dose"].levels, columns["ill"].levels) == (["low", "high"], ["False", "True"])


def test_what_stays_text(tmp_path):
    content = (
        "id,code,day,x,x,drug,\n#q2:types,,categorical\n"
        '#1,007,10,1.50,1_2,None,"a\n#""b"\nb,12,2,-3,3,A,c\n'
    )
    columns = read(tmp_path, content, ["#1", "b"])
    assert {name: texts(column)[0] for name, column in columns.items()} == {
        "code": "007",
        "day": "10",
        "x": "1.50",
        "x (2)": "1_2",
        "drug": "None",
        "column 7": 'a\n#"b',
    }
    assert [name for name, column in columns.items() if column.numbers is not None] == ["x"]


def test_a_file_without_headings(tmp_path):
    assert texts(read(tmp_path, "a,x\nb,y\n", ["b", "a"])["column 2"]) == ["y", "x"]


def test_objects_without_a_row_are_counted_once(tmp_path):
    with pytest.warns(
        ss.SmacofWarning, match=r"4 of the 7 objects \('a', 'b', 'c', \.\.\."
    ) as said:
        columns = read(tmp_path, PLAIN, [*"abcd", *LABELS])
    assert len(said) == 1
    assert list(columns["pH"].codes) == [-1] * 4 + [0, 1, -1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,x\n7,1\n", "its labels are '7' and theirs are '007'"),
        (PLAIN + "007,plot 1,6.5\n", "different rows for '007'"),
        (PLAIN + "b,plot 1,6,5\n", "4 cells under 3 headings"),
        (PLAIN.replace("plot 9", '"plot 9'), "quote .* is not closed"),
        (PLAIN + "#q2:types,numeric,numeric\n", "site is marked numeric and holds 'plot 10'"),
        (b"PK\x03\x04\x00\x00", "save it as CSV"),
        ("", "holds no table"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(ss.SmacofError, match=message):
        read(tmp_path, content)


def warned(message):
    return pytest.warns(ss.SmacofWarning, match=message) if message else nullcontext()


@pytest.mark.parametrize(
    ("index", "message"),
    [([0, 1, 2, 3], None), ([2, 0, 3, 1], "by position"), ([0, 1, 2, 4], "by position")],
)
def test_numbers_from_zero_are_not_ours(tmp_path, index, message):
    frame = pd.DataFrame({"g": [*"abab"], "v": [5, 6, 7, 8]}, index)
    frame.to_csv(tmp_path / "rows.csv")
    frame.to_csv(tmp_path / "ids.csv", index_label="id")
    for source in (frame, {"v": frame.v}, frame.reset_index(), *tmp_path.glob("*.csv")):
        with warned(message):
            assert list(ss.read_metadata(source, [*"1234"])["v"].numbers) == [5, 6, 7, 8]
        with pytest.raises(ss.SmacofError, match="is for 4 objects"):
            ss.read_metadata(source, [*"123"])
    with pytest.raises(ss.SmacofError, match="numbered from 0"):
        ss.read_metadata(frame.to_dict(), [*"1234"])


@pytest.mark.parametrize("index", [range(4), range(1, 5)])
@pytest.mark.parametrize(
    ("heading", "message", "values"),
    [("run_order", "by its rows", "abcd"), ("sample_id", "by its column", "dcba")],
)
def test_a_permutation_needs_evidence_to_be_the_labels(tmp_path, index, heading, message, values):
    frame = pd.DataFrame({heading: [4, 3, 2, 1], "g": [*"abcd"]}, index)
    frame.to_csv(tmp_path / "rows.csv")
    for source in (frame, tmp_path / "rows.csv"):
        with warned(message):
            assert texts(ss.read_metadata(source, [*"1234"])["g"]) == [*values]


@pytest.mark.parametrize(
    ("rows", "message", "values"),
    [
        ("a\t950\tx\nb\t12,500\ty", "12,500 is read as 12500", [950, 12500]),
        ("a;950;x\nb;12,500;y", "12,500 is read as 12.5", [950, 12.5]),
        ("a\t950\t6.5\nb\t12,500\t7", None, [950, 12500]),
        ("a\t950\t6,5\nb\t12,500\t7", None, [950, 12.5]),
        ("a\t0,950\tx\nb\t12,500\ty", None, [0.95, 12.5]),
        ("a;8.200,5;x\nb;12.500;y", None, [8200.5, 12500]),
        ("a;950;6,5\nb;12.500;7", "12.500 is read as 12500", [950, 12500]),
        ("a;950;x\nb;12.500;y", None, [950, 12.5]),
    ],
)
def test_thousands_separators(tmp_path, rows, message, values):
    with warned(message):
        columns = read(tmp_path, rows[1].join(["id", "reads", "pH\n"]) + rows, [*"ab"])
    assert list(columns["reads"].numbers) == values


@pytest.mark.parametrize("index_col", [None, 0])
def test_qiime_types_in_a_frame(tmp_path, index_col):
    path = tmp_path / "samples.tsv"
    path.write_bytes(FORMS["QIIME"].encode())
    frame = pd.read_csv(path, sep="\t", index_col=index_col)
    check(ss.read_metadata(frame, LABELS))
    if index_col == 0:
        check(ss.read_metadata(dict(frame.items()), LABELS))


@pytest.mark.parametrize(
    ("cells", "message", "values"),
    [
        ("NA EU AS", None, ["NA", "EU", "AS"]),
        ('"NA" Europe NA', None, ["NA", "Europe", None]),
        ('NA "EU" "AS"', None, [None, "EU", "AS"]),
        ('"NA" "1" "2"', None, [None, "1", "2"]),
        ("NA Europe Asia", "NA is taken as missing", [None, "Europe", "Asia"]),
    ],
)
def test_na_among_words(tmp_path, cells, message, values):
    with warned(message):
        columns = read(tmp_path, "id,x\na,{}\nb,{}\nc,{}\n".format(*cells.split()), [*"abc"])
    assert texts(columns["x"]) == values
