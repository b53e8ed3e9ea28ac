"""An unweighted numerical fit from each of three starts."""

from typing import Any

import smacofss as ss
from job import check_outcome, read_rows, run, write_table


def main(job: Any) -> None:
    data = ss.read_data(job.input.data)
    rows, notes = [], []
    for published in read_rows(job.input.published, job.wildcards.dataset):
        init, power = published["init"], published["start_weight_power"] or None
        start = ss.smacof(data, init=init, itmax=0, weight_power=power)
        result = ss.smacof(data, xinit=start, itmax=10000)
        check_outcome(init, result.stress, result.niter, published)
        rows.append(
            {
                "start": init,
                "sstress": f"{start.sstress:.7f}",
                "stress": f"{result.stress:.7f}",
                "niter": result.niter,
                "published stress": f"{float(published['stress']):.7f}",
                "published niter": published["niter"],
            }
        )
        if power:
            notes = [f"As in the paper, the starts have weights δ^{power}, and the fit has none."]
    write_table(job.output, f"{job.wildcards.dataset.title()}: three starts", rows, notes)


if __name__ == "__main__":
    run(main, globals())
