"""The examples in the docs run, and the docs name what there is."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import smacofss as ss
from support import DATA, ROOT, read, run

pytestmark = pytest.mark.project
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
RUNNERS = {"sh": ["sh", "-e"], "python": [sys.executable], "r": ["Rscript"]}


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL))


def languages(page):
    """The languages of a page's shell and Python examples, in the order in which they appear."""
    return list(dict.fromkeys(re.findall(r"```(sh|python)\n", page.read_text())))


def shown_output(page, language):
    """The lines of the `output` blocks that directly follow a block in this language."""
    pattern = rf"```{language}\n(?:(?!```).)*```\s*```output\n(.*?)```"
    return "".join(re.findall(pattern, page.read_text(), re.DOTALL)).splitlines()


def alike(shown, printed):
    """Whether two lines agree, but for counts and last digits, which may vary with the CPU."""
    words = [re.sub(r"\d[\d.e-]*", "0", line).split() for line in (shown, printed)]
    ours, theirs = (
        [float(number) for number in re.findall(r"\d+\.\d+\b", line)] for line in (shown, printed)
    )
    return words[0] == words[1] and theirs == pytest.approx(ours, rel=0.02)


def run_examples(folder, page, *in_languages):
    (folder / "data").symlink_to(DATA)
    (folder / "tests").symlink_to(ROOT / "tests")
    (folder / "smacofss").symlink_to(ss.executable())
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language in in_languages:
        script = folder / f"examples.{language}"
        script.write_text(blocks(page, language))
        done = subprocess.run(
            [*RUNNERS[language], script],
            cwd=folder,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
        printed = done.stdout + done.stderr
        assert done.returncode == 0, printed
        for shown in shown_output(page, language):
            assert any(alike(shown, line) for line in printed.splitlines()), f"{shown}\n{printed}"


@pytest.mark.parametrize("page", list(filter(languages, PAGES)), ids=lambda page: page.name)
def test_examples_run(tmp_path, page):
    run_examples(tmp_path, page, *languages(page))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "r")], ids=lambda page: page.name
)
def test_examples_run_in_r(tmp_path, page):
    has_packages = 'quit(status = !all(c("vegan", "jsonlite") %in% .packages(TRUE)))'
    if not shutil.which("Rscript") or subprocess.run(["Rscript", "-e", has_packages]).returncode:
        pytest.skip("needs R with vegan and jsonlite")
    run_examples(tmp_path, page, "r")


def test_the_example_data_file(tmp_path):
    assert read(tmp_path, blocks(ROOT / "docs/formats.md", "text"))[1] == [
        "north",
        "south, far",
        "west",
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https://)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs/python.md").read_text()
    assert [name for name in ss.__all__ if f"`{name}" not in text] == []


def test_the_man_page_is_current():
    page = subprocess.check_output(["awk", "-f", ROOT / "docs/man.awk"], input=run("--help").stdout)
    assert page == (ROOT / "docs/smacofss.1").read_bytes(), "run make man"
