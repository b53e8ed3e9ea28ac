"""Matrices in other tools' formats, and the files that are refused by name."""

import gzip
import io
import pickle
import zipfile

import numpy as np
import pytest
import scipy.io
from scipy.spatial.distance import pdist, squareform

from support import EKMAN, fit, read, refusal, refused, run

NEXUS = "#NEXUS\nbegin distances; dimensions ntax=3; format {};\nmatrix\n{}\n;\nend;\n"
TAXA = "#NEXUS\nbegin taxa; taxlabels a b c; end;\n"
TSP = "NAME: t\nTYPE: {}\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: {}\n{}\nEOF\n"
FULL = "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
ANI = "3\na.fna\nb.fna\t97.5\nc.fna\t80.25\t{}\n"


@pytest.mark.parametrize(
    "content",
    [
        "#MEGA\nTITLE: old\nA remark\n#a\n#b\n#c\n3 4\n5\n",
        "#mega\n!Title t;\n#a {x y}\n#b_{z}\n#c\n3 [a\n[long] comment]\n4 5\n",
        NEXUS.format("triangle=upper no diagonal", "a 3 4\nb 5\nc"),
        NEXUS.format("labels=right", "0 a\n3 0 'b'\n4 5 0 c"),
        NEXUS.format("interleave", "a 0\nb 3 0\nc 4 5\n\nc 0"),
        NEXUS.format("nodiagonal", "1\n2 3\n3 4 5").replace("#NEXUS\n", TAXA),
        "3\na          0 3 4\nb          3 0 5\nc          4 5 0\n",
    ],
)
def test_dialects(tmp_path, content):
    delta, labels = read(tmp_path, content)
    assert (list(delta), labels) == ([3, 4, 5], ["a", "b", "c"])


def test_nexus_quotes_and_missing_values(tmp_path):
    delta, labels = read(tmp_path, NEXUS.format("missing=x", "'it''s; [a]' 0\nb 3 0\nc x 5 0"))
    np.testing.assert_array_equal(delta, [3, np.nan, 5])
    assert labels[0] == "it's; [a]"


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("#mega\n!Format DataType=Nucleotide;\n#a\nACGT\n", "pairwise distances"),
        ("#mega\n!Format NTaxa=4;\n#a\n#b\n#c\n3 4\n5\n", "NTaxa is 4"),
        ("#NEXUS\nbegin trees; tree t = (a,b); end;\n", "no DISTANCES block"),
        ("#NEXUS\n" + "[" * 100000, "line 2 opens a comment"),
        (NEXUS.format("nodiagonal", "a 0\nb 3 0\nc 4 5 0"), "line 4"),
        (NEXUS.format("", "a 0").replace("=3", "=99999999"), "99999999"),
        (TSP.format("TSP", 10**12, "EXPLICIT", FULL), "line 3 claims"),
        (TSP.format("TSP", 3, "XRAY1", "NODE_COORD_SECTION\n1 0 0 0"), "--metric"),
        (TSP.format("TSP", 3, "EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 1 1"), "node 3 of 3"),
        (ANI.format(81), "--similarity 100"),
        ("3\na\t0\t0\t3\t4\nb\t3\t0\t5\nc\t4\t5\t0\n", "line 2"),
        ("3\na 100.000 70.5 60.5\nb 70.5 100.000 50.5\nc 60.5 50.5 100.000\n", "--similarity 100"),
    ],
)
def test_refusals(tmp_path, content, says):
    assert says in refused(tmp_path, content)


@pytest.mark.parametrize(
    ("kind", "metric", "rounded"),
    [
        ("EUC_2D", "euclidean", np.round),
        ("EUC_3D", "euclidean", np.round),
        ("CEIL_2D", "euclidean", np.ceil),
        ("MAN_2D", "cityblock", np.round),
        ("MAX_3D", "chebyshev", np.round),
        ("ATT", "euclidean", lambda distance: np.ceil(distance / 10**0.5)),
    ],
)
def test_tsplib_nodes(tmp_path, kind, metric, rounded):
    x = np.random.default_rng(0).uniform(0, 99, (6, 3 if "3" in kind else 2))
    nodes = "\n".join(" ".join(map(str, [k + 1, *row])) for k, row in enumerate(x))
    content = TSP.format("TSP", 6, kind, f"NODE_COORD_SECTION\n{nodes}")
    np.testing.assert_array_equal(read(tmp_path, content)[0], rounded(pdist(x, metric)))
    np.testing.assert_allclose(read(tmp_path, content, "--metric=euclidean")[0], pdist(x))


