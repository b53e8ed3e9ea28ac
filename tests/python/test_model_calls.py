"""The further models from Python: the same as the command line, with labels kept."""

import numpy as np
import pandas as pd
import pytest
import sklearn.manifold
from pytest import approx
from scipy.spatial.distance import pdist, squareform
from sklearn.utils.estimator_checks import parametrize_with_checks

import smacofss as ss
from smacofss._engine.options import flags
from smacofss.sklearn import ClassicalMDS
from support import UNFINISHED, fit, run
from support.planted import JUDGES, MODELS, NAMES, RATINGS, TEAS, TYPOS, VARIABLES, write_judges

pytestmark = [pytest.mark.project, pytest.mark.filterwarnings(UNFINISHED)]
STACK = np.array(list(JUDGES.values()))
COUNTS = {"format", "version", "ncurve", "nsubjects", "nvariables", "noutliers"}


def long_table():
    frames = [
        pd.DataFrame(
            [(a, b, name, table.loc[a, b]) for a in NAMES for b in NAMES if a < b],
            columns=["a", "b", "judge", "value"],
        )
        for name, table in JUDGES.items()
    ]
    return pd.concat(frames, ignore_index=True)


def arguments(model, folder):
    if model == "indscal":
        return [write_judges(folder), "--input-format=files", "--model=indscal"]
    data, options = MODELS[model]
    data.to_csv(folder / "data.csv")
    if model == "constraints":
        VARIABLES.set_axis(["a", "b", "c"], axis=1).to_csv(folder / "variables.csv")
        options = {"constraints": folder / "variables.csv"}
    return [folder / "data.csv", *flags(options)]


@pytest.mark.parametrize("model", MODELS)
def test_every_field_is_that_of_the_command_line(tmp_path, model):
    data, options = MODELS[model]
    result, command = ss.smacof(data, **options), arguments(model, tmp_path)
    written = fit(*command)
    run(*command, tmp_path / "out.txt")
    read = ss.read_result(tmp_path / "out.txt")
    assert result.model_name == read.model_name == model
    assert not result.is_start
    read.settings.pop("input_format", None)
    assert result.settings == read.settings
    for key in written.keys() - COUNTS - {"settings"}:
        for one in (read, result)[: 1 if key in ("subjects", "variables") else 2]:
            value = getattr(one, key)
            value = value + 1 if key.endswith(("iind", "jind", "_index")) else value
            np.testing.assert_equal(value, written[key], key)


def test_subjects_in_every_form():
    expected = ss.smacof(JUDGES, model="indscal")
    assert (expected.subjects, expected.labels) == (list(JUDGES), NAMES)
    first, second, third = JUDGES.values()
    long = long_table()
    mirrored = pd.concat([long, long.rename(columns={"a": "b", "b": "a"})])
    for data, options in [
        ([first, second.iloc[::-1, ::-1], ss.make_data(third)], {}),
        ([first.to_numpy(), second, third], {}),
        (STACK, {"labels": NAMES}),
        (STACK.tolist(), {"labels": NAMES}),
        ([squareform(one) for one in STACK], {"labels": NAMES}),
        (20 - STACK, {"labels": NAMES, "similarity": 20}),
        (long, {"subject_column": "judge"}),
        (mirrored.assign(note=1), {"subject_column": 3, "value_column": "value"}),
    ]:
        result = ss.smacof(data, model="indscal", **options)
        assert result.labels == NAMES
        assert result.conf == approx(expected.conf, abs=1e-7)


def test_a_subject_may_lack_an_object():
    holes = STACK.copy()
    holes[0, 8] = holes[0, :, 8] = np.nan
    fewer = [JUDGES["../a/b"].iloc[:8, :8], *list(JUDGES.values())[1:]]
    stress = ss.smacof(fewer, model="idioscal").stress
    assert ss.smacof(holes, model="idioscal").stress == approx(stress)
    assert ss.smacof(20 - holes, model="idioscal", similarity=20).stress == approx(stress)


def test_subjects_weights_and_starts():
    weights = {name: 1 / (1 + table) for name, table in reversed(JUDGES.items())}
    result = ss.smacof(JUDGES, model="indscal", weights=weights)
    long = long_table().assign(w=lambda table: 1 / (1 + table.value))
    same = ss.smacof(long, model="indscal", subject_column="judge", weights="w")
    assert result.weighted
    assert same.stress == result.stress
    assert ss.smacof(STACK, model="indscal", weights=1 / (1 + STACK)).stress == result.stress
    start = pd.DataFrame(result.conf, NAMES)[::-1]
    again = ss.smacof(JUDGES, model="identity", xinit=start, itmax=0, weights=TEAS)
    assert ss.procrustes(result, again).disparity == approx(0, abs=1e-12)


