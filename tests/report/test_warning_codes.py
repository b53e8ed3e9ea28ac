"""Every warning has a code, which reaches results of each format, Python and the docs."""

import json
import re

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofss
from support import EKMAN, ROOT, run

CALL = re.compile(r'warn\w*\((?:[^;"()]|\([^()]*\))*?,\s*"([a-z_]+)",')


def test_the_docs_explain_the_code_of_every_warning_about_a_fit():
    sources = [
        p for part in ("analysis", "report", "models") for p in (ROOT / "c" / part).rglob("*.c")
    ]
    codes = {code for path in sources for code in CALL.findall(path.read_text())}
    table = (ROOT / "docs/command-line.md").read_text().partition("## Warnings")[2]
    listed = set(re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\|(.*?)\|", table))))
    assert "collapse" in codes
    assert codes - {"row", "column"} == listed  # those two are arguments of a helper


@pytest.mark.parametrize("name", ["fit.dat", "fit.bin", "fit.json"])
def test_codes_are_printed_and_written(tmp_path, name):
    done = run(EKMAN, tmp_path / name, "--itmax=2", "--weighted", "--quiet")
    result = smacofss.read_result(tmp_path / name)
    assert result.warning_codes == ["weights_absent", "itmax"]
    assert done.stderr.splitlines() == [
        f"smacofss: warning: {text} [{code}]" for code, text in result.coded_warnings()
    ]


def test_a_result_without_codes_opens(tmp_path):
    fields = json.loads(run(EKMAN, "--itmax=2", "--output-format=json").stdout)
    del fields["warning_codes"]
    (tmp_path / "old.json").write_text(json.dumps(fields))
    result = smacofss.read_result(tmp_path / "old.json")
    assert (result.warnings, result.warning_codes) == (fields["warnings"], None)


def test_python_warns_with_the_code_and_a_subject_keeps_its_own(tmp_path):
    delta = squareform(pdist(np.random.default_rng(0).normal(size=(9, 2))))
    np.savetxt(tmp_path / "a.txt", delta)
    np.savetxt(tmp_path / "b.txt", delta + 0.01 * np.eye(9))
    (tmp_path / "list").write_text("a.txt\nb.txt\n")
    with pytest.warns(smacofss.SmacofWarning) as raised:
        result = smacofss.smacof(tmp_path / "list", model="identity", input_format="files")
    assert result.warning_codes == ["nonzero_diagonal"]
    assert [(one.message.code, str(one.message)) for one in raised] == result.coded_warnings()