def test_tsplib_degrees_and_minutes(tmp_path):
    content = TSP.format("TSP", 3, "GEO", "NODE_COORD_SECTION\n1 0 0\n2 10.30 0\n3 -0.45 0")
    along_the_meridian = np.ceil(6378.388 * np.radians([10.5, 0.75, 11.25]))
    np.testing.assert_array_equal(read(tmp_path, content)[0], along_the_meridian)


@pytest.mark.parametrize(
    "content",
    [
        NEXUS.format("triangle=both", "a 0 6 7\nb -3 0 8\nc 4 5 0"),
        TSP.format("ATSP", 3, "EXPLICIT", FULL + "9999 6 7 -3 9999 8 4 5 9999"),
        "%%MatrixMarket matrix array real general\n3 3\n0\n-3\n4\n6\n0\n5\n7\n8\n0\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 6\n"
        "2 1 -3\n3 1 4\n3 2 5\n1 2 6\n1 3 7\n2 3 8\n",
        "3\na 0 6 7\nb -3 0 8\nc 4 5 0\n",
    ],
)
def test_one_side_and_negatives(tmp_path, content):
    assert list(read(tmp_path, content, "--triangle=upper")[0]) == [6, 7, 8]
    assert list(read(tmp_path, content, "--triangle=lower", "--negative=zero")[0]) == [0, 4, 5]


@pytest.mark.parametrize("side", [np.tril, np.triu])
def test_a_dense_market_array_may_have_one_triangle(tmp_path, side):
    file = io.BytesIO()
    scipy.io.mmwrite(file, side(squareform([3.0, 4, 5])))
    assert list(read(tmp_path, file.getvalue())[0]) == [3, 4, 5]


def test_identities_in_a_triangle(tmp_path):
    assert list(read(tmp_path, ANI.format(81), "--similarity=100")[0]) == [2.5, 19.75, 19]
    assert list(read(tmp_path, ANI.format(81), "--input-format=phylip")[0]) == [97.5, 80.25, 81]
    (tmp_path / "skani").write_text(ANI.format("0.00"))
    assert "--missing 0" in run(tmp_path / "skani", "--similarity=100", "--ndim=1").stderr


def test_an_ordination_serves_as_a_start(tmp_path):
    run(EKMAN, tmp_path / "sites", "--output-format=ordination")
    run(EKMAN, tmp_path / "sites.csv")
    starts = [fit(EKMAN, "--xinit", tmp_path / name)["conf"] for name in ("sites", "sites.csv")]
    assert starts[0] == starts[1]
    assert "--xinit" in refusal(tmp_path / "sites")


def archive(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        zipped.writestr(name, "")
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"X\n\0\0\0\3\0\4\2\2", "readRDS"),
        (gzip.compress(b"X\n\0\0\0\3\0\4\2\2", mtime=0), "readRDS"),
        (b"A\n3\n262658\n197888\n5\nUTF-8\n", "readRDS"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3", mtime=0), "load("),
        (archive("[Content_Types].xml"), "Excel workbook (.xlsx)"),
        (archive("d4cc7cdf/metadata.yaml"), "QIIME 2 artifact"),
        (archive("arr_0.npy"), ".npz"),
        (b"\x89HDF\r\n\x1a\n", "biom convert"),
        (b"PAR1\x15\x04", "read_parquet"),
        (pickle.dumps([[0.0, 1.0], [1.0, 0.0]]), "read_pickle"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_foreign_files_are_told_how_to_export(tmp_path, content, says):
    assert says in refused(tmp_path, content)
