"""Maps by metadata, their outlines and their files, against independent computations."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_hex
from pytest import approx
from scipy import stats
from scipy.spatial import ConvexHull

import smacofss as ss
from smacofss._plot_command import writing
from smacofss._plot_command.main import main
from smacofss.plots.maps import BareMap
from smacofss.plots.shapes import hull
from smacofss.plots.style import GROUP_COLORS
from support import run

pytestmark = pytest.mark.project

GREY = "#bbbbbb"


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def bare(conf):
    return BareMap(np.array(conf, float), [f"s{k}" for k in range(len(conf))])


def cloud(nobj, ndim=2):
    return bare(np.random.default_rng(1).normal(size=(nobj, ndim)))


MAP = cloud(24)
TABLE = pd.DataFrame(
    {
        "site": ["$a", "_b", "c", None] * 6,
        "wet": ["no"] * 12 + ["yes"] * 12,
        "pH": [np.nan, *np.linspace(4, 8, 23)],
        "dose": [10, 2.5] * 12,
    },
    MAP.labels,
)


def draw(result=MAP, metadata=TABLE[::-1], **choices):
    return ss.configuration_plot(result, metadata=metadata, labels=False, **choices)


def key(ax):
    legend = ax.get_legend()
    return [
        text.get_text() for text in [legend.get_title(), *legend.get_texts()] if text.get_text()
    ]


def looks(ax, conf=MAP.conf):
    """The colour and the marker's outline that are drawn at each object's place."""
    found = {}
    for marks in ax.findobj(PathCollection):
        places, faces = marks.get_offsets().tolist(), marks.get_facecolors()
        for place, face in zip(places, np.broadcast_to(faces, (len(places), 4)), strict=True):
            found[tuple(place)] = to_hex(face), marks.get_paths()[0].vertices.tobytes()
    return [found[tuple(place)] for place in conf.tolist()]


def outlines(ax):
    return [path.vertices[:-1] for one in ax.findobj(PolyCollection) for path in one.get_paths()]


def corners(points):
    return set(map(tuple, np.asarray(points).tolist()))


def test_categories_have_colours_and_markers_by_label():
    ax = draw(color="site", marker="wet")
    colors, shapes = zip(*looks(ax), strict=True)
    assert list(colors) == [*map(str.lower, GROUP_COLORS[:3]), GREY] * 6
    assert shapes == (shapes[0],) * 12 + (shapes[12],) * 12
    assert shapes[0] != shapes[12]
    assert key(ax) == ["site", "$a", "_b", "c", "Missing", "wet", "no", "yes"]
    assert [to_hex(one.get_color()) for one in ax.get_legend().legend_handles[:4]] == [*colors[:4]]
    assert not any(text.get_parse_math() for text in ax.get_legend().get_texts())


def test_numbers_have_a_colour_bar_unless_they_are_categories():
    ax = draw(color="pH")
    shades = map(to_hex, plt.get_cmap("viridis")((TABLE["pH"].to_numpy()[1:] - 4) / 4))
    assert [color for color, _ in looks(ax)] == [GREY, *shades]
    assert (ax.child_axes[0].get_ylabel(), ax.child_axes[0].get_ylim()) == ("pH", (4, 8))
    assert key(ax) == ["pH", "Missing"]
    assert key(draw(color="dose", categorical=True)) == ["dose", "2.5", "10"]


def test_stress_per_point_colours():
    result = ss.smacof(ss.datasets.ekman())
    colors = [color for color, _ in looks(draw(result, None, color="spp"), result.conf)]
    assert (colors[result.spp.argmin()], colors[result.spp.argmax()]) == ("#440154", "#fde725")


@pytest.mark.parametrize("choice", ["color", "marker", "groups", "hulls"])
def test_a_mistyped_column_gets_the_list(choice):
    with pytest.raises(ss.SmacofError, match=r"'Site' is .* the columns are site, wet, pH, dose"):
        draw(**{choice: "Site"})


def test_colours_and_markers_still_work_beside_metadata():
    assert {color for color, _ in looks(draw(color="red", marker="s"))} == {"#ff0000"}
    assert draw(color="none").collections[0].get_facecolors().tolist() == [[0, 0, 0, 0]]
    assert looks(draw(color=None)) == looks(draw())


def test_very_many_groups_leave_room_for_the_map():
    result, names = cloud(120), [f"group {k}" for k in [*range(100), *range(80, 100)]]
    ax = draw(result, {"g": names}, color="g")
    ax.figure.draw_without_rendering()
    assert ax.bbox.width > 4 * ax.figure.dpi
    assert ax.get_legend().get_window_extent().y0 > 0
    assert key(ax)[-1] == "and 60 more"
    assert set(names[100:]) < set(key(ax))
    drawn = looks(ax, result.conf)[:100]
    assert all(drawn.count(drawn[names.index(name)]) == 1 for name in key(ax)[1:-1])
    with pytest.warns(ss.SmacofWarning, match="some look alike"):
        draw(result, {"g": names}, color="g", marker="o")


def test_metadata_describes_the_rows_of_an_unfolding():
    table = pd.DataFrame(np.random.default_rng(0).random((24, 5)), MAP.labels, list("ABCDE"))
    result = ss.smacof(table, model="unfolding", eps=1e-3)
    ax = draw(result, color="wet", centroids=True)
    assert key(ax) == ["wet", "no", "yes", "Columns", "Centroid"]
    assert np.array(ax.collections[-1].get_offsets())[1] == approx(result.conf[12:24].mean(0))


def test_hulls_and_centroids():
    ax = draw(color="site", hulls=True, centroids="wet")
    parts = [MAP.conf[k::4] for k in range(3)]
    assert [*map(corners, outlines(ax))] == [corners(x[ConvexHull(x).vertices]) for x in parts]
    assert np.array(ax.collections[-1].get_offsets()) == approx(MAP.conf.reshape(2, 12, 2).mean(1))
    assert [text.get_text() for text in ax.texts] == ["no", "yes"]


def test_the_hull_of_a_grid_and_of_a_circle():
    angles = np.linspace(0, 7, 20_000)
    grid = np.random.default_rng(0).integers(0, 9, (60, 2)).astype(float)
    for points in (grid, np.column_stack([np.cos(angles), np.sin(angles)])):
        x, y = hull(points).T
        area = (y @ np.roll(x, -1) - x @ np.roll(y, -1)) / 2
        assert area == approx(ConvexHull(points).volume, rel=1e-5)
        assert len(x) < 5000


def test_an_ellipse_is_at_the_normal_quantile():
    ax = draw(groups="wet", ellipses=True, level=0.8)
    for edge, part in zip(outlines(ax), MAP.conf.reshape(2, 12, 2), strict=True):
        away = edge - part.mean(0)
        squares = (away @ np.linalg.inv(np.cov(part.T)) * away).sum(1)
        assert squares == approx(stats.chi2.ppf(0.8, 2))
    assert key(ax)[-1] == "80% data ellipse"
    with pytest.raises(ss.SmacofError, match="ellipses need groups"):
        draw(color="pH", ellipses=True)


@pytest.mark.filterwarnings("error")
def test_groups_that_have_no_area():
    conf = [[0, 0], [1, 0], [1, 2], [2, 2], [3, 3], [4, 4], [5, 1], [5, 1], [5, 1]]
    ax = draw(bare(conf), None, groups=list("abbcccddd"), hulls=True, ellipses=True, centroids=True)
    ax.figure.canvas.draw()
    pair, line, spot, flat, _ = outlines(ax)
    assert [*map(corners, (pair, line, spot))] == [{(1, 0), (1, 2)}, {(2, 2), (4, 4)}, {(5, 1)}]
    assert flat[:, 0] == approx(flat[:, 1])


def test_a_line_has_ranges_and_intervals():
    result = cloud(24, 1)
    part = result.conf[:12, 0]
    spans = outlines(draw(result, color="wet", hulls=True, ellipses=True))
    assert spans[0][:, 0] == approx([part.min(), part.max()])
    assert spans[2][:, 0] == approx(stats.norm.interval(0.95, part.mean(), part.std(ddof=1)))
    assert spans[0][0, 1] != spans[1][0, 1]


def ink(ax, color):
    """The places in the map of the pixels that have a colour."""
    image = np.array(ax.figure.canvas.buffer_rgba(), int)[::-1, :, :3]
    y, x = np.nonzero(abs(image - list(bytes.fromhex(color[1:]))).max(axis=2) < 25)
    inside = np.column_stack([x, y])[x < ax.bbox.x1]
    return ax.transData.inverted().transform(inside + 0.5)


def test_no_group_hides_another_in_a_crowd():
    conf = np.random.default_rng(0).random((45_000, 2))
    conf[30_000:, 0] += 1
    ax = draw(bare(conf), {"g": np.repeat(list("abc"), 15_000)}, color="g", markersize=5)
    ax.figure.canvas.draw()
    first, second, apart = (ink(ax, color) for color in GROUP_COLORS[:3])
    assert len(first) == approx(len(second), rel=0.15)
    assert apart.mean(0) == approx([1.5, 0.5], abs=0.03)


def test_vector_files_have_real_text_and_rasterised_crowds(tmp_path):
    before = dict(plt.rcParams)
    figure = draw(cloud(5001), {"g": np.arange(5001) % 2}, color="g", title="Fish").figure
    for name in ("a.svg", "a.pdf"):
        figure.savefig(tmp_path / name, dpi=40)
    svg, pdf = (tmp_path / "a.svg").read_text(), (tmp_path / "a.pdf").read_bytes()
    assert ">Fish</text>" in svg
    assert svg.count("<use") < 100
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    assert dict(plt.rcParams) == before


def test_pages_of_a_pdf_keep_one_type_of_font(tmp_path):
    for name, ax in (("ours", None), ("plain", plt.subplots(figsize=(5.6, 5.2))[1])):
        figure = draw(ax=ax).figure
        figure.set_layout_engine("none")
        with plt.rc_context({"pdf.compression": 0}), PdfPages(tmp_path / name) as pages:
            pages.savefig(figure)
    ours, plain = (
        re.findall(rb"\[.*\] TJ", (tmp_path / n).read_bytes()) for n in ("ours", "plain")
    )
    assert ours == plain != []


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    counts = np.random.default_rng(0).integers(1, 30, (24, 4))
    pd.DataFrame(counts, MAP.labels, ["ant", "bee", "cod", "doe"]).to_csv(folder / "counts.csv")
    TABLE[1:].to_csv(folder / "samples.tsv", sep="\t", index_label="id")
    TABLE["wet"].to_csv(folder / "groups.csv")
    run(folder / "counts.csv", folder / "map.json", "--metric=braycurtis")
    return folder


def test_all_layers_from_the_shell(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    words = "map.json out.svg --metadata samples.tsv --color site --hulls --features counts.csv"
    assert main([*words.split(), "--variables=pH,wet", "--size", "7", "5", "--no-labels"]) == 0
    [warning] = capsys.readouterr().err.splitlines()
    assert warning.startswith("smacofss-plot: warning: samples.tsv has no row for 1 of the 24")
    svg = (folder / "out.svg").read_text()
    assert 'width="504pt" height="360pt"' in svg
    assert {"ant", "pH", "wet: yes", "$a", "Convex hull"} < set(re.findall(">(.*)</text>", svg))
    counts, conf = pd.read_csv("counts.csv", index_col=0), ss.read_result("map.json").conf
    drawn = np.vstack([marks.get_offsets() for marks in plt.gca().findobj(PathCollection)])
    assert len(drawn) == 24 + 4 + 2
    for place in (np.average(conf, 0, counts["ant"]), conf[12:].mean(0)):
        assert np.hypot(*(drawn - place).T).min() < 1e-12


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("a.html --hulls", "--hulls does not apply to an HTML page"),
        ("a.HTM --dpi 200", "--dpi does not apply to an HTML page"),
        ("a.html --kind spp", "--kind spp does not apply to an HTML page"),
        ("a.png --kind shepard --features x", "--features does not apply to --kind shepard"),
        ("a.png --variables pH", "--variables needs --metadata"),
        ("a.png --size 800 600", "--size is in inches"),
    ],
)
def test_options_that_would_do_nothing_are_refused(capsys, words, said):
    with pytest.raises(SystemExit):
        main(["map.json", *words.split()])
    assert said in capsys.readouterr().err


@pytest.mark.parametrize(
    "words", ["{1} {0}", *(f"m {{}} --{x} {{}}" for x in ("metadata", "groups"))]
)
def test_an_input_is_never_overwritten(tmp_path, monkeypatch, capsys, words):
    monkeypatch.chdir(tmp_path)
    for name in ("m", "kept"):
        (tmp_path / name).write_text("label,dim1\na,1\nb,2\n")
    (tmp_path / "link.png").symlink_to("kept")
    assert main(words.format("link.png", "kept").split()) == 1
    assert "would overwrite the input kept" in capsys.readouterr().err
    assert (tmp_path / "kept").read_text().startswith("label")


def test_a_page_gets_the_choices(folder, monkeypatch, capsys):
    def explore(result, metadata, **choices):
        assert metadata["group"].codes.tolist() == [0] * 12 + [1] * 12
        assert choices == {"color": "group", "title": "T", "dims": (1, 0)}
        raise ss.SmacofError("install the extra")

    monkeypatch.chdir(folder)
    monkeypatch.setattr(writing, "explore", explore)
    assert main(["map.json", "a.html", "--groups=groups.csv", "--title=T", "--dims", "2", "1"]) == 1
    assert capsys.readouterr().err == "smacofss-plot: error: install the extra\n"
