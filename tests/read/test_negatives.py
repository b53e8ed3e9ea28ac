"""A negative dissimilarity within a millionth of the largest is 0. Any other is refused."""

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from support import fit, npy, random_delta, read, refusal, refused

DELTA = random_delta(7)
DELTA[-1] = 1000  # the largest comes last, so a reader cannot judge as it goes


def square(upper, lower, diagonal=0.0):
    matrix = squareform(DELTA) + diagonal * np.eye(7)
    matrix[0, 3], matrix[3, 0] = upper, lower
    return matrix


def lines(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def entries(matrix):
    return [(i + 1, j + 1, value) for (i, j), value in np.ndenumerate(matrix)]


def below(matrix):
    return lines(row[:k] for k, row in enumerate(matrix) if k)


TWO_SIDED = {
    "square": lines,
    "npy": npy,
    "pairs": lambda m: lines((f"o{i}", f"o{j}", value) for i, j, value in entries(m)),
    "market": lambda m: (
        "%%MatrixMarket matrix coordinate real general\n7 7 49\n"
        + lines(entries(m)).replace(",", " ")
    ),
}
LAYOUTS = TWO_SIDED | {
    "lower": lambda m: lines(row[: k + 1] for k, row in enumerate(m)),
    "zeros above": lambda m: lines(np.tril(m)),
    "zeros below": lambda m: npy(np.triu(m)),
    "condensed": lambda m: lines(squareform(m, checks=False)[:, None]),
    "condensed npy": lambda m: npy(squareform(m, checks=False)),
    "native": lambda m: f"smacofss data 1\nnobj 7\ntriangle\n{below(m).replace(',', ' ')}end\n",
}


def with_pair(value):
    return squareform(square(value, value))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("value", [-2.2e-16, -0.00099])
def test_a_negative_of_rounding_size_is_zero(tmp_path, layout, value):
    content = LAYOUTS[layout](square(value, value, diagonal=value))
    np.testing.assert_array_equal(read(tmp_path, content)[0], with_pair(0))
    assert not any("diagonal" in warning for warning in fit(tmp_path / "input")["warnings"])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_larger_negative_is_refused(tmp_path, layout):
    message = refused(tmp_path, LAYOUTS[layout](square(-0.0011, -0.0011)))
    assert "is -0.0011;" in message
    assert "--missing" not in message


@pytest.mark.parametrize("layout", TWO_SIDED)
@pytest.mark.parametrize("sides", [(-2e-16, 1e-16), (9e-4, -9e-4), (0, -9e-4), (-1e-7, -9e-4)])
def test_sides_that_differ_by_rounding(tmp_path, layout, sides):
    delta = read(tmp_path, TWO_SIDED[layout](square(*sides)))[0]
    np.testing.assert_array_equal(delta, with_pair(max(*sides, 0) / 2))


@pytest.mark.parametrize("layout", TWO_SIDED)
def test_sides_that_differ_by_more(tmp_path, layout):
    write = TWO_SIDED[layout]
    assert "--symmetrize" in refused(tmp_path, write(square(-9e-4, 3)))
    assert read(tmp_path, write(square(-9e-4, 3)), "--symmetrize")[0][2] == 1.5
    assert "--missing -1" in refused(tmp_path, write(square(3, -1)), "--symmetrize")


@pytest.mark.parametrize("layout", TWO_SIDED)
def test_similarities_of_opposite_sign_are_averaged(tmp_path, layout):
    content = TWO_SIDED[layout](square(-1, 3, diagonal=1000))
    assert read(tmp_path, content, "--symmetrize", "--similarity=1000")[0][2] == 999


def test_a_marker_among_huge_values_is_pointed_out(tmp_path):
    (tmp_path / "input").write_text(lines(1e4 * square(-1e-4, -1e-4)))
    assert "--missing -1" in " ".join(fit(tmp_path / "input")["warnings"])


def test_no_weight_may_be_negative(tmp_path):
    (tmp_path / "input").write_text(lines(square(1, 1)))
    (tmp_path / "weights").write_text(lines(square(-1e-9, -1e-9)))
    assert "not negative" in refusal(tmp_path / "input", "--weights", tmp_path / "weights")
