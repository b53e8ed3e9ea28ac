"""Tables of features: what is said of them, how they reach Python, and how new rows are placed."""

import json

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.spatial.distance import cdist, pdist, squareform

import smacofss as ss
from support import ROOT, fit, read, refusal, refused, run

MEADOW = ROOT / "tests/data/tables/meadow.csv"
MIXED = ROOT / "tests/data/ecology/mixed.csv"
FRAME = pd.read_csv(MEADOW, index_col=0)
OLD, NEW = FRAME[:10], FRAME[10:] * 3
BRAY = "--metric=braycurtis"
BIOM = {
    "rows": [{"id": "a"}, {"id": "b"}],
    "columns": [{"id": "x"}, {"id": "y"}, {"id": "z"}],
    "matrix_type": "sparse",
    "shape": [2, 3],
    "data": [[0, 0, 1], [1, 1, 2], [0, 2, 3], [1, 2, 1]],
}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps(BIOM)[:-9], "cut short"),
        (json.dumps({**BIOM, "shape": [2, 10**12]}), "its shape is"),
        (json.dumps({**BIOM, "data": [[2, 0, 1]]}), "entry 1"),
        (json.dumps({**BIOM, "data": [[0, 0, 1], [0, 0, 2]]}), "a and x twice"),
        (json.dumps({**BIOM, "matrix_type": "dense"}), "not 2 rows of 3"),
        ('{"id":' + "[" * 10**5, "limit of 64 levels"),
        ("%%MatrixMarket matrix coordinate real general\n99999999 3 1\n1 1 1\n", "claims"),
        ("site,species,count\na,u,1\na,v,2\nb,u,1\na,u,4\n", "a and u twice"),
        ("Representative_Sequence\ttotal\ta\tb\ns\t5\t1,2\t2,2\n", "do not add up"),
        ("#clade_name\tNCBI_tax_id\trelative_abundance\nk__A\t2\t90\nk__B\t3\t10\n", "merge"),
        ("site,species,count\na,u,few\na,v,2\nb,u,1\nc,v,4\n", "'few' is not a number"),
        ("a,u,#DIV/0!\na,v,2\nb,u,1\nc,v,4\nc,u,4\n", "'#DIV/0!' is not a number"),
        ("id,x,y\na,few,2\nb,1,1\nc,2,4\nd,1,3\n", "'few' is not a number"),
        ("site,u,v,w\na,NA,NA,NA\nb,1,2,3\nc,4,1,1\nd,2,2,0\n", "line 2, field 2 is missing"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(tmp_path, text, message):
    assert message in refused(tmp_path, text, BRAY)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FRAME.assign(N=FRAME.sum(axis=1)).to_csv(), "column N is the total"),
        (FRAME.assign(pH=6.5).to_csv(), "pH is counted as a species"),
        (FRAME.assign(visit=range(14)).to_csv(), "visit counts the rows"),
        ("ID\tx\ty\tz\nk__A\t9\t8\t7\nk__A|p__B\t1\t5\t7\nk__C\t1\t2\t4\n", "ranks overlap"),
        ("a,b,1\na,c,2\nb,c,2.5\nb,d,1\nc,d,2\nd,a,1\n", "name no --metric"),
    ],
    ids=lambda value: value[:20],
)
def test_doubts_are_said(tmp_path, text, message):
    (tmp_path / "table").write_text(text)
    assert message in " ".join(fit(tmp_path / "table", BRAY)["warnings"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("b,4.7,herb", "b,4.7,Herb", "'Herb' and 'herb' are two categories"),
        ("\nf,", "\nTotal,", "last row, Total"),
        (",1\n", ",1 kg\n", "same is read as categories"),
    ],
)
def test_doubts_about_mixed_columns_are_said(tmp_path, old, new, message):
    (tmp_path / "table").write_text(MIXED.read_text().replace(old, new))
    assert message in " ".join(fit(tmp_path / "table", "--metric=gower")["warnings"])


@pytest.mark.parametrize("units", [",g,,,cm,", ",-,-,-,-,-"])
def test_units_are_no_object(tmp_path, units):
    text = MIXED.read_text().replace("same\n", f"same\n{units}\n")
    assert read(tmp_path, text, "--metric=gower")[1] == list("abcdef")


