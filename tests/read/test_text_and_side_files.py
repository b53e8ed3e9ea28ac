"""Encodings, compression, numbers, features, and the files beside INPUT."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support import DATA, EKMAN, GRUIJTER, fit, random_delta, read, refusal, refused, run

TEXT = ",Zürich,€,c\nZürich,0,1.5,2.5\n€,1.5,0,3.5\nc,2.5,3.5,0\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    delta, labels = read(tmp_path, TEXT.replace("\n", end).encode(encoding))
    assert (delta.tolist(), labels) == ([1.5, 2.5, 3.5], ["Zürich", "€", "c"])


@pytest.mark.parametrize("word", ["NA", "NaN", "#N/A", "", "gone", "-9"])
def test_missing_values(tmp_path, word):
    options = [f"--missing={word}"] * (word in ("gone", "-9"))
    np.testing.assert_equal(
        read(tmp_path, TEXT.replace("2.5", word), *options)[0], [1.5, np.nan, 3.5]
    )


@pytest.mark.parametrize("program", ["gzip", "xz", "zstd", "bzip2"])
def test_compressed_files_and_pipes(tmp_path, program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    packed = subprocess.check_output([program, "-c"], input=EKMAN.read_bytes())
    path = tmp_path / "a b;$(x)'.z"
    path.write_bytes(packed)
    assert fit(path) == fit("-", input=packed) == fit(EKMAN)
    assert "cut short or damaged" in refused(tmp_path, packed[:-5])
    assert "install it" in refusal(path, env={"PATH": str(tmp_path)})


def test_a_workbook_is_told_what_to_export(tmp_path):
    message = refused(tmp_path, b"PK\3\4" + bytes(40))
    assert "CSV" in message
    assert "qiime tools export" in message


@pytest.mark.parametrize("form", ["{!r}", "{:.18e}", "{:.6f}", "{:.30e}"])
def test_numbers_are_correctly_rounded(tmp_path, form):
    random = np.random.default_rng(0)
    numbers = random.random(19900) * 10.0 ** random.integers(-30, 30, 19900)
    texts = [form.format(number) for number in numbers.tolist()]
    assert read(tmp_path, "\n".join(texts))[0].tolist() == [float(text) for text in texts]


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", ">f2", "u1", ">i2", "<i8", "longdouble"])
@pytest.mark.parametrize("order", "CF")
def test_npy_types(tmp_path, dtype, order):
    delta = random_delta(7, levels=50)
    np.save(tmp_path / "m.npy", np.array(squareform(delta), dtype, order=order))
    assert read(tmp_path, (tmp_path / "m.npy").read_bytes())[0].tolist() == delta.tolist()


@pytest.mark.parametrize(
    "metric", ["euclidean", "cityblock", "cosine", "correlation", "braycurtis", "jaccard"]
)
def test_metrics_are_scipys(tmp_path, metric):
    counts = np.random.default_rng(0).poisson(1.0, (150, 23))
    expected = pdist(counts > 0 if metric == "jaccard" else counts, metric)
    named = pd.DataFrame(counts, [f"s{k}" for k in range(150)]).add_prefix("otu")
    for text in (
        named.to_csv(),
        pd.DataFrame(counts).to_csv(),
        named.to_csv(header=False, index=False),
    ):
        delta, _ = read(tmp_path, text, "--metric", metric, "--threads=3")
        np.testing.assert_allclose(delta, expected, rtol=1e-13, atol=1e-15)


def test_iris_from_its_table():
    result = fit(DATA / "iris.csv", "--metric=euclidean")
    assert (result["stress"], result["niter"]) == (pytest.approx(0.0010702589, abs=1e-10), 155)


def test_faults_in_features_are_named(tmp_path):
    table = "site,a,b\nx,1,2\nbare,0,0\nz,3,1\n"
    assert "bare is empty" in refused(tmp_path, table, "--metric=braycurtis")
    assert "line 4, field 3" in refused(tmp_path, table.replace("3,1", "3,"), "--metric=cosine")
    counted = "".join(f"{k},{k % 3}.5,2\n" for k in range(1, 7))
    assert "--row-labels" in refused(tmp_path, counted, "--metric=euclidean")


def test_text_columns_are_left_out_with_a_warning(tmp_path):
    (tmp_path / "t").write_text("id,kind,x,y\na,u,0,0\nb,u,3,4\nc,v,6,8\n")
    result = fit(tmp_path / "t", "--metric=euclidean")
    assert result["delta"] == [5, 5, 10]
    assert "kind holds text" in result["warnings"][0]


def test_labels_from_a_file(tmp_path):
    (tmp_path / "names").write_text("one\ntwo words\n3\n")
    assert read(tmp_path, TEXT, "--labels", tmp_path / "names")[1] == ["one", "two words", "3"]
    assert "3 labels for 14 objects" in refusal(EKMAN, "--labels", tmp_path / "names")


def test_weights_and_starts_are_matched_by_label(tmp_path):
    delta = pd.read_csv(GRUIJTER, index_col=0)
    order = delta.index[::-1]
    (delta**2).loc[order, order].to_csv(tmp_path / "w", sep=";", decimal=",")
    expected = fit(GRUIJTER, "--weight-power=2")
    assert fit(GRUIJTER, "--weights", tmp_path / "w")["stress"] == pytest.approx(expected["stress"])
    pd.DataFrame(expected["conf"], delta.index).loc[order].to_csv(tmp_path / "x", sep="\t")
    again = fit(GRUIJTER, "--weight-power=2", "--xinit", tmp_path / "x", "--itmax=0")
    np.testing.assert_allclose(again["conf"], expected["conf"], atol=1e-6)


@pytest.mark.project
def test_scikit_bio_reads_an_ordination(tmp_path):
    import skbio

    run(GRUIJTER, tmp_path / "o", "--output-format=ordination")
    ordination, result = skbio.OrdinationResults.read(str(tmp_path / "o")), fit(GRUIJTER)
    assert list(ordination.samples.index) == result["labels"]
    np.testing.assert_allclose(ordination.samples, result["conf"], rtol=1e-12)
    assert ordination.proportion_explained is None
    np.testing.assert_allclose(ordination.eigvals, np.square(result["conf"]).sum(axis=0))


def test_a_row_of_totals_is_pointed_out(tmp_path):
    (tmp_path / "t").write_text("id,x,y\na,1,2\nb,3,5\nTotal,9,7\n")
    assert "last row, Total" in fit(tmp_path / "t", "--metric=cityblock")["warnings"][0]


def test_the_named_decimal_mark_is_inputs_alone(tmp_path):
    (tmp_path / "d").write_text("a;0;3,0;4,0\nb;3,0;0;5,0\nc;4,0;5,0;0\n")
    (tmp_path / "w").write_text("a,b,1.250\na,c,2.500\nb,c,3.750\n")
    run(tmp_path / "d", tmp_path / "start")
    others = ["--xinit", tmp_path / "start", "--weights", tmp_path / "w"]
    assert fit(tmp_path / "d", "--decimal=comma", *others)["weightmat"] == [1.25, 2.5, 3.75]


@pytest.mark.parametrize("names", [["1,5", "2,5", "3,5"], ["1,234", "2,345", "3,456"]])
def test_labels_like_decimal_commas_survive_a_native_file(tmp_path, names):
    ss.write_data(ss.make_data([3.5, 4, 5], labels=names), tmp_path / "native")
    delta, labels = read(tmp_path, (tmp_path / "native").read_text())
    assert (delta.tolist(), labels) == ([3.5, 4, 5], names)
