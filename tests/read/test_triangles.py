"""--triangle and --negative, and what may surround a matrix."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from support import fit, read, refused

TWO_SIDED = np.array([[0, 7, 8, 9], [1, 0, 10, 11], [2, 4, 0, 12], [3, 5, 6, 0]], float)
SIDES = {"lower": [1, 2, 3, 4, 5, 6], "upper": [7, 8, 9, 10, 11, 12]}


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def labelled(square):
    return "".join(f"s{k} {' '.join(map(str, row))}\n" for k, row in enumerate(square))


SOURCES = {
    "bare": lambda x: saved(lambda file: np.savetxt(file, x)),
    "labelled": labelled,
    "phylip": lambda x: f"{len(x)}\n{labelled(x)}",
    "npy": lambda x: saved(lambda file: np.save(file, x)),
    "npy by columns": lambda x: saved(lambda file: np.save(file, np.asfortranarray(x))),
    "market": lambda x: saved(lambda file: scipy.io.mmwrite(file, x)),
    "market list": lambda x: saved(lambda file: scipy.io.mmwrite(file, scipy.sparse.coo_array(x))),
}
PAIRS = "a,b,-0.5\na,c,2\nb,c,3\nb,a,-0.5\n"


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("side", SIDES)
def test_one_side_of_a_square(tmp_path, source, side):
    content = SOURCES[source](TWO_SIDED)
    assert read(tmp_path, content, "--triangle", side)[0].tolist() == SIDES[side]
    assert "--triangle" in refused(tmp_path, content) or source == "market list"


def test_the_other_side_may_hold_anything(tmp_path):
    text = ",a,b,c\na,-,NS,<0.01\nb,3,-,**\nc,4,5,-\n"
    assert read(tmp_path, text, "--triangle=lower")[0].tolist() == [3, 4, 5]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("a\nb,3\nc,4,5\n", "holds no values"),
        ("a,0,,\nb,3,0,\nc,4,5,0\n", "holds no values"),
        ("3\n4\n5.5\n", "no square"),
        (",b,a,c\na,1,0,2\nb,0,1,3\nc,3,2,0\n", "different orders"),
    ],
)
def test_a_side_that_is_not_there(tmp_path, text, says):
    assert says in refused(tmp_path, text, "--triangle=upper")


@pytest.mark.parametrize("source", [*SOURCES, "pairs", "condensed"])
def test_negatives_as_zero(tmp_path, source):
    square = np.array([[0, -0.5, 2], [-0.5, 0, 3], [2, 3, 0]])
    content = {"pairs": PAIRS, "condensed": "-0.5\n2\n3\n"}.get(source) or SOURCES[source](square)
    assert "--negative zero" in refused(tmp_path, content)
    assert read(tmp_path, content, "--negative=zero")[0].tolist() == [0, 2, 3]
    assert "1 negative" in fit(tmp_path / "input", "--negative=zero")["warnings"][0]


def test_similarities_above_the_top_as_zero(tmp_path):
    delta, _ = read(tmp_path, "101\n90\n80.5\n", "--similarity=100", "--negative=zero")
    assert delta.tolist() == [0, 10, 19.5]


@pytest.mark.parametrize(
    "text",
    [
        "0,3,4,a\n3,0,5,b\n4,5,0,c\n",
        "a,b,c,name\n0,3,4,a\n3,0,5,b\n4,5,0,c\n",
        "c,b,a,\n4,3,0,a\n5,0,3,b\n0,5,4,c\n",
        "0 a\n3 0 b\n4 5 0 c\n",
        ",a,b,c,notes\na,0,3,4,\nb,3,0,5,seen in 2019\nc,4,5,0,\n",
        ",a,b,c,Remarks\na,0,3,4,\nb,3,0,5,\nc,4,5,0,\n",
        "a,\nb,3,\nc,4,5,\n\nTable. Distances of 3 taxa\nSee the text, page 4.\n",
    ],
)
def test_names_notes_and_captions_after_the_values(tmp_path, text):
    delta, labels = read(tmp_path, text)
    assert (delta.tolist(), labels) == ([3, 4, 5], ["a", "b", "c"])


@pytest.mark.parametrize("header", ["", ",a,b,c,d\n"])
@pytest.mark.parametrize("row", range(4))
@pytest.mark.parametrize("column", range(4))
def test_a_typo_is_refused_where_it_is(tmp_path, header, row, column):
    cells = [list(values) for values in ["0112", "1023", "1202", "2320"]]
    cells[row][column] = "xx"
    text = header + "".join(f"{name},{','.join(cells[k])}\n" for k, name in enumerate("abcd"))
    assert f"line {row + 1 + bool(header)}, field {column + 2}" in refused(tmp_path, text)
