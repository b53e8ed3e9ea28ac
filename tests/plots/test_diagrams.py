"""What the plots draw."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from pytest import approx

import smacofss as ss
from smacofss._plot_command.main import KINDS, main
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
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "subject-weights"])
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


@pytest.mark.parametrize("marker", ["x", "+", "1", "o", "$a$", 4])
@pytest.mark.parametrize("kind", ["configuration", "shepard", "dist-dhat", "residual", "spp"])
def test_every_marker_leaves_ink(kind, marker):
    figure = KINDS[kind](ss.smacof(EKMAN), marker=marker, color="lime").figure
    figure.canvas.draw()
    red, green, _, _ = np.moveaxis(np.array(figure.canvas.buffer_rgba(), int), 2, 0)
    assert np.count_nonzero(green - red > 100) > 14 * 5


def from_the_shell(folder, result, *arguments):
    assert main([str(folder / result), str(folder / "out.svg"), *map(str, arguments)]) == 0
    return plt.gca()


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("name", ["map.csv", "map.tsv"])
def test_written_coordinates_are_drawn(tmp_path, capsys, name):
    source = SAMPLES / "faults/awkward_labels.csv"
    run(source, tmp_path / name)
    ax, result = from_the_shell(tmp_path, name), ss.smacof(source)
    assert np.array(ax.collections[0].get_offsets()) == approx(result.conf)
    assert [text.get_text() for text in ax.texts] == result.labels
    assert main([str(tmp_path / name), str(tmp_path / "out.png"), "--kind=shepard"]) == 1
    assert "coordinates only" in capsys.readouterr().err


def test_the_forms_that_can_be_drawn_are_named(tmp_path, capsys):
    run(EKMAN, tmp_path / "map.txt", "--output-format=ordination")
    assert main([str(tmp_path / "map.txt"), str(tmp_path / "out.png")]) == 1
    assert "text, binary or JSON result, or the CSV" in capsys.readouterr().err


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_file_of_groups(tmp_path, capsys, delimiter):
    labels = ["#a", "b", "c", "d"]
    ss.write_data(ss.make_data(random_delta(4), labels=labels), tmp_path / "in.dat")
    run(tmp_path / "in.dat", tmp_path / "out.json")
    text = 'id|zone\n# "spring, 2020\n#q2:types|text\n \nd|low\nc|low\nb|high\n#a|high\n'
    (tmp_path / "groups").write_text(text.replace("|", delimiter))
    ax = from_the_shell(tmp_path, "out.json", "--groups", tmp_path / "groups")
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["high", "low"]
    assert np.array(ax.collections[1].get_offsets()) == approx(
        ss.read_result(tmp_path / "out.json").conf[2:]
    )
    (tmp_path / "groups").write_text(f"{text}b|low".replace("|", delimiter))
    assert main([f"{tmp_path}/out.json", f"{tmp_path}/out.png", f"--groups={tmp_path}/groups"]) == 1
    assert "puts b in high and in low" in capsys.readouterr().err
