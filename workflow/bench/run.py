"""`run.py FOLDER [PART...]`: writes a table for each part. Run nothing else meanwhile."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from threadpoolctl import threadpool_limits

import best_map
import browsing
import calls
import classical
import figures
import metrics
import models
import passes
import quality
import ranks
import scale
import tables
from job import write_table
from measure import THREADS, Bench

PARTS = [
    calls.one_call,
    calls.resampling,
    passes.iterations,
    passes.kernels,
    passes.setup,
    metrics.metrics,
    tables.sparse_tables,
    passes.sharing,
    best_map.real_tables,
    best_map.planted,
    best_map.middle_sizes,
    quality.search,
    quality.annealing,
    quality.race,
    passes.large,
    scale.fast_small,
    scale.fast_medium,
    scale.fast_million,
    scale.fast_ordinal,
    scale.fast_ordinal_large,
    scale.fast_hard,
    scale.fast_variants,
    models.models,
    models.many_people,
    classical.classical,
    classical.classical_landmarks,
    figures.figures,
    browsing.page,
    ranks.mpi,
]


def main(folder: str, *names: str) -> None:
    known = {part.__name__: part for part in PARTS}
    if set(names) - set(known):
        sys.exit(f"the parts are: {' '.join(known)}")
    outdir = Path(folder)
    outdir.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=outdir) as scratch, threadpool_limits(THREADS):
        for name in names or known:
            paths = [f"{outdir / name}.md", f"{outdir / name}.csv"]
            write_table(paths, str(known[name].__doc__), known[name](Bench(Path(scratch), outdir)))
            print(Path(paths[0]).read_text("utf-8"), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
