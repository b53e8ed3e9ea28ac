"""The check of the tree's layers finds what it is there for."""

import pytest

from layers import c_faults, imports, python_faults

pytestmark = pytest.mark.project


def test_c_that_points_upwards():
    included = {"read/text/a.c": ["read/layout/b.h", "base/c.h"], "read/d.c": ["write/e.h"]}
    assert list(c_faults(included, {"fit/h.c": {"start/i.c"}})) == [
        "read/text/a.c includes read/layout/b.h",
        "read/d.c includes write/e.h",
        "fit/h.c calls start/i.c",
    ]


def test_every_circle_of_calls():
    called = {f"fit/{user}.c": {f"fit/{used}.c"} for user, used in ("ab", "ba", "cd", "dc", "ea")}
    assert list(c_faults({}, called)) == [
        "a circle of calls: fit/a.c -> fit/b.c -> fit/a.c",
        "a circle of calls: fit/c.c -> fit/d.c -> fit/c.c",
    ]


def test_a_circle_of_includes_through_a_source_and_its_header():
    included = {"fit/a.c": ["fit/a.h", "fit/b.h"], "fit/b.c": ["fit/b.h"]}
    assert not list(c_faults(included, {}))
    assert list(c_faults(included | {"fit/b.h": ["fit/a.h"]}, {})) == [
        "a circle of includes: fit/a -> fit/b -> fit/a"
    ]


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("plots/b", "import numpy\nfrom ..result import Result", None),
        ("plots/b", "def draw():\n    from .a import x", "a circle of imports"),
        ("plots/b", "import smacofss.plots.a", "a circle of imports"),
        ("plots/b", "from . import x", "a circle of imports"),
        ("plots/b", "from ..judge import x", "smacofss.plots.b imports smacofss.judge.__init__"),
        ("result", "from smacofss import judge", "smacofss.result imports smacofss.judge.__init__"),
        ("stray", "", "smacofss.stray is in no layer"),
    ],
)
def test_python_imports(tmp_path, name, text, fault):
    files = {"plots/__init__": "from .a import x", "plots/a": "from . import b", "plots/b": ""}
    for module, source in (files | {"judge/__init__": "", "result": "", name: text}).items():
        path = tmp_path / f"smacofss/{module}.py"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source)
    found = list(python_faults(imports([tmp_path])))
    assert [line.startswith(fault) for line in found] == ([True] if fault else [])