def test_a_subjects_own_map():
    result = ss.smacof(JUDGES, model="idioscal")
    pairs = pd.DataFrame(result.residuals()).query("subject == '$x_{'")
    own = pd.DataFrame(squareform(pdist(result.subject_conf("$x_{"))), NAMES, NAMES)
    ends = zip(pairs.label_i, pairs.label_j, strict=True)
    assert [own.loc[pair] for pair in ends] == approx(list(pairs.confdist))
    assert np.array_equal(result.subject_conf(1), result.subject_conf("$x_{"))
    assert "3 subjects" in repr(result)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (JUDGES, {}, "several subjects"),
        (STACK, {"model": "sphere"}, "several subjects"),
        ({**JUDGES, "a/z": 0 * TEAS}, {"model": "indscal"}, "subject a/z"),
        ([STACK[0], STACK[1, :8, :8]], {"model": "indscal"}, "subject 2 has no labels"),
        (long_table().iloc[[0, 0]], {"model": "indscal", "subject_column": "judge"}, "twice"),
        (TEAS, {"constraints": VARIABLES[1:]}, "lacks tea 0"),
        (TEAS, {"constraints": VARIABLES.assign(**{"a,b": 1})}, "a,b is the same"),
        (TEAS, {"constraints": VARIABLES.assign(gap=np.nan)}, "gap for tea 0"),
        (JUDGES, {"model": "indscal", "constraints": VARIABLES}, "different models"),
        (STACK, {"model": "unfolding"}, "rows by columns"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(ss.SmacofError, match=message):
        ss.smacof(data, **options)


def test_unfolding_keeps_labels_gaps_and_weights(tmp_path):
    table = RATINGS[:9].copy()
    table.iloc[2, 3] = np.nan
    weights = 1 / (1 + RATINGS[:9])
    table.to_csv(tmp_path / "table.csv")
    weights.to_csv(tmp_path / "weights.csv")
    options = {"model": "unfolding", "itmax": 20}
    expected = ss.smacof(tmp_path / "table.csv", weights=tmp_path / "weights.csv", **options)
    assert (expected.row_labels, expected.column_labels) == (list(table.index), NAMES)
    assert (expected.ndat, expected.row_conf.shape) == (80, (9, 2))
    for data in (table, tmp_path / "table.csv"):
        result = ss.smacof(data, weights=weights.iloc[::-1, ::-1], **options)
        assert (result.labels, result.stress) == (expected.labels, expected.stress)
    bare = ss.smacof(table.to_numpy(), weights=weights.to_numpy(), **options)
    assert bare.stress == expected.stress
    half = ss.smacof(table.reset_index(drop=True), **options)
    assert half.labels == bare.row_labels + NAMES
    for data, start in [(table, expected), (table.to_numpy(), bare), (table, expected.conf)]:
        again = ss.smacof(data, model="unfolding", xinit=start, itmax=0)
        assert ss.procrustes(expected.conf, again.conf).disparity == approx(0, abs=1e-12)


def test_constraints_in_every_form(tmp_path):
    TEAS.to_csv(tmp_path / "teas.csv")
    expected = ss.smacof(TEAS, constraints=VARIABLES[::-1])
    assert expected.variables == list(VARIABLES)
    assert (VARIABLES - VARIABLES.mean()).to_numpy() @ expected.coefficients == approx(
        expected.conf
    )
    for data in (TEAS.to_numpy(), tmp_path / "teas.csv"):
        for table in (VARIABLES, VARIABLES.to_numpy(), VARIABLES.to_dict("list")):
            assert ss.smacof(data, constraints=table).stress == expected.stress


def test_outliers_are_named():
    worst = pd.DataFrame(ss.smacof(TYPOS, loss="huber").outliers()).iloc[0]
    assert (worst.label_i, worst.label_j, worst.delta) == ("tea 4", "tea 1", 9)
    assert pd.DataFrame(ss.smacof(TEAS, loss="huber", loss_scale=9).outliers()).empty


def test_describe_takes_data_in_memory():
    assert "$x_{" in ss.describe(JUDGES, model="indscal")
    assert "person 0" in ss.describe(RATINGS, model="unfolding")


@pytest.mark.filterwarnings("ignore:with ndim")
@pytest.mark.parametrize("model", MODELS)
def test_judging_keeps_the_model_or_refuses_it(model):
    data, options = MODELS[model]
    results = ss.scree(data, **options).results
    assert {result.model_name for result in results} == {model}
    assert len({result.loss_scale for result in results}) == 1
    if model in ("indscal", "sphere", "constraints"):
        with pytest.raises(ss.SmacofError, match=f"place does not work with .*{model}"):
            ss.place(results[1], np.ones(results[1].nobj))
    for judge, more in [(ss.jackknife, {}), (ss.permutation_test, {"permutations": 3})]:
        if model in ("indscal", "unfolding"):
            with pytest.raises(ss.SmacofError, match=f"{judge.__name__} .* {model}"):
                judge(data, **options)
        else:
            assert judge(data, **options, **more).result.model_name == model


def test_refits_keep_the_robust_scale():
    found = ss.jackknife(TYPOS, loss="huber")
    given = ss.jackknife(TYPOS, loss="huber", loss_scale=found.result.loss_scale)
    assert found.movement == approx(given.movement, abs=1e-4)


@pytest.mark.parametrize("model", ["constraints", "sphere", "huber", "classical"])
def test_the_bootstrap_keeps_the_model(model):
    assert ss.bootstrap(RATINGS.T, 2, **MODELS[model][1]).result.model_name == model


def test_variables_describe_one_side_of_an_unfolding():
    result = ss.smacof(RATINGS, model="unfolding")
    assert ss.fit_variables(result, VARIABLES, 9, side="columns").r2[0] > 0.9
    with pytest.raises(ss.SmacofError, match="unfolding"):
        ss.fit_variables(result, VARIABLES)


@parametrize_with_checks([ClassicalMDS()])
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("table", "metric"), [(RATINGS, "euclidean"), (RATINGS, "cityblock"), (TEAS, "precomputed")]
)
def test_the_estimator_agrees_with_scikit_learn(table, metric):
    ours, theirs = (one(metric=metric) for one in (ClassicalMDS, sklearn.manifold.ClassicalMDS))
    assert ours.get_params() == theirs.get_params()
    assert ours.fit_transform(table) == approx(theirs.fit_transform(table), abs=1e-7)
    assert ours.eigenvalues_ == approx(theirs.eigenvalues_)
    assert np.array_equal(ours.dissimilarity_matrix_, theirs.dissimilarity_matrix_)


def test_an_exact_line_is_no_start():
    result = ss.smacof(TEAS, 1, init="exact")
    assert (result.certificate, result.is_start) == ("global", False)
