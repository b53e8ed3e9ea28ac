"""The examples in the docs run, and the docs name what there is."""

import re
import subprocess
import sys

import pytest

import smacofss as ss
from support import DATA, ROOT, read, run

pytestmark = pytest.mark.project
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL))


@pytest.mark.parametrize(
    ("page", "language"),
    [(page, language) for page in PAGES for language in ("sh", "python") if blocks(page, language)],
    ids=lambda value: getattr(value, "name", value),
)
def test_examples_run(tmp_path, page, language):
    (tmp_path / "data").symlink_to(DATA)
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    (tmp_path / "smacofss").symlink_to(ss.executable())
    runner = ["sh", "-ec"] if language == "sh" else [sys.executable, "-c"]
    done = subprocess.run(
        [*runner, blocks(page, language)], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_the_example_data_file(tmp_path):
    assert read(tmp_path, blocks(ROOT / "docs/formats.md", "text"))[1] == [
        "north",
        "south, far",
        "west",
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs/python.md").read_text()
    assert [name for name in ss.__all__ if f"`{name}" not in text] == []


def test_the_man_page_is_current():
    page = subprocess.check_output(["awk", "-f", ROOT / "docs/man.awk"], input=run("--help").stdout)
    assert page == (ROOT / "docs/smacofss.1").read_bytes(), "run make man"