def test_samples_named_by_a_hash_stay_the_objects(tmp_path):
    hashed = FRAME.set_axis(pd.Index([f"{k:032x}" for k in range(10, 24)], name="sample"))
    assert read(tmp_path, hashed.to_csv(), BRAY)[1] == list(hashed.index)


def test_a_heading_may_hold_a_comma(tmp_path):
    text = FRAME.assign(**{"N, mg/l": 99}).to_csv()
    delta, _ = read(tmp_path, text, BRAY, "--skip-columns=N, mg/l,2")
    np.testing.assert_allclose(delta, pdist(FRAME.iloc[:, 1:], "braycurtis"))


@pytest.mark.parametrize("form", [pd.DataFrame, np.asarray, scipy.sparse.csc_array])
def test_tables_in_memory_take_the_options(form):
    reading = {"objects": "columns", "skip_columns": [1, 3], "standardize": ["sqrt", "total"]}
    result = ss.smacof(form(FRAME.T), metric="cityblock", **reading)
    roots = np.sqrt(FRAME.drop(FRAME.index[[0, 2]]))
    expected = pdist(roots.div(roots.sum(axis=1), axis=0), "cityblock")
    np.testing.assert_allclose(result.delta, np.sort(expected))
    recorded = {name: result.settings[name] for name in reading}
    assert recorded == {"objects": "columns", "skip_columns": "1,3", "standardize": "sqrt,total"}


@pytest.mark.parametrize(
    ("frame", "name"),
    [
        (FRAME.assign(Total=FRAME.sum(axis=1)), "Total"),
        (pd.concat([FRAME, FRAME.sum().to_frame("All").T]), "All"),
        (FRAME.assign(plot_id=range(len(FRAME))), "plot_id"),
    ],
)
def test_totals_and_serial_numbers_in_a_data_frame(frame, name):
    with pytest.warns(ss.SmacofWarning, match=f"'{name}' is taken as data"):
        ss.make_data(frame, metric="braycurtis")


def test_a_sparse_table_is_never_made_dense():
    rows, columns = np.repeat(np.arange(400), 2), np.arange(800) * 10**4 % 7_000_000
    table = scipy.sparse.coo_array((np.ones(800), (rows, columns)), shape=(400, 9_000_000))
    narrow = table.tocsc()[:, np.unique(columns)].toarray()
    found = ss.make_data(table, metric="braycurtis", standardize="hellinger").stored_delta
    np.testing.assert_allclose(found, pdist(narrow, "braycurtis"))


def test_gower_on_a_data_frame():
    frame = pd.read_csv(MIXED, index_col=0)
    expected = ss.read_data(MIXED, metric="gower")
    for table in (frame, frame.convert_dtypes(), frame.astype({"form": "category"})):
        data = ss.make_data(table, metric="gower")
        assert (data.labels, list(data.stored_delta)) == (
            expected.labels,
            list(expected.stored_delta),
        )


@pytest.mark.parametrize("name", ["data.bin", "data.dat"])
def test_the_record_survives_conversion(tmp_path, name):
    run(MEADOW, tmp_path / name, "--convert", BRAY, "--standardize=sqrt,max", "--skip-columns=2,3")
    run(tmp_path / name, tmp_path / "again.dat", "--convert")
    direct = ss.smacof(MEADOW, metric="braycurtis", standardize="sqrt,max", skip_columns=[2, 3])
    for data in (tmp_path / "again.dat", ss.read_data(tmp_path / name)):
        result = ss.smacof(data)
        assert (result.settings, result.stress) == (direct.settings, direct.stress)


def across(placed):
    """The dissimilarities of the new objects to the old."""
    square = np.zeros((placed.nobj, placed.nobj))
    square[placed.iind, placed.jind] = placed.delta
    return square[10:, :10]


