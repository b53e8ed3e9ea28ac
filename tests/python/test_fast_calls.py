"""--fast through the package, the estimator, the plots and the judging functions."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.metrics import pairwise_distances

import smacofss as ss
from smacofss.sklearn import ENGINE_METRICS, MDS


def counts(nobj, width=12):
    return np.random.default_rng(1).poisson(np.linspace(0.3, 4, width), (nobj, width)).astype(float)


def plane(nobj, seed=2):
    """Points that a map fits almost exactly."""
    return np.random.default_rng(seed).normal(size=(nobj, 3)) * [3, 2, 0.1]


@pytest.fixture(scope="module")
def sampled():
    return ss.smacof(plane(6000), metric="euclidean", fast=True)


@pytest.mark.parametrize("form", ["array", "frame", "sparse", "thin", "path"])
def test_a_table_gives_the_map_of_its_matrix(tmp_path, monkeypatch, form):
    table = np.pad(counts(30), [(0, 0), (0, 200 * (form == "thin"))])
    labels = [f"site {k}" for k in range(30)]
    wanted = ss.smacof(ss.make_data(table, metric="braycurtis"), fast=True)
    np.save(tmp_path / "table.npy", table)
    options = {"labels": labels}
    if form == "frame":
        table = pd.DataFrame(table, labels).add_prefix("x").assign(note="text")
        options = {"skip_columns": "note"}
    elif form != "array":
        table = tmp_path / "table.npy" if form == "path" else sparse.csr_array(table)
    monkeypatch.delattr("smacofss._inputs.staging.data_file")
    result = ss.smacof(table, metric="braycurtis", fast=True, **options)
    np.testing.assert_allclose(result.conf, wanted.conf, atol=1e-6)
    assert result.labels == labels
    assert "(exact)" in repr(result)
    assert result.settings.get("skip_columns") == options.get("skip_columns")


@pytest.mark.parametrize("plot", [ss.shepard_plot, ss.dist_dhat_plot, ss.residual_plot])
def test_plots_say_that_they_show_a_sample(sampled, plot):
    ax = plot(sampled, Figure().subplots())
    count = len(sampled.sample_delta)
    assert f"A sample of {count:,} of 17,997,000 pairs" in ax.get_xlabel()
    assert "(sampled)" in ax.get_title()
    assert count in [len(line.get_xdata()) for line in ax.lines]


def test_a_sample_is_not_passed_off_as_all_pairs(sampled):
    assert f"± {max(sampled.stress_error, 1e-7):.7f} (sampled)" in repr(sampled)
    with pytest.raises(ss.SmacofError, match="sample_ fields"):
        sampled.residuals()


def test_placing_on_a_sampled_map(sampled):
    old, new = plane(6000), plane(4, seed=3)
    for placed in ss.place(sampled, cdist(new, old)), ss.place(sampled, new, features=old):
        assert np.array_equal(placed.conf[:6000], sampled.conf)
        assert np.abs(cdist(placed.conf[6000:], sampled.conf) - cdist(new, old)).mean() < 0.02


@pytest.mark.parametrize("steps", [None, "max"])
def test_new_rows_are_measured_against_all_of_a_large_map(steps):
    old, new = np.abs(plane(2500)), np.abs(plane(3, seed=3)) * 3
    result = ss.smacof(old, metric="euclidean", standardize=steps, ordinal=True, fast=True)
    scale = old.max(axis=0) if steps else 1
    wanted = ss.place(result, cdist(new / scale, old / scale))
    placed = ss.place(result, new, features=old)
    np.testing.assert_allclose(placed.delta, wanted.delta, rtol=1e-9)
    np.testing.assert_allclose(placed.conf, wanted.conf, atol=1e-5)


@pytest.mark.filterwarnings("ignore:Data was converted")
@pytest.mark.parametrize("metric", ENGINE_METRICS)
def test_the_estimator_measures_as_scikit_learn_does(metric):
    table = counts(25)
    model = MDS(metric=metric).fit(table).set_params(fast=True).fit(table)
    delta = pairwise_distances(table, metric=metric)[np.triu_indices(25, 1)]
    assert model.stress_ == pytest.approx(((delta - pdist(model.embedding_)) ** 2).sum(), rel=1e-4)
    assert not hasattr(model, "dissimilarity_matrix_")


@pytest.mark.parametrize("numerical", [True, False])
def test_the_estimator_transforms_on_a_sampled_map(numerical):
    old = plane(6000)
    model = MDS(fast=True, metric_mds=numerical, random_state=0).fit(old)
    assert model.result_.is_sampled
    moved = model.transform(old[:20] + 1e-6) - model.embedding_[:20]
    assert np.abs(moved).max() < 0.03 * model.embedding_.std()


def test_the_estimator_forms_a_matrix_for_other_metrics():
    model = MDS(metric="sqeuclidean", fast=True).fit(counts(25))
    assert model.dissimilarity_matrix_.shape == (25, 25)
    assert model.result_.settings["fast"]


@pytest.mark.parametrize("choice", [{"init": "anneal"}, {"accelerate": False}])
def test_the_estimator_refuses_another_search(choice):
    with pytest.raises(ss.SmacofError, match=f"leave out {next(iter(choice))}, or fast"):
        MDS(fast=True, **choice).fit(counts(25))


def test_judging(tmp_path):
    table, options = plane(15), {"metric": "euclidean"}
    np.save(tmp_path / "table.npy", table[:5])
    assert ss.scree(tmp_path / "table.npy", fast=True, **options).ndims == [1, 2, 3, 4]
    for judge, measure in [
        (lambda **more: ss.scree(table, [2], **more), "stress"),
        (lambda **more: ss.permutation_test(table, 4, **more), "pvalue"),
        (lambda **more: ss.jackknife(table, **more), "stability"),
        (lambda **more: ss.bootstrap(table, 3, **more).result, "stress"),
    ]:
        quick, exact = judge(fast=True, **options), judge(**options)
        assert getattr(quick, measure) == pytest.approx(getattr(exact, measure), rel=1e-3)


def test_a_table_is_fitted_in_less_memory_than_its_pairs_take():
    table, options = plane(4000), {"metric": "euclidean", "itmax": 2, "eps": 1}
    lean, stored = (
        ss.smacof(table, memory="60M", pairs="no", **options),
        ss.smacof(table, pairs="no", **options),
    )
    assert np.array_equal(lean.conf, stored.conf)
