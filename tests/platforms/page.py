"""`make test-page`: the page in a real Chromium. Screenshots go to build/screenshots."""

import csv
import shutil

import matplotlib.image
import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright
from pytest import approx

import smacofss as ss
from smacofss.plots.maps import BareMap
from support import DATA, EKMAN, ROOT, SAMPLES

# Software draws WebGL, and the browser keeps to itself.
FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-quic"]
SAMPLES_TABLE = DATA / "examples/samples.tsv"
SCREENSHOTS = ROOT / "build/screenshots"
PLACE = """([x, y]) => {
  const map = document.getElementById("map"), box = map.getBoundingClientRect();
  const { xaxis, yaxis } = map._fullLayout;
  return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
}"""
CAMERA = "document.getElementById('map')._fullLayout.scene._scene.getCamera().eye"
DRAWN = """() => document.getElementById("map").data
  .filter((trace) => trace.visible)
  .flatMap(({ marker: { color }, x, y }) =>
    [...x].map((_, k) => [Array.isArray(color) ? color[k] : color, x[k], y[k]]))"""


class Tab:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def open(self, result, *arguments, **choices):
        ss.explore(result, *arguments, **choices).save(self.folder / "map.html")
        self.page.goto((self.folder / "map.html").as_uri())
        self.settle()

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def settle(self):
        expect(self["body"]).to_have_attribute("aria-busy", "false", timeout=60_000)

    def place(self, point):
        return self.page.evaluate(PLACE, list(point[:2]))

    def point_at(self, point):
        x, y = self.place(point)
        self.page.mouse.move(x - 1, y)
        self.page.mouse.move(x, y)
        expect(self["#tip"]).to_be_visible()

    def click(self, point):
        self.point_at(point)
        self.page.mouse.click(*self.place(point))

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()

    def groups(self):
        """The points that are shown, by colour."""
        self.settle()
        found = {}
        for colour, x, y in self.page.evaluate(DRAWN):
            found.setdefault(colour, set()).add((x, y))
        return found

    def layout(self, path):
        return self.page.evaluate(f"document.getElementById('map')._fullLayout.{path}")

    def download(self, button):
        with self.page.expect_download() as started:
            self[button].click()
        return started.value.path()

    def table(self):
        with self.download("#save-table").open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def photograph(self, name):
        self.page.screenshot(path=SCREENSHOTS / f"{name}.png")


@pytest.fixture(scope="module")
def browser():
    SCREENSHOTS.mkdir(parents=True, exist_ok=True)
    assert shutil.which("chromium"), "install chromium"
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


