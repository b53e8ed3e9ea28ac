"""The outcomes of one data set's analyses, beside the published ones if there are any."""

from typing import Any

import smacofss as ss
from job import check_outcome, published_row, read_rows, run, write_table


def reproduction(job: Any) -> None:
    published = read_rows(str(job.input.published), job.wildcards.dataset)
    rows, shown, notes = [], [], []
    for name, path in zip(job.params.analyses, job.input.results, strict=True):
        result = ss.read_result(path)
        paper = published_row(published, result.settings)
        check_outcome(name, result.stress, result.niter, paper)
        printed = f"{paper['printed_ss_stress']} ({paper['printed_ss_niter']})"
        if printed != f"{result.stress:.7f} ({result.niter})":
            printed += " †"
            notes.append(
                "† The paper's SS cell is wrong: it is the right stress times Σ w δ² / Σ δ². "
                "Its Sym "
                "cell and its author's own program give our value."
            )
        rows.append(
            {
                "analysis": name,
                "stress": f"{result.stress:.10f}",
                "niter": result.niter,
                "stop": result.stop,
            }
            | {f"published_{key}": paper[key] for key in ("stress", "niter")}
            | {key: paper[key] for key in ("printed_ss_stress", "printed_ss_niter")}
        )
        shown.append(
            {
                "Analysis": result.model,
                "smacofss": f"{result.stress:.7f} ({result.niter})",
                "Paper, Sym": f"{float(paper['stress']):.7f} ({paper['niter']})",
                "Paper, SS": printed,
            }
        )
    write_table(job.output, f"{job.params.title}: stress (iterations)", rows, notes, shown)


def comparison(job: Any) -> None:
    rows, notes = [], []
    for name, path in zip(job.params.analyses, job.input.results, strict=True):
        result = ss.read_result(path)
        error = (
            {"stress_error": f"{result.stress_error:.2g}"} if result.settings.get("fast") else {}
        )
        notes += [f"{name}: {line}" for line in result.model_lines()]
        rows.append(
            {
                "analysis": name,
                "ndim": result.ndim,
                "stress": f"{result.stress:.7f}",
                **error,
                "stress1": f"{result.stress1:.4f}",
                "niter": result.niter,
                "stop": result.stop,
            }
        )
        notes += [
            f"{name}: the stress is sampled; stress_error is its standard error."
        ] * result.is_sampled
        notes += [f"{name}: {warning}" for warning in result.warnings]
    write_table(job.output, job.params.title, rows, notes)


def main(job: Any) -> None:
    (reproduction if job.input.published else comparison)(job)


if __name__ == "__main__":
    run(main, globals())
