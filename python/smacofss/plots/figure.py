"""A figure whose vector files keep their text as text."""

import os
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

REAL_TEXT: Any = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}
VECTOR = {"pdf", "svg", "svgz", "ps", "eps"}
PRINT_DPI = 300


class TextFigure(Figure):
    """Matplotlib has only global settings for fonts, so they are changed just while it saves."""

    def savefig(self, fname: Any, **choices: Any) -> None:
        # Equal scales can change the ticks after one layout, which would push a name off the page.
        if (layout := self.get_layout_engine()) and any(ax.get_aspect() == 1 for ax in self.axes):
            layout.execute(self)
        # PdfPages embeds its fonts when it closes, and they must be of the type that was drawn.
        if hasattr(fname, "get_pagecount"):
            return super().savefig(fname, **choices)
        suffix = Path(fname).suffix[1:] if isinstance(fname, str | os.PathLike) else ""
        vector = (choices.get("format") or suffix).lower() in VECTOR
        if vector and matplotlib.rcParams["savefig.dpi"] == "figure":  # for rasterised clouds
            choices.setdefault("dpi", max(self.dpi, PRINT_DPI))
        with matplotlib.rc_context(REAL_TEXT):
            return super().savefig(fname, **choices)
