"""The plots of one analysis."""

from typing import Any

from matplotlib.figure import Figure

import smacofss as ss
from job import run


def main(job: Any) -> None:
    result = ss.read_result(job.input[0])
    title = f"{job.params.title}: {result.model}\n{result.stress1_text}"
    has_pairs = result.pairs_written or result.sample_delta is not None
    for name, path in job.output.items():
        choices = {"fitlines": job.params.fitlines} if name == "dist_dhat" else {}
        if name == "configuration" and job.params.color:
            choices = {"metadata": job.input.metadata, "color": job.params.color}
        figure = Figure((6.6 if "color" in choices else 5.6, 5.2), layout="constrained")
        if has_pairs or name in ("configuration", "subject_weights"):
            getattr(ss, f"{name}_plot")(result, figure.subplots(), title=title, **choices)
        else:
            figure.text(
                0.5,
                0.5,
                "This result has no per-pair columns;\nset the option pairs: yes.",
                ha="center",
            )
        figure.savefig(path, dpi=130)


if __name__ == "__main__":
    run(main, globals())