@pytest.fixture
def tab(browser, tmp_path):
    """No test may leave an error in the console, open a dialog, or ask for another file."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 760}, offline=True), []
    page, own = context.new_page(), (tmp_path.as_uri(), "blob:", "data:")
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield Tab(page, tmp_path)
    context.close()
    assert faults == []


@pytest.fixture(scope="module")
def community():
    table = DATA / "examples/community.tsv"
    return ss.smacof(table, metric="braycurtis", ordinal=True, ndim=3, accelerate=True)


@pytest.fixture(scope="module")
def known():
    with SAMPLES_TABLE.open(encoding="utf-8") as file:
        return {row["sample-id"]: row for row in csv.DictReader(file, delimiter="\t")}


def points(result, chosen=slice(None), dims=(0, 1)):
    return set(map(tuple, result.conf[chosen][:, dims]))


def test_hover_and_click_tell_of_an_object(tab, community, known):
    tab.open(community, SAMPLES_TABLE, color="habitat", title="Synthetic wetland communities")
    expect(tab["#summary"]).to_contain_text(f"Stress-1 {community.stress1:.4f}")
    expect(tab["#settings"]).to_contain_text("metric braycurtis")
    at = int(community.spp.argmax())
    label = community.labels[at]
    tab.click(community.conf[at])
    expect(tab["#tip h2"]).to_have_text(label)
    expect(tab["#tip"]).to_contain_text(f"habitat{known[label]['habitat']}")
    expect(tab["#object h2"].first).to_have_text(label)
    pairs = community.residuals()
    own = np.flatnonzero((pairs["label_i"] == label) | (pairs["label_j"] == label))
    worst = own[np.argsort(-abs(pairs["residual"][own]))[:5]]
    partners = [({pairs["label_i"][k], pairs["label_j"][k]} - {label}).pop() for k in worst]
    expect(tab["#object .pairs button"]).to_have_text(partners)
    shown = tab["#object .pairs tr"].nth(1).locator("td").all_inner_texts()[1:]
    expected = [pairs[name][worst[0]] for name in ("delta", "dhat", "confdist")]
    assert list(map(float, shown)) == approx(expected, rel=1e-3)
    shepard = tab.page.evaluate("document.getElementById('shepard').data[0]")
    assert (shepard["x"], shepard["y"]) == (list(community.delta), list(community.confdist))
    tab.photograph("community")


def test_recolouring_and_hiding(tab, community, known):
    tab.open(community, SAMPLES_TABLE)
    assert list(tab.groups().values()) == [points(community)]
    tab["#colour"].select_option(label="season")
    season = np.array([known[label]["season"] for label in community.labels])
    expected = [points(community, season == name) for name in sorted(set(season))]
    assert sorted(map(sorted, tab.groups().values())) == sorted(map(sorted, expected))
    tab["#key .entry"].first.click()
    assert sorted(map(sorted, tab.groups().values())) == sorted(map(sorted, expected[1:]))
    assert {row["season"] for row in tab.table()} == set(sorted(set(season))[1:])

    tab["#colour"].select_option(label="Stress per point (%)")
    shades = list(tab.groups().values())
    assert points(community, [community.spp.argmax()]) <= shades[-1]
    assert set().union(*shades) == points(community)
    assert float(tab["#key li"].first.inner_text()) == approx(community.spp.max(), rel=1e-3)
    tab.photograph("stress")


def test_search_and_lasso_select_what_is_saved(tab, community):
    tab.open(community, SAMPLES_TABLE, color="pH")
    tab["#search"].fill("s1")
    expected = [label for label in community.labels if "S1" in label]
    expect(tab["#selection h2"]).to_have_text(f"{len(expected)} selected")
    rows = tab.table()
    assert [row["label"] for row in rows] == expected
    assert float(rows[0]["dim3"]) == community.conf[community.labels.index(expected[0]), 2]
    tab["#search"].fill("nowhere")
    expect(tab["#selection h2"]).to_have_text("Nothing found")

    tab["[data-title='Box Select']"].click()
    low, high = community.conf.min(axis=0), community.conf.max(axis=0)
    tab.drag(tab.place([0, 1.05 * low[1]]), tab.place(1.05 * high))
    right = [
        label for label, x in zip(community.labels, community.conf[:, 0], strict=True) if x > 0
    ]
    expect(tab["#selection h2"]).to_have_text(f"{len(right)} selected")
    assert [row["label"] for row in tab.table()] == right
    tab.photograph("selection")
    tab["#selection > button"].click()
    assert len(tab.table()) == community.nobj
    assert tab["#map .point[style*='opacity: 0.2']"].count() == 0


def test_zoom_pan_and_the_picture(tab, community):
    tab.open(community, SAMPLES_TABLE, color="habitat")
    before = tab.layout("xaxis.range")
    tab.page.mouse.move(*tab.place([0, 0]))
    tab.page.mouse.wheel(0, -300)
    tab.page.wait_for_function(
        f"document.getElementById('map').layout.xaxis.range[1] < {before[1] * 0.99}"
    )
    zoomed = tab.layout("xaxis.range")
    tab.drag((400, 400), (480, 400))
    moved = tab.layout("xaxis.range")
    assert moved[0] < zoomed[0]
    tab["#key .entry"].first.click()
    tab.settle()
    assert tab.layout("xaxis.range") == approx(moved)
    shutil.copy(tab.download("#save-picture"), saved := SCREENSHOTS / "saved.png")
    pixels = {
        tuple(p)
        for p in (255 * matplotlib.image.imread(saved)[..., :3]).round().reshape(-1, 3)[::3]
    }
    assert ((0xE6, 0x9F, 0x00) in pixels, (0x00, 0x72, 0xB2) in pixels) == (True, False)


def test_other_dimensions_and_turning(tab, community):
    tab.open(community, SAMPLES_TABLE, color="habitat")
    tab["#up"].select_option(index=2)
    assert set().union(*tab.groups().values()) == points(community, dims=(0, 2))
    tab["#up"].select_option(index=1)
    tab["#turn"].check()
    tab.settle()
    before = tab.page.evaluate(CAMERA)
    tab.drag((300, 400), (420, 430))
    tab.page.wait_for_function(f"{CAMERA}.x !== {before['x']}")
    tab.photograph("turned")
    turned = tab.page.evaluate(CAMERA)
    tab["#key .entry"].first.click()
    tab.settle()
    assert tab.page.evaluate(CAMERA) == approx(turned, abs=0.05)
    assert tab.download("#save-picture").stat().st_size > 10_000


def test_labels_and_metadata_stay_text(tab):
    texts = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "<b>&amp;</b>"]
    texts += ["=1+1", '%{x} "a", b', "/*data*/ $x$ \u2028 é😀", "<!--<script>", "__proto__"]
    places = np.column_stack([np.arange(8.0), np.arange(8) % 3])
    tab.open(BareMap(places, texts), {texts[1]: texts[::-1]}, color=texts[1], title=texts[0])
    assert tab["#title"].text_content() == tab.page.title() == texts[0]
    assert tab["#map .textpoint"].all_text_contents() == texts
    assert sorted(tab["#key .entry"].all_text_contents()) == sorted(texts)
    for place, text in zip(places[:3], texts, strict=False):
        tab.point_at(place)
        expect(tab["#tip h2"]).to_have_text(text)
    assert tab["body img, body b"].count() == 0
    guarded = [f"'{text}" if text[0] == "=" else text for text in texts]
    assert [(row["label"], row[texts[1]]) for row in tab.table()] == list(
        zip(guarded, guarded[::-1], strict=True)
    )


@pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")
@pytest.mark.parametrize(
    ("data", "options", "seen"),
    [
        (EKMAN, {"ndim": 1, "itmax": 1, "pairs": "no"}, "Warning: stopped at itmax"),
        (EKMAN, {"model": "classical"}, "PCo1 ("),
        (SAMPLES / "models/ratings.csv", {"model": "unfolding"}, "Columns"),
        (SAMPLES / "models/tasters.csv", {"model": "indscal", "subject_column": "taster"}, " (T"),
    ],
    ids=["line", "classical", "unfolding", "indscal"],
)
def test_every_kind_of_result(tab, request, data, options, seen):
    result = ss.smacof(data, **options)
    tab.open(result)
    tab.click([*result.conf[0], 0])
    expect(tab["#object h2"].first).to_have_text(result.labels[0])
    assert seen in tab["body"].inner_text()
    tab.photograph(request.node.callspec.id)


def test_numbers_keep_their_digits_and_may_be_codes(tab):
    labels, places = list("abcd"), np.arange(8.0).reshape(4, 2) ** 2
    table = tab.folder / "table.csv"
    rows = (f"{label},{2**53 + k},{20230101 + 4 * (k % 2)}\n" for k, label in enumerate(labels))
    table.write_text("id,barcode,day\n" + "".join(rows))
    tab.open(BareMap(places, labels), table, color="day")
    expect(tab["#key li"]).to_have_text([str(20230105 - k) for k in range(5)])
    assert [row["barcode"] for row in tab.table()] == [str(2**53 + k) for k in range(4)]
    tab["#as-groups"].check()
    expect(tab["#key .entry"]).to_have_text(["20230101", "20230105"])


def test_no_colour_covers_another(tab):
    random = np.random.default_rng(0)
    crowd = BareMap(random.normal(size=(20_000, 2)), list(map(str, range(20_000))))
    tab.open(crowd, {"side": np.repeat(["left", "right"], 10_000)}, color="side")
    pixels = (255 * matplotlib.image.imread(tab.download("#save-picture"), "png")).round()[..., :3]
    blue, orange = ((pixels == rgb).all(axis=2).sum() for rgb in ([0, 114, 178], [230, 159, 0]))
    assert blue == approx(orange, rel=0.15)


def test_it_shows_itself_in_a_notebook(tab, community):
    tab.page.set_content(ss.explore(community)._repr_html_())
    expect(tab.page.frame_locator("iframe").locator("#map .point").first).to_be_visible()


def test_a_hundred_thousand_points(tab):
    random = np.random.default_rng(0)
    kind = random.integers(6, size=100_000)
    places = random.normal(size=(100_000, 2)) + 3 * np.column_stack([kind % 3, kind // 3])
    places[77_777] = 12, 7
    labels = [f"cell {k}" for k in range(100_000)]
    tab.open(
        BareMap(places, labels),
        {"kind": [f"type {k}" for k in kind], "x": places[:, 0]},
        color="kind",
    )
    tab.point_at(places[77_777])
    expect(tab["#tip h2"]).to_have_text("cell 77777")
    tab.photograph("large")
    tab["[data-title='Lasso Select']"].click()
    corners = [tab.place(corner) for corner in ([0, 0], [6, 0], [0, 3])]
    tab.page.mouse.move(*corners[0])
    tab.page.mouse.down()
    for corner in corners[1:]:
        tab.page.mouse.move(*corner)
    tab.page.mouse.up()
    inside = np.sum((places >= 0).all(axis=1) & (places @ [1 / 6, 1 / 3] < 1))
    expect(tab["#selection h2"]).to_contain_text("selected", timeout=30_000)
    assert len(tab.table()) == approx(inside, rel=0.05)  # covered points too

    tab.page.evaluate("Plotly.relayout('map', {'xaxis.range': [1, 1.1], 'yaxis.range': [1, 1.1]})")
    near = set(map(tuple, places[(abs(places - 1.05) < 0.05).all(axis=1)]))
    tab.page.wait_for_timeout(400)
    assert near
    assert near <= set().union(*tab.groups().values())
    tab["#colour"].select_option(label="x")
    tab["#search"].fill("cell 9999")
    expect(tab["#selection h2"]).to_have_text("11 selected", timeout=30_000)
