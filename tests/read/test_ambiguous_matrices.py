"""Small tables that pass for something else are read rightly, refused, or read with a warning."""

import pytest

from support import read, refused, run

WARNED = {
    "line 4 has no values": "a,,,,\nb,3,,,\nc,4,5,,\nInland,,,,\nd,6,7,8,\n",
    "line 3 has no values": ",a,b,c,d\na,0,3,4,6\nInland,,,,\nb,,0,5,7\nc,,,0,2\nd,,,,0\n",
    "3 lines with numbers are skipped": "x,y,1\nx,z,2\ny,z,3\n,a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0\n",
    "line 1 is like a header": "2B\t4A\t1A\t3C\n0\n0\n59\t0\n55\t52\t0\n35\t27\t50\t0\n",
    "line 2 is like a row": " a b c d\na 3.5x 1.1 3.5\nb 3.7 4.1\nc 3.2\nd\n",
    "repeats the header": "id,0,1,2\n0,0,0,0\n0,0,0,0\n1,3.1,0,0\n2,1.5,4.2,0\n",
    "its only value is 0": "5B\t2B\t3C\t6C\n0,000000e+00\n",
    "too few pairs": " 1 2 3 4\n1 0 0 0 0\n2 51 0 0 0\n3 30 28 0 0\n3 30 28 0 0\n4 38 26 28 0\n",
}
REFUSED = {
    "3 of the 4 rows": "\ta\tb\tc\td\nb\t69\t0\t86\t36\nc\t53\t86\t0\t75\nd\t40\t36\t75\t0\n",
    "'14x' is not a number": "bay;48;20;14x\nfen;46;53\nelm;19\nash\n",
    "--header yes or no": "65740\t80908\t35347\n88\t65\n43\n",
}


@pytest.mark.parametrize("words", WARNED)
def test_a_doubt_is_a_warning(tmp_path, words):
    (tmp_path / "input").write_text(WARNED[words])
    assert words in run(tmp_path / "input", tmp_path / "read.bin", "--convert").stderr


@pytest.mark.parametrize("words", REFUSED)
def test_a_fault_makes_no_other_layout(tmp_path, words):
    assert words in refused(tmp_path, REFUSED[words])


@pytest.mark.parametrize("text", ["1\n2 30\n3 40 50\n", "0\t30\t40\n1\t50\n2\n"])
def test_numbers_that_count_the_rows_of_a_triangle_are_labels(tmp_path, text):
    assert read(tmp_path, text)[0].tolist() == [30, 40, 50]


def test_a_row_that_starts_with_a_gap_is_no_header(tmp_path):
    text = "NA;17;38;48\nNA;NA;48;48\nNA;NA;NA;74\nNA;NA;NA;NA\n"
    assert read(tmp_path, text)[0].tolist() == [17, 38, 48, 48, 48, 74]
