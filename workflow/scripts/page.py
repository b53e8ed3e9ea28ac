"""The page on which one analysis can be explored."""

from typing import Any

import smacofss as ss
from job import run


def main(job: Any) -> None:
    result = ss.read_result(job.input[0])
    title = f"{job.params.title}: {job.wildcards.analysis.replace('-', ' ')}"
    page = ss.explore(result, job.input.metadata or None, color=job.params.color, title=title)
    page.save(job.output[0])


if __name__ == "__main__":
    run(main, globals())
