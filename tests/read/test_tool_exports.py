"""The files that the field's tools write, each with what must become of it."""

import json
import re
import shlex

import pytest

from support import ROOT, rows, run

TABLES = ROOT / "tests/data/tables"


@pytest.mark.parametrize(
    "row", rows(TABLES / "expected.csv"), ids=lambda row: f"{row['file']} {row['options']}"
)
def test_table(row):
    options = shlex.split(row["options"])
    done = run(
        row["file"], "-", "--output-format=json", "--quiet", *options, status=None, cwd=TABLES
    )
    if done.returncode or row["outcome"] == "refuse":
        assert row["outcome"] in ("refuse", "fit-or-ask"), done.stderr
        assert done.returncode in (1, 2)
        assert re.search(row["says"], done.stderr, re.IGNORECASE), done.stderr
        return
    result = json.loads(done.stdout)
    found = result["nobj"], result["ndat"], result["labels"][-1]
    assert found == (int(row["nobj"]), int(row["ndat"]), row["last_label"])
    assert result["stress"] == pytest.approx(float(row["stress"]), abs=1e-7)
    if row["outcome"] == "warn":
        assert re.search(row["says"], " ".join(result["warnings"]), re.IGNORECASE)
