"""Writes the data of one analysis with its settings."""

from typing import Any

import smacofss as ss
from job import run


def main(job: Any) -> None:
    data = ss.read_data(job.input.data, **job.params.reading)
    ss.write_data(data, job.output[0], **job.params.settings)


if __name__ == "__main__":
    run(main, globals())
