"""What the plots of the further models draw."""

import functools

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import smacofss as ss
from smacofss._plot_command.main import main
from support import UNFINISHED, run
from support.planted import JUDGES, MODELS, NAMES, RATINGS, TEAS, VARIABLES, write_judges

pytestmark = [pytest.mark.project, pytest.mark.filterwarnings(UNFINISHED)]


@functools.cache
def fitted(model, **more):
    return ss.smacof(MODELS[model][0], **MODELS[model][1], **more)


def drawn(plot, result, **choices):
    ax = plot(result, Figure().subplots(), **choices)
    ax.figure.draw_without_rendering()
    return ax


def texts(artist):
    return [text.get_text() for text in artist.texts if text.get_text()]


def test_subject_weights():
    result = fitted("indscal")
    ax = drawn(ss.subject_weights_plot, result)
    assert texts(ax) == list(JUDGES)
    assert np.array_equal(ax.collections[0].get_offsets(), result.subject_weights.diagonal(0, 1, 2))
    assert ax.get_xlim()[0] <= 0
    with pytest.raises(ss.SmacofError, match="sphere"):
        ss.subject_weights_plot(fitted("sphere"))


def test_subject_weights_from_the_shell(tmp_path):
    run(write_judges(tmp_path), tmp_path / "out", "--input-format=files", "--model=indscal")
    (tmp_path / "groups").write_text("judge0,a\njudge1,a\njudge2,b\n")
    choices = ["--kind=subject-weights", f"--groups={tmp_path / 'groups'}", "--dpi=30"]
    assert main([str(tmp_path / "out"), str(tmp_path / "out.png"), *choices]) == 0


def test_rows_and_columns():
    result = fitted("unfolding")
    ax = drawn(ss.configuration_plot, result)
    rows, columns = (marks.get_offsets() for marks in ax.collections)
    assert np.array_equal(rows, result.row_conf)
    assert np.array_equal(columns, result.column_conf)
    assert texts(ax.get_legend()) == ["Rows", "Columns"]
    ax = drawn(ss.configuration_plot, result, groups=["a", "b"] * 6)
    assert texts(ax.get_legend()) == ["a", "b", "Columns"]


def test_among_many_rows_only_columns_are_named():
    result = ss.smacof(
        RATINGS.iloc[np.arange(240) % 12].reset_index(drop=True), **MODELS["unfolding"][1]
    )
    assert texts(drawn(ss.configuration_plot, result)) == NAMES
    ax = drawn(ss.shepard_plot, result)
    assert texts(ax.get_legend())[1].endswith("of 100 rows")


def test_arrows():
    result = fitted("constraints")
    ax = drawn(ss.configuration_plot, result, labels=False)
    assert texts(ax) == list(VARIABLES)
    tips = np.array([text.xy for text in ax.texts if text.get_text()])
    assert np.arctan2(*tips.T) == approx(np.arctan2(*result.coefficients.T))
    assert not texts(drawn(ss.configuration_plot, result, labels=False, arrows=False))


def test_the_circle():
    result = fitted("sphere", ndim=3)
    (circle,) = drawn(ss.configuration_plot, result, dim2=2).patches
    assert (*circle.center, circle.radius) == (*result.centre[[0, 2]], result.radius)


def test_shares_on_the_axes():
    result = fitted("classical")
    ax = drawn(ss.configuration_plot, result)
    assert ax.get_ylabel() == f"PCo2 ({100 * result.explained[1]:.1f}%)"
    assert "start" not in drawn(ss.shepard_plot, result).get_title()


def test_pairs_set_aside_are_marked():
    result = fitted("huber")
    (crosses,) = (line for line in drawn(ss.shepard_plot, result).lines if line.get_marker() == "x")
    assert np.array_equal(crosses.get_data(), [result.outlier_delta, result.outlier_confdist])


@pytest.mark.parametrize(("model", "parts"), [("indscal", 3), ("unfolding", 12)])
def test_each_transformation_has_its_line(model, parts):
    result = fitted(model, ordinal=True, itmax=20)
    lines = drawn(ss.shepard_plot, result).lines[1:]
    assert len(lines) == parts
    assert all((np.diff(line.get_ydata()) > -1e-12).all() for line in lines)
    for plot in (ss.residual_plot, ss.spp_plot):
        drawn(plot, result)


def test_subjects_in_other_units_share_the_axis_of_dissimilarities():
    result = ss.smacof({"metres": TEAS, "millimetres": 1000 * TEAS}, model="identity")
    for plot in (ss.shepard_plot, ss.residual_plot):
        ax = plot(result)
        assert "scaled to the map" in ax.get_xlabel()
        assert ax.dataLim.x0 > 0.01 * ax.dataLim.x1
