"""The cost of reading and measuring a wide, sparse table of counts."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from measure import Bench

SAMPLES, FEATURES, FILLED = 1000, 100_000, 0.005


def _text(table: Any, corner: str, row_stem: str, column_stem: str) -> Iterator[str]:
    yield "\t".join([corner, *(f"{column_stem}{k}" for k in range(table.shape[1]))])
    for k, (columns, counts) in enumerate(zip(table.rows, table.data, strict=True)):
        cells = ["0"] * table.shape[1]
        for column, count in zip(columns, counts, strict=True):
            cells[column] = str(count)
        yield "\t".join([f"{row_stem}{k}", *cells])


def _layouts(table: Any) -> dict[str, Iterator[str]]:
    entries = np.column_stack([table.col, table.row, table.data]).tolist()
    biom = {
        "rows": [{"id": f"f{k}"} for k in range(FEATURES)],
        "columns": [{"id": f"s{k}"} for k in range(SAMPLES)],
        "matrix_type": "sparse",
        "data": entries,
    }
    return {
        "samples in rows": _text(table.tolil(), "sample", "s", "f"),
        "samples in columns": _text(table.T.tolil(), "#OTU ID", "f", "s"),
        "BIOM JSON": iter([json.dumps(biom)]),
        "long form": (f"s{sample},f{feature},{count}" for feature, sample, count in entries),
    }


def sparse_tables(bench: Bench) -> list[dict[str, Any]]:
    """Bray-Curtis on 1,000 samples by 100,000 features, 0.5% filled; dense they take 800 MB"""
    random = np.random.default_rng(0)
    cells = np.sort(random.choice(SAMPLES * FEATURES, int(FILLED * SAMPLES * FEATURES), False))
    counts = random.geometric(0.05, cells.size)
    table = sparse.coo_array((counts, np.divmod(cells, FEATURES)), (SAMPLES, FEATURES))
    path, rows = bench.scratch / "table", []
    for layout, lines in _layouts(table).items():
        with path.open("w") as file:
            file.writelines(f"{line}\n" for line in lines)
        run = bench.best(path, "--metric=braycurtis", "--itmax=0", repeats=2)
        rows.append(
            {
                "layout": layout,
                "file, MB": f"{path.stat().st_size / 1e6:.0f}",
                "whole run, s": f"{run.seconds:.2f}",
                "peak, MB": f"{run.stats['peak_bytes'] / 1e6:.0f}",
                "stress": f"{run.result.stress:.8f}",
            }
        )
    return rows
