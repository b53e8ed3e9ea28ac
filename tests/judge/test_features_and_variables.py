"""Features, variables and factors on a map, against vegan and plain NumPy."""

import dataclasses
import functools
import itertools
import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import sparse

import smacofss as ss
from smacofss.judge import explained
from support import ROOT

pytestmark = pytest.mark.project

TABLES, ECOLOGY = ROOT / "tests/data/tables", ROOT / "tests/data/ecology"
VEGAN = json.loads((ECOLOGY / "envfit.json").read_text())
COUNTS = pd.read_csv(TABLES / "meadow.csv", index_col=0)
SITES = pd.read_csv(ECOLOGY / "meadow_sites.csv", index_col=0)


@functools.cache
def meadow():
    result = ss.smacof(COUNTS, metric="braycurtis")
    return dataclasses.replace(result, conf=np.reshape(VEGAN["map"], (-1, 2)))


def r2_of(conf, y):
    known = np.isfinite(y)
    design = np.column_stack([conf[known], np.ones(known.sum())])
    return 1 - np.linalg.lstsq(design, y[known], rcond=None)[1][0] / y[known].var() / known.sum()


@pytest.mark.parametrize(
    "table",
    [
        TABLES / "meadow.csv",
        COUNTS[::-1],
        COUNTS[::-1].T,
        COUNTS.to_numpy(),
        COUNTS.to_numpy().T,
        sparse.coo_array(COUNTS),
        sparse.csr_matrix(COUNTS.T),
    ],
)
def test_scores_are_vegans(table):
    assert ss.feature_scores(meadow(), table).scores.ravel() == approx(VEGAN["scores"])
    expanded = ss.feature_scores(meadow(), table, expand=True)
    assert expanded.scores.ravel() == approx(VEGAN["expanded"])
    assert expanded.totals == approx(COUNTS.sum().to_numpy())


@pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("otu_taxonomy.tsv", lambda path: pd.read_table(path, header=1, index_col=0).T[:-1]),
        ("final.count_table", lambda path: pd.read_table(path, index_col=0).T[1:]),
        ("final.opti_mcc.shared", lambda path: pd.read_table(path).iloc[:, 3:]),
        ("sum_column.csv", lambda path: pd.read_csv(path, index_col=0).iloc[:, :-1]),
        ("sum_row.csv", lambda path: pd.read_csv(path, index_col=0)[:-1]),
        ("counts_without_ids.csv", pd.read_csv),
    ],
)
def test_scores_from_the_file_that_was_mapped(name, counts):
    result, table = ss.smacof(TABLES / name, metric="braycurtis"), counts(TABLES / name)
    found, weights = ss.feature_scores(result, TABLES / name), table.to_numpy(float)
    assert found.names == list(map(str, table.columns))
    assert found.scores == approx((weights / weights.sum(axis=0)).T @ result.conf)


def test_columns_that_the_fit_skipped_are_no_features():
    path = TABLES / "with_metadata.csv"
    skipped = ["habitat", "date", "pH", "elevation", "grazed"]
    result = ss.smacof(path, metric="braycurtis", skip_columns=skipped)
    kept = pd.read_csv(path, index_col=0).drop(columns=skipped)
    assert ss.feature_scores(result, path).names == list(kept)


def test_counts_with_a_comma_that_may_group_thousands(tmp_path):
    result = ss.smacof(pd.DataFrame(1 - np.eye(3), list("abc"), list("abc")))
    (tmp_path / "counts.tsv").write_text("id\tx\ty\na\t12,500\t1\nb\t950\t2\nc\t3\t4\n")
    with pytest.raises(ss.SmacofError, match="12,500, whose comma may group thousands"):
        ss.feature_scores(result, tmp_path / "counts.tsv")


def test_abundances_that_are_no_weights():
    absent = ss.feature_scores(meadow(), COUNTS.assign(ghost=0), expand=True)
    assert np.isnan(absent.scores[-1]).all()
    assert absent.scores[:-1].ravel() == approx(VEGAN["expanded"])
    for table, message in [
        (COUNTS.assign(x=-1), "x is -1 for site_01"),
        (sparse.csr_array(COUNTS.assign(x=-1)), "13 is -1 for site_01"),
        (COUNTS.assign(x=np.nan), "x is missing"),
        (COUNTS[1:], "lacks site_01"),
        (0 * COUNTS, "only zeros"),
        (TABLES / "dense.biom", "CSV or TSV"),
    ]:
        with pytest.raises(ss.SmacofError, match=message):
            ss.feature_scores(meadow(), table)


