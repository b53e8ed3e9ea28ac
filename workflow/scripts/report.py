"""One self-contained HTML page of every table and figure, with links to the maps to explore."""

import base64
import functools
import html
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote

from job import run


def text(markdown: str) -> str:
    return html.escape(re.sub(r"\\(.)", r"\1", markdown.strip()))


def table(path: Path, caption: str) -> str:
    """The Markdown that job.write_table writes."""
    title, body, *notes = path.read_text("utf-8").split("\n\n")
    header, _, *rows = (line[1:-1].split(" | ") for line in body.splitlines())
    lines = [
        "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>"
        for tag, cells in [("th", header), *(("td", row) for row in rows)]
    ]
    below = "".join(f'<p class="note">{text(note)}</p>' for note in [caption, *notes])
    return f"<h3>{text(title.removeprefix('###'))}</h3><table>{''.join(lines)}</table>{below}"


def figure(path: Path, caption: str) -> str:
    image = base64.b64encode(path.read_bytes()).decode()
    return (
        f'<figure><img alt="{html.escape(path.stem)}" src="data:image/png;base64,{image}">'
        f"<figcaption>{html.escape(caption)}</figcaption></figure>"
    )


def link(path: Path, caption: str, folder: Path) -> str:
    """A page is too large to embed. The link is relative, so the folder may be moved."""
    return (
        f'<p><a href="{quote(path.relative_to(folder).as_posix())}">{html.escape(caption)}</a></p>'
    )


def main(job: Any) -> None:
    captions = tomllib.loads(Path(job.input.captions).read_text("utf-8"))
    folder = Path(job.output[0]).parent
    writers: dict[str, Callable[[Path, str], str]] = {
        ".md": table,
        ".png": figure,
        ".html": functools.partial(link, folder=folder),
    }
    contents, body = [], []
    for number, (title, blocks) in enumerate(job.params.sections.items()):
        contents.append(f'<a href="#section{number}">{html.escape(title)}</a>')
        body.append(f'<h2 id="section{number}">{html.escape(title)}</h2>')
        for heading, files in blocks:
            body += [f"<h3>{html.escape(heading.capitalize())}</h3>"] if heading else []
            body += [writers[Path(path).suffix](Path(path), captions[kind]) for kind, path in files]
    page = Template(Path(job.input.template).read_text("utf-8")).substitute(
        title=html.escape(job.params.title), contents=" ".join(contents), body="\n".join(body)
    )
    Path(job.output[0]).write_text(page, "utf-8")


if __name__ == "__main__":
    run(main, globals())