@pytest.mark.parametrize(
    ("reading", "unit"),
    [
        ({"metric": "cityblock", "standardize": "max"}, OLD.max()),
        ({"metric": "cityblock", "standardize": "zscore"}, OLD.std()),
        ({"metric": "gower"}, (OLD.max() - OLD.min()) * 12),
    ],
)
def test_new_rows_are_scaled_by_the_old(tmp_path, reading, unit):
    result, both = ss.smacof(OLD, **reading), pd.concat([OLD, NEW])
    both.to_csv(tmp_path / "both.csv")
    metric = reading["metric"]
    for placed in (
        ss.place(result, NEW.iloc[:, ::-1], features=OLD[::-1]),
        ss.smacof(both, fix=result, metric=metric),
        ss.smacof(tmp_path / "both.csv", fix=result, metric=metric),
    ):
        np.testing.assert_allclose(across(placed), cdist(NEW / unit, OLD / unit, "cityblock"))
        assert (placed.labels, placed.warnings) == (list(both.index), [])
        assert placed.settings.get("standardize") == reading.get("standardize")
    one = ss.place(result, NEW.iloc[0], features=scipy.sparse.csr_array(OLD))
    np.testing.assert_allclose(across(one), across(placed)[:1])


def test_scales_are_not_mixed(tmp_path):
    OLD.to_csv(tmp_path / "old.csv")
    run(tmp_path / "old.csv", tmp_path / "map", BRAY, "--standardize=max")
    fix = f"--fix={tmp_path / 'map'}"
    assert "--metric braycurtis" in refusal(MEADOW, fix, "--metric=euclidean", status=2)
    assert "--standardize max" in refusal(MEADOW, fix, BRAY, "--standardize=sqrt", status=2)
    run(MEADOW, tmp_path / "all.bin", "--convert", BRAY, "--standardize=max")
    assert "scaled by all" in fit(tmp_path / "all.bin", fix)["warnings"][0]


def test_new_similarities_are_read_as_the_old():
    delta = squareform(pdist(FRAME, "braycurtis"))
    result = ss.smacof(1 - delta[:10, :10], similarity=1)
    for placed in (
        ss.place(result, 1 - delta[10:, :10]),
        ss.place(result, delta[10:, :10], similarity=None),
    ):
        np.testing.assert_allclose(across(placed), delta[10:, :10])
    with pytest.raises(ss.SmacofError, match="similarity=None"):
        ss.place(result, 5 * delta[10:, :10])
    with pytest.warns(ss.SmacofWarning, match="1 negative"):
        placed = ss.place(ss.smacof(delta[:10, :10], negative="zero"), [-0.1, *delta[10, 1:10]])
    assert placed.delta[0] == 0


def test_a_bootstrap_draws_the_features_of_any_layout():
    reading = {"metric": "braycurtis", "standardize": "wisconsin"}
    plain = ss.bootstrap(FRAME, 4, **reading)
    turned = ss.bootstrap(
        FRAME.T.assign(note="x"), 4, objects="columns", skip_columns="note", **reading
    )
    sparse = ss.bootstrap(scipy.sparse.csr_array(FRAME), 4, **reading)
    for other in (turned, sparse):
        np.testing.assert_allclose(other.covariance, plain.covariance, atol=1e-12)
    assert plain.result.settings["standardize"] == "wisconsin"


def test_python_describes_a_file(capsys):
    options = {"metric": "braycurtis", "objects": "columns"}
    text = ss.describe(MEADOW, **options)
    assert "12 objects, 14 features" in text
    assert ss.read_data(MEADOW, describe=True, **options).nobj == 12
    assert capsys.readouterr().out == text
    with pytest.raises(ss.SmacofError, match="fits nothing"):
        ss.smacof(MEADOW, describe=True, **options)


def test_options_for_matrices_reach_python():
    square = squareform(pdist(FRAME))
    lopsided = np.tril(square) - np.triu(square)
    result = ss.smacof(pd.DataFrame(lopsided), triangle="lower")
    assert (result.stress, result.settings["triangle"]) == (ss.smacof(square).stress, "lower")
    king = ss.read_data(MEADOW.with_name("king.kin0"), value_column="Kinship", similarity=0.5)
    assert ss.smacof(king).settings["value_column"] == "Kinship"
