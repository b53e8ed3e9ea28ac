"""One HTML file on which a map can be explored. It needs no network."""

import html
import json
import re
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import SmacofError
from ..plots.maps import BareMap
from ..result import Result
from .contents import contents

HERE = Path(__file__).parent
# Each comes after those that it imports.
SCRIPTS = ["data", "dom", "groups", "crowds", "plots", "shepard", "panels", "saving", "main"]
IMPORT_OR_EXPORT = re.compile(r"^import [^;]*;\n|^export ", re.MULTILINE)


@dataclass(frozen=True)
class Page:
    """It shows itself in a notebook. `html` is the whole file."""

    html: str = field(repr=False)

    def save(self, path: str | PathLike[str]) -> None:
        Path(path).write_text(self.html, "utf-8")

    def _repr_html_(self) -> str:
        return (
            '<iframe sandbox="allow-scripts allow-downloads" title="A map to explore" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(self.html)}">'
            "</iframe>"
        )


def _library() -> str:
    try:
        from plotly.offline import get_plotlyjs
    except ImportError:
        raise SmacofError(
            "a page needs Plotly; install the extra `explore`, as with pip install '.[explore]'"
        ) from None
    return str(get_plotlyjs())


def _script() -> str:
    """The modules as one, since a page from the disk may not import files."""
    modules = ((HERE / f"{name}.js").read_text("utf-8") for name in SCRIPTS)
    return IMPORT_OR_EXPORT.sub("", "\n".join(modules))


def explore(
    result: Result | BareMap,
    metadata: Any = None,
    *,
    color: str | None = None,
    categorical: bool = False,
    title: str | None = None,
    dims: tuple[int, int] = (0, 1),
) -> Page:
    """A page with the map, its metadata, and what shows how far it can be trusted.

    `metadata` is a CSV or TSV file, a DataFrame or a mapping of columns, matched by label. `color`
    names the column that colours the map at first, and `categorical` takes its numbers as groups.
    `dims` are the dimensions shown, from 0.
    """
    library = _library()
    held = contents(result, metadata, color, title, dims) | {"categorical": bool(categorical)}
    data = json.dumps(held, allow_nan=False)
    parts = {
        "style": (HERE / "page.css").read_text("utf-8"),
        "data": data.replace("<", "\\u003c"),  # no text can then end its element
        "library": library,
        "script": _script(),
    }
    template = (HERE / "page.html").read_text("utf-8")
    return Page(re.sub(r"/\*(\w+)\*/", lambda found: parts[found[1]], template))
