"""What the plots draw."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from pytest import approx

import smacofss as ss
from smacofss.plots.cli import KINDS, main
from support import EKMAN, MORSE, SAMPLES, random_delta, run

pytestmark = pytest.mark.project


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_shepard_plot():
    result, given = ss.smacof(EKMAN, ordinal=True), plt.subplots()[1]
    ax = ss.shepard_plot(result, ax=given, title="T", linecolor="green", marker="s", markersize=3)
    points, line = ax.lines
    assert ax is given
    assert (ax.get_title(), line.get_color(), points.get_marker()) == ("T", "green", "s")
    assert points.get_xydata() == approx(np.column_stack([result.delta, result.confdist]))
    assert line.get_ydata() == approx(result.dhat)
    assert len(ax.collections[0].get_segments()) == 91
    assert not ss.shepard_plot(result, fitlines=False).collections


def test_a_starts_shepard_plot_shows_squares():
    start = ss.torgerson(EKMAN)
    squares, target = (line.get_ydata() for line in ss.shepard_plot(start).lines)
    assert target == approx(start.delta**2)
    assert np.sum((squares - target) ** 2) / np.sum(target**2) == approx(start.sstress)


def test_dist_dhat_fit_lines_sum_to_half_the_stress():
    result = ss.smacof(EKMAN, scale="unit")
    lines = np.array(ss.dist_dhat_plot(result).collections[0].get_segments())
    assert np.sum(np.diff(lines, axis=1) ** 2) == approx(result.stress / 2)


def test_morse_labels_do_not_hide_each_other():
    ax = ss.configuration_plot(ss.smacof(MORSE))
    ax.figure.canvas.draw()
    boxes = [Text.get_window_extent(text) for text in ax.texts]
    assert (len(boxes), ax.get_aspect()) == (36, 1)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_groups_and_dimensions():
    result = ss.smacof(EKMAN, 3)
    ax = ss.configuration_plot(result, dim1=2, dim2=0, groups=["$a"] * 4 + ["_b"] * 10)
    assert np.array(ax.collections[1].get_offsets()) == approx(result.conf[4:, [2, 0]])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["$a", "_b"]


def test_many_pairs_are_a_density():
    ax = ss.residual_plot(ss.torgerson(random_delta(300)))
    assert ax.collections[0].get_array().sum() == 300 * 299 / 2


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("kind", KINDS)
def test_from_the_shell_with_labels_as_typed(tmp_path, kind):
    run(SAMPLES / "faults/awkward_labels.csv", tmp_path / "out.json")
    with plt.rc_context({"svg.fonttype": "none"}):
        assert (
            main(
                [
                    str(tmp_path / "out.json"),
                    str(tmp_path / "out.svg"),
                    "--kind",
                    kind,
                    "--title",
                    "$^{$",
                ]
            )
            == 0
        )
    drawn = (tmp_path / "out.svg").read_text()
    assert ">$^{$<" in drawn
    assert kind not in ("configuration", "spp") or ">$x_1^{$<" in drawn


def test_the_shell_reports_a_bad_file(tmp_path, capsys):
    assert main([str(EKMAN), str(tmp_path / "out.png")]) == 1
    assert "not a result file" in capsys.readouterr().err
