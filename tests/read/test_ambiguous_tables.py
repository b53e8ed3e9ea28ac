"""Tables that may not be what they are read as get a warning, and its cure gives the right data."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from support import read, run

COUNTS = np.random.default_rng(0).integers(1, 40, (6, 7))
SITES = [f"site_{name}" for name in "abcdef"]
SPECIES = [f"Carex {name}" for name in "abcdefg"]
METRIC = "--metric=braycurtis"


def text(*lines):
    return "".join("\t".join(map(str, line)) + "\n" for line in lines)


def wide(headings, labels, values):
    return text(headings, *([label, *row] for label, row in zip(labels, values, strict=True)))


def warnings(folder, content, *options):
    (folder / "input").write_text(content)
    return run(folder / "input", folder / "o.bin", "--convert", "--quiet", METRIC, *options).stderr


def check_right(folder, content, *options):
    assert read(folder, content, METRIC, *options)[0] == pytest.approx(pdist(COUNTS, "braycurtis"))


@pytest.mark.parametrize(
    ("corner", "label"),
    [
        ("Species", "Carex s{}"),
        ("gene_id", "g{}"),
        ("# Pathway", "PWY-{}"),
        ("", "ENSG0000000000{}"),
        ("", "K0000{}"),
        ("", "Bacteria;Firmicutes;G{}"),
        ("id", "OTU_{};size=40"),
        ("name", "ASV{}_Bacillus"),
        ("", "denovo{}"),
        ("id", "Bacteria|Firmicutes|G{}"),
        ("name", "D_0__Bacteria;D_1__P{}"),
        ("", "{}" + "AB" * 15 + "F"),
        ("id", "{}" + "abc" * 13),
    ],
)
def test_species_in_rows(tmp_path, corner, label):
    content = wide([corner, *SITES], map(label.format, range(7)), COUNTS.T)
    assert "--objects columns" in warnings(tmp_path, content)
    assert not warnings(tmp_path, content, "--objects=rows")
    check_right(tmp_path, content, "--objects=columns")


@pytest.mark.parametrize("corner", ["", "id", "name"])
@pytest.mark.parametrize(
    "labels",
    [
        [f"OTU_{k}" for k in range(7)],
        [f"k__Bacteria;p__P{k}" for k in range(7)],
        [f"{k}{'e' * 31}" for k in range(7)],
        ["ACGT" * 8 + "A" * k for k in range(7)],
        ["acgt" * 8 + "a" * k for k in range(7)],
        [f"ENSG0000000000{k}" for k in range(7)],
    ],
)
@pytest.mark.parametrize("metric", ["braycurtis", "gower"])
def test_features_under_a_neutral_corner(tmp_path, corner, labels, metric):
    content, option = wide([corner, *SITES], labels, COUNTS.T), f"--metric={metric}"
    message = warnings(tmp_path, content, option)
    assert "--objects columns" in message
    assert "--objects rows" in message
    for side, names, values in [("columns", SITES, COUNTS), ("rows", labels, COUNTS.T)]:
        assert not warnings(tmp_path, content, option, f"--objects={side}")
        gower = pdist(values / np.ptp(values, axis=0), "cityblock") / values.shape[1]
        delta, found = read(tmp_path, content, option, f"--objects={side}")
        assert delta == pytest.approx(gower if metric == "gower" else pdist(values, metric))
        assert found == names


@pytest.mark.parametrize(
    "content",
    [
        text(*([f"OTU_{k}", *row] for k, row in enumerate(COUNTS.T))),
        text(["", "id", *SITES], *([k, f"OTU_{k}", *row] for k, row in enumerate(COUNTS.T))),
        wide(
            ["id", *(f"{k}{'e' * 31}" for k in range(6))], [f"ASV{k}" for k in range(7)], COUNTS.T
        ),
    ],
    ids=["no header", "after an index", "samples named by a hash"],
)
def test_features_in_rows_that_are_not_turned(tmp_path, content):
    assert "--objects columns" in warnings(tmp_path, content)
    assert not warnings(tmp_path, content, "--objects=rows")
    check_right(tmp_path, content, "--objects=columns")


@pytest.mark.parametrize("label", ["Otumba {}", "plot__{}", "gut|{}", "S{}"])
def test_samples_in_rows_raise_no_doubt(tmp_path, label):
    assert not warnings(tmp_path, wide(["id", *SPECIES], map(label.format, range(6)), COUNTS))


def test_a_count_table_with_a_space_in_its_corner(tmp_path):
    values = np.c_[COUNTS.sum(axis=0), COUNTS.T]
    check_right(tmp_path, wide(["Representative Sequence", "total", *SITES], "ABCDEFG", values))


@pytest.mark.parametrize("heading", ["Length", "taxonomy_id"])
def test_a_property_of_genes_among_samples(tmp_path, heading):
    content = wide(["name", heading, *SITES], SPECIES, np.c_[COUNTS[0] * 91, COUNTS.T])
    assert f"{heading} is mapped as a sample" in warnings(tmp_path, content, "--objects=columns")
    check_right(tmp_path, content, "--objects=columns", f"--skip-columns={heading}")


@pytest.mark.parametrize(
    "heading", ["Depth (m)", "elevation_m", "Easting", "X", "Richness", "Long_tailed_tit"]
)
def test_metadata_among_species(tmp_path, heading):
    content = wide(["site", heading, *SPECIES[1:]], SITES, COUNTS)
    assert ("metadata" in warnings(tmp_path, content)) == (heading != "Long_tailed_tit")


def test_long_form_with_the_species_first(tmp_path):
    lines = [(SPECIES[j], SITES[i], count) for (i, j), count in np.ndenumerate(COUNTS)]
    check_right(tmp_path, text(["Common name", "Location", "Number"], *lines))


def test_long_form_in_bare_numbers(tmp_path):
    lines = [(i + 1, j + 1, count) for (i, j), count in np.ndenumerate(COUNTS)]
    assert "site, species and count" in warnings(tmp_path, text(*lines))
    check_right(tmp_path, text(["site", "species", "count"], *lines))


@pytest.mark.parametrize(("diagonal", "warned"), [("", True), (0, False)])
def test_identities_in_a_triangle_with_no_diagonal(tmp_path, diagonal, warned):
    values = [[*(80.5 + COUNTS[i, :i] / 4), diagonal, *[""] * (5 - i)] for i in range(6)]
    (tmp_path / "input").write_text(wide(["", *SITES], SITES, values))
    done = run(tmp_path / "input", tmp_path / "o.bin", "--convert", "--quiet")
    assert ("--similarity 100" in done.stderr) == warned
