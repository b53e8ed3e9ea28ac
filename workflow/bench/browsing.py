"""The page of a large map in Chromium, beside Plotly's own page of the same points."""

import shutil
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import smacofss as ss
from measure import Bench, timed
from passes import Rows

WITHOUT_BROWSER: Rows = [{"skipped": "it needs chromium, and the extra `browser`"}]
DRAWN = "document.querySelector('.js-plotly-plot canvas') && document.body.ariaBusy !== 'true'"
FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
MOVES = 10


def _measure(browser: Any, path: Path) -> dict[str, str]:
    tab = browser.new_page()

    def load() -> None:
        tab.goto(path.as_uri())
        tab.wait_for_function(DRAWN)
        tab.evaluate(FRAMES)

    def sweep(start: int) -> None:
        for step in range(MOVES):
            tab.mouse.move(start + 8 * step, 400)
            tab.evaluate(FRAMES)

    opening, hovering = timed(load)[0], timed(partial(sweep, 350))[0]
    tab.mouse.down()
    dragging = timed(partial(sweep, 430))[0]
    tab.close()
    return {
        "MB": f"{path.stat().st_size / 1e6:.0f}",
        "opens in, s": f"{opening:.1f}",
        "a move of the pointer, ms": f"{1e3 * hovering / MOVES:.0f}",
        "a step of a drag, ms": f"{1e3 * dragging / MOVES:.0f}",
    }


def page(bench: Bench, nobj: int = 100_000) -> Rows:
    """A page of 100,000 points in eight groups, in Chromium without a graphics card"""
    try:
        from playwright.sync_api import sync_playwright
        from plotly.graph_objects import Figure, Scattergl
    except ImportError:
        return WITHOUT_BROWSER
    if not shutil.which("chromium"):
        return WITHOUT_BROWSER
    random = np.random.default_rng(5)
    kind = random.integers(8, size=nobj)
    table = 2 * random.normal(size=(8, 10))[kind] + random.normal(size=(nobj, 10))
    result = ss.smacof(table, metric="euclidean", fast=True)
    ours, plain = (bench.scratch.absolute() / name for name in ("ours.html", "plain.html"))
    ss.explore(result, {"kind": [f"type {k}" for k in kind]}, color="kind").save(ours)
    x, y = result.conf.T
    points = Scattergl(
        x=x, y=y, text=result.labels, mode="markers", marker={"color": kind, "size": 3}
    )
    Figure(points, {"dragmode": "pan"}).write_html(plain)
    with sync_playwright() as driver:
        flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        pages = {"ours": ours, "Plotly's own, of the points alone": plain}
        return [{"page": name, **_measure(browser, path)} for name, path in pages.items()]
