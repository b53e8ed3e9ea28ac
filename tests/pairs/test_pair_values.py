"""Pairs that may be streamed or partitioned cannot be indexed by mistake."""

import signal
import subprocess

import pytest

from support import ROOT
from support.shims import built_objects, compiler

pytestmark = pytest.mark.project

PROGRAM = """
#include "pairs/source.h"
int main(void) {
  Pairs *pairs = &(Pairs){2, 1, .delta = as_values((double[]){7}), %s};
  return (int)%s;
}
"""


def build(expression, state, *arguments):
    command = [*compiler(), "-xc", "-", "-xnone", *arguments]
    source = PROGRAM % (state, expression)
    return subprocess.run(command, input=source, cwd=ROOT, text=True, capture_output=True)


@pytest.mark.parametrize(
    "expression", ["pairs->delta[0]", "*(pairs->weight + 1)", "weight_at(pairs->weight, 0)"]
)
def test_indexing_does_not_compile(expression):
    built = build(expression, "", "-fsyntax-only")
    assert built.returncode
    assert "PairValues" in built.stderr


@pytest.mark.parametrize(
    ("function", "state", "complaint"),
    [
        ("stored_delta", "", None),
        ("stored_delta", ".partial = true", "partitioned"),
        ("stored_delta", ".pair_source = &(PairSource){0}", "streamed"),
        ("own_delta", ".partial = true", None),
        ("own_delta", ".pair_source = &(PairSource){0}", "streamed"),
    ],
)
def test_an_array_is_given_only_if_it_exists(tmp_path, function, state, complaint):
    objects = built_objects("main", "transport_mpi")
    built = build(f"{function}(pairs)[0]", state, *objects, "-lm", "-o", tmp_path / "probe")
    assert built.returncode == 0, built.stderr
    done = subprocess.run([tmp_path / "probe"], cwd=tmp_path, text=True, capture_output=True)
    assert done.returncode == (-signal.SIGABRT if complaint else 7)
    assert (complaint or "") in done.stderr
