"""Rows, columns and subjects whose values say nothing are named, and do not bend the map."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smacofss as ss
from smacofss._plot_command.main import main
from support import ANSWERS, fit, refusal, run
from support.planted import RATINGS, TEAS

BY_ROW = ["--model=unfolding", "--conditionality=row"]
OPTIONS = {"model": "unfolding", "conditionality": "row", "accelerate": True}
GONE = ["person 0", "person 4", "person 11"]


def written(folder, table, name="table.csv"):
    table.to_csv(folder / name)
    return folder / name


def spoiled():
    """A constant row, a row with one value, and an empty one."""
    table = RATINGS.copy()
    table.loc[GONE] = np.nan
    table.loc[GONE[0]], table.iloc[4, 2] = 3.0, 1.0
    return table


def same_fit(result, expected):
    return all(
        result[key] == expected[key] for key in expected.keys() - {"warnings", "warning_codes"}
    )


@pytest.mark.parametrize("transform", ["ratio", "interval", "ordinal"])
def test_constant_rows_are_named_and_left_out(tmp_path, transform):
    options = [*BY_ROW, "--similarity=8", f"--transform={transform}", "--row-labels=yes"]
    result = fit(ANSWERS / "liners.csv", *options)
    table = pd.read_csv(ANSWERS / "liners.csv", index_col=0).drop([5, 10, 31])
    assert result["warnings"][0].startswith("left out 3 rows")
    assert result["warnings"][0].endswith(": 5, 10, 31")
    assert same_fit(result, fit(written(tmp_path, table), *options))


def test_rows_with_one_value_or_none(tmp_path):
    result = fit(written(tmp_path, spoiled()), *BY_ROW)
    assert result["warnings"][0].endswith(", ".join(GONE))
    assert same_fit(result, fit(written(tmp_path, RATINGS.drop(GONE)), *BY_ROW))


def test_by_matrix_only_an_empty_row_goes(tmp_path):
    result = fit(written(tmp_path, spoiled()), "--model=unfolding")
    assert result["warnings"][0] == "left out 1 row without a value: person 11"
    assert result["nrow"] == 11


def test_a_column_that_only_a_constant_row_has(tmp_path):
    table = RATINGS.copy()
    table["tea 3"], table.loc["person 2"] = np.nan, 2.0
    result = fit(written(tmp_path, table), *BY_ROW)
    assert [text.split(": ")[1] for text in result["warnings"][:2]] == ["person 2", "tea 3"]
    rest = RATINGS.drop(index="person 2", columns="tea 3")
    assert same_fit(result, fit(written(tmp_path, rest), *BY_ROW))


def test_rows_that_weights_or_rounding_make_constant(tmp_path):
    table, weights = RATINGS.copy(), 1 + RATINGS
    table.iloc[0] = np.resize([0.1 + 0.2, 0.3], 9)
    weights.iloc[4, 1:] = weights.iloc[11] = 0
    options = [*BY_ROW, "--ordinal", f"--weights={written(tmp_path, weights, 'weights.csv')}"]
    result = fit(written(tmp_path, table), *options)
    assert result["warnings"][0].endswith(", ".join(GONE))
    assert same_fit(result, fit(written(tmp_path, RATINGS.drop(GONE)), *options))


@pytest.mark.parametrize(
    ("parts", "named"), [("matrix", "person 1, tea 8"), ("row", "person 1, person 2, tea 8")]
)
def test_too_few_values_for_a_place(tmp_path, parts, named):
    table = RATINGS.copy()
    table.iloc[1, 2:] = table.iloc[2, 3:] = table.iloc[:10, 8] = np.nan
    options = ["--model=unfolding", f"--conditionality={parts}", "--accelerate"]
    (warning,) = fit(written(tmp_path, table), *options)["warnings"]
    assert f"not determined: {named}." in warning


def test_many_rows_are_counted(tmp_path):
    np.save(tmp_path / "table.npy", np.vstack([np.ones((130, 9)), RATINGS]))
    result = fit(tmp_path / "table.npy", *BY_ROW)
    assert result["warnings"][0].endswith("row99, row100 and 30 more")
    assert result["labels"][0] == "row131"


@pytest.mark.parametrize(("varied", "said"), [(0, "none of the 12"), (1, "only one of the 12")])
def test_a_table_of_constant_rows_is_refused(tmp_path, varied, said):
    table = RATINGS.copy()
    table.iloc[varied:] = np.arange(1.0, 13)[varied:, None] * np.ones(9)
    message = refusal(written(tmp_path, table), *BY_ROW)
    assert said in message
    assert "--conditionality matrix" in message


@pytest.mark.filterwarnings("ignore:left out")
@pytest.mark.parametrize("in_memory", [False, True])
def test_a_start_may_have_the_rows_or_lack_them(tmp_path, in_memory):
    labels = [*RATINGS.index, *RATINGS.columns]
    whole = pd.DataFrame(np.random.default_rng(0).normal(size=(21, 2)), labels, ["x", "y"])
    kept, data = whole.drop(GONE), spoiled() if in_memory else written(tmp_path, spoiled())
    expected = ss.smacof(RATINGS.drop(GONE), **OPTIONS, xinit=kept, itmax=0)
    for start in (whole, whole[::-1], whole.to_numpy(), kept[::-1], kept.to_numpy(), expected):
        result = ss.smacof(data, **OPTIONS, xinit=start, itmax=0)
        assert result.conf == approx(expected.conf)
    for lacking in (kept[1:], whole.rename({"person 1": "stranger"})):
        with pytest.raises(ss.SmacofError, match="person 1"):
            ss.smacof(data, **OPTIONS, xinit=lacking)


def test_python_keeps_each_label_with_its_point():
    names = {"person 1": ' "a",\nb', "person 2": "'=1"}
    with pytest.warns(ss.SmacofWarning, match="left out 3 rows"):
        result = ss.smacof(spoiled().rename(names), **OPTIONS)
    expected = ss.smacof(RATINGS.rename(names).drop(GONE), **OPTIONS)
    assert (result.row_labels, result.column_labels) == (expected.row_labels, list(RATINGS))
    assert result.conf == approx(expected.conf)


@pytest.mark.filterwarnings("ignore:left out")
def test_a_default_index_may_be_one_off_when_the_last_row_goes(tmp_path):
    table = RATINGS.set_axis(range(1, 13))
    table.loc[12] = 3.0
    result = ss.smacof(written(tmp_path, table), **OPTIONS, row_labels="yes")
    with pytest.warns(ss.SmacofWarning, match="counts from 0"):
        ss.fit_variables(result, pd.DataFrame({"age": np.arange(12.0)}), side="rows")


@pytest.mark.filterwarnings("ignore:left out")
@pytest.mark.parametrize("form", ["dat", "bin", "json"])
def test_a_result_knows_the_places_in_the_whole_table(tmp_path, form):
    run(written(tmp_path, spoiled().assign(**{"tea 3": np.nan})), tmp_path / f"r.{form}", *BY_ROW)
    result = ss.read_result(tmp_path / f"r.{form}")
    assert (result.table_nrow, result.table_ncol) == RATINGS.shape
    assert list(RATINGS.index[result.table_index[: result.nrow]]) == result.row_labels
    known = np.insert(result.column_conf[:, 0], 3, 99)
    assert ss.fit_variables(result, known, side="columns").r2 == approx(1)


@pytest.mark.filterwarnings("ignore:left out")
@pytest.mark.parametrize("table", [spoiled(), spoiled().reset_index(drop=True), spoiled().values])
@pytest.mark.parametrize("form", [dict, pd.DataFrame])
def test_metadata_without_labels_may_be_for_the_whole_table(table, form):
    result = ss.smacof(table, **OPTIONS)
    kept, x = ~RATINGS.index.isin(GONE), np.full(12, 99.0)
    x[kept] = result.row_conf[:, 0]
    columns = {"x": x, "kind": np.where(kept, np.where(x > 0, "right", "left"), "gone")}
    whole, mapped = form(columns), form({name: one[kept] for name, one in columns.items()})
    for variables in (whole, x, x[kept]):
        assert ss.fit_variables(result, variables, side="rows").r2 == approx(1)
    assert ss.explore(result, whole).html == ss.explore(result, mapped).html
    for choice in ({"metadata": whole, "color": "kind"}, {"groups": columns["kind"]}):
        key = ss.configuration_plot(result, **choice).get_legend().get_texts()
        assert {"left", "right", "gone"} & {text.get_text() for text in key} == {"left", "right"}
        plt.close()
    with pytest.raises(ss.SmacofError, match="are 9, or 12 with those that were left out"):
        ss.explore(result, form({"x": x[1:]}))


@pytest.mark.parametrize("name", ["map.svg", "map.html"])
def test_plots_take_the_metadata_of_the_whole_table(tmp_path, name):
    run(written(tmp_path, spoiled()), result := tmp_path / "result.json", *BY_ROW)
    kinds = ["unmapped" if label in GONE else "mapped" for label in RATINGS.index]
    metadata = written(tmp_path, pd.DataFrame({"kind": kinds}, RATINGS.index), "metadata.csv")
    options = [f"--metadata={metadata}", "--color=kind"]
    assert main([str(result), str(tmp_path / name), *options]) == 0
    assert "unmapped" not in (tmp_path / name).read_text()


def test_a_judge_whose_ratings_are_all_equal():
    table = pd.read_csv(ANSWERS / "flat_judge.csv")
    (flat,) = [judge for judge, own in table.groupby("judge") if own["rating"].nunique() == 1]
    options = ["--ordinal", "--model=indscal", "--subject-column=judge"]
    warnings = fit(ANSWERS / "flat_judge.csv", *options)["warnings"]
    assert any(f"subject {flat} has dissimilarities that are all equal" in w for w in warnings)


@pytest.mark.parametrize("model", ["identity", "indscal", "idioscal"])
@pytest.mark.parametrize("options", ["", "--ordinal", "--ordinal --ties=2", "--transform=interval"])
def test_all_constant_subjects_are_named(tmp_path, model, options):
    stack = np.array([TEAS, 1 - np.eye(9), TEAS**1.1, 3 - 3 * np.eye(9)])
    stack[3, 0, 1] = stack[3, 1, 0] = np.nan
    np.save(tmp_path / "stack.npy", stack)
    warnings = fit(tmp_path / "stack.npy", f"--model={model}", *options.split())["warnings"]
    assert any(text.startswith("subjects 2, 4 have dissimilarities that") for text in warnings)


def test_all_subjects_with_too_little_data_are_named(tmp_path):
    stack = np.array([TEAS] * 4)
    stack[[1, 3], 2:] = stack[[1, 3], :, 2:] = np.nan
    np.save(path := tmp_path / "stack.npy", stack)
    assert "subjects 2, 4 have too few pairs" in fit(path, "--model=indscal")["warnings"][-1]
    stack[[1, 3]] = 0
    np.save(path, stack)
    assert "subjects 2, 4: no dissimilarity is positive" in refusal(path, "--model=indscal")
