"""Writes a first corpus into the folder named: generated files, and formats that are not."""

import sys
from pathlib import Path

from generated.runner import MODULES, make_case

OTHERS = [
    b"NAME: t\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 1.3 0\n3 4 5\n",
    b"Eigvals\t0\n\nProportion explained\t0\n\nSpecies\t0\t0\n\nSite\t2\t1\na\t1\nb\t2\n\xff",
    b"#FID1\tIID1\tSID1\tFID2\tIID2\tSID2\tdist\nf\ta\t1\tf\ta\t2\t3\nf\ta\t1\tg\ta\t2\t4\n",
    b"3\na.fna\nb.fna\t97.5\nc.fna\t80.25\t0.00\n",
]

if __name__ == "__main__":
    contents = [make_case(module, seed).content for module in MODULES for seed in range(150)]
    for number, content in enumerate(contents + OTHERS):
        Path(sys.argv[1], f"seed-{number}").write_bytes(content)
