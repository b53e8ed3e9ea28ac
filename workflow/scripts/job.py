"""What every script shares: its log, and tables."""

import csv
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any


def run(main: Callable[[Any], None], variables: Mapping[str, Any]) -> None:
    """Call `main` with Snakemake's job, which it has put among a script's variables."""
    job = variables["snakemake"]
    sys.stderr = Path(job.log[0]).open("w", buffering=1)  # noqa: SIM115 (open until the exit)
    main(job)


def read_rows(path: str, dataset: str) -> list[dict[str, str]]:
    with Path(path).open() as file:
        return [row for row in csv.DictReader(file) if row["dataset"] == dataset]


def escape(text: Any) -> str:
    """Text that stays text in Markdown."""
    return re.sub(r"([\\|*_<>\[\]`$&])", r"\\\1", " ".join(str(text).split()))


def write_table(
    paths: Sequence[str],
    title: str,
    rows: Sequence[Mapping[str, Any]],
    notes: Sequence[str] = (),
    shown: Sequence[Mapping[str, Any]] | None = None,
) -> None:
    """Write `rows` as CSV, and `shown`, or else `rows`, as Markdown."""
    markdown, spreadsheet = map(Path, paths)
    with spreadsheet.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    shown = shown or rows
    cells = [[escape(cell) for cell in row] for row in (shown[0], *(row.values() for row in shown))]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    lines = [
        "| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |"
        for row in cells
    ]
    parts = [f"### {escape(title)}", "\n".join(lines), *map(escape, notes)]
    markdown.write_text("\n\n".join(parts) + "\n", "utf-8")


def published_row(rows: Sequence[dict[str, str]], settings: Mapping[str, Any]) -> dict[str, str]:
    """The row of data/paper.csv for an analysis."""
    ordinal = settings.get("ordinal", False)
    ties = str(["primary", "secondary", "tertiary"].index(settings["ties"]) + 1) if ordinal else ""
    return next(
        row for row in rows if (int(row["weighted"]), row["ties"]) == (settings["weighted"], ties)
    )


def check_outcome(name: str, stress: float, niter: int, published: Mapping[str, str]) -> None:
    if abs(stress - float(published["stress"])) > 1e-9 or niter != int(published["niter"]):
        sys.exit(
            f"{name}: stress {stress:.10f} in {niter} iterations does not match the published "
            f"{published['stress']} in {published['niter']}"
        )