@pytest.mark.parametrize(
    "sites",
    [
        ECOLOGY / "meadow_sites.csv",
        SITES[::-1],
        SITES[::-1].reset_index(),
        SITES.to_dict("list"),
        ss.read_metadata(SITES, list(COUNTS.index)),
    ],
)
def test_variables_and_factors_are_vegans(sites):
    fitted = ss.fit_variables(meadow(), sites, 9999)
    assert (fitted.names, list(fitted.factors)) == (["pH", "slope"], ["use", "aspect"])
    assert fitted.directions.ravel() == approx(VEGAN["directions"])
    assert fitted.r2 == approx(VEGAN["r2"])
    assert fitted.pvalues == approx(VEGAN["pvalues"], abs=0.015)
    factors = fitted.factors.values()
    assert fitted.factors["use"].levels == ["fallow", "grazed", "mown"]
    assert np.vstack([one.centroids for one in factors]).ravel() == approx(VEGAN["centroids"])
    assert [one.r2 for one in factors] == approx(VEGAN["factor_r2"])
    assert [one.pvalue for one in factors] == approx(VEGAN["factor_pvalues"], abs=0.015)


def test_each_column_is_tested_on_the_objects_that_have_it(monkeypatch):
    random = np.random.default_rng(0)
    values = np.where(random.random((14, 40)) < 0.1, np.nan, random.normal(size=(14, 40)))
    values[:, 0] = [3, 1, 4, 1, 5, *[np.nan] * 9]
    fitted = ss.fit_variables(meadow(), values, 4999)
    assert fitted.r2 == approx([r2_of(meadow().conf, y) for y in values.T])
    every = [r2_of(meadow().conf[:5], np.array(y)) for y in itertools.permutations(values[:5, 0])]
    assert fitted.pvalues[0] == approx(np.mean(every >= fitted.r2[0] - 1e-9), abs=0.02)
    assert ss.fit_variables(meadow(), values[:, 7], 4999).pvalues[0] == fitted.pvalues[7]
    monkeypatch.setattr(explained, "MOST_COLUMNS", 3)
    assert ss.fit_variables(meadow(), values, 4999, workers=1).pvalues == approx(fitted.pvalues)


def test_columns_that_cannot_be_fitted():
    sites = SITES.assign(code=list("abcdefghijklmn"), year=2024, block=[1, 2] * 7)
    with pytest.warns(ss.SmacofWarning, match="2 of the columns .'code', 'year'"):
        fitted = ss.fit_variables(meadow(), sites, 9, factors=["block"])
    assert fitted.factors["block"].centroids[1] == approx(meadow().conf[1::2].mean(axis=0))
    assert ss.fit_variables(meadow(), SITES["use"], 9).factors["use"].r2 == fitted.factors["use"].r2
    with pytest.raises(ss.SmacofError, match="year is constant"):
        ss.fit_variables(meadow(), sites[["pH", "year"]])
    with pytest.raises(ss.SmacofError, match="no column blok"):
        ss.fit_variables(meadow(), sites, factors=["blok"])


def test_layers_share_one_map():
    scores, fitted = ss.feature_scores(meadow(), COUNTS), ss.fit_variables(meadow(), SITES, 9)
    ax = fitted.plot(scores.plot(Figure().subplots(), most=3, title="Meadow"))
    ax.figure.draw_without_rendering()
    texts = [text.get_text() for text in ax.texts]
    assert (ax.get_title(), texts.count("site_01")) == ("Meadow", 1)
    assert {"pH", "use: mown"} <= set(texts)
    assert set(texts) & set(COUNTS) == set(COUNTS.sum().nlargest(3).index)
    with pytest.raises(ss.SmacofError, match="other dimensions"):
        scores.plot(ax, dim1=1, dim2=0)
    with pytest.warns(ss.SmacofWarning, match="title is not used"):
        scores.plot(ax, title="Again")
    ax.clear()
    assert "site_01" in [text.get_text() for text in scores.plot(ax).texts]


def test_only_the_strongest_are_drawn():
    fitted = ss.fit_variables(meadow(), np.random.default_rng(0).random((14, 3000)), 9)

    def drawn(**choices):
        ax = fitted.plot(Figure().subplots(), labels=False, **choices)
        return {text.get_text() for text in ax.texts} - {""}

    assert drawn() == {fitted.names[k] for k in np.argsort(-fitted.r2)[:12]}
    assert drawn(show=["5"]) == {"5"}
