"""The check of the tree's layers finds what it is there for."""

import pytest

from layers import faults

pytestmark = pytest.mark.project


def test_what_points_upwards_or_goes_round():
    included = {"read/text/a.c": ["read/layout/b.h", "core/c.h"], "read/d.c": ["write/e.h"]}
    called = {"read/f.c": {"read/g.c"}, "read/g.c": {"read/f.c"}, "fit/h.c": {"start/i.c"}}
    *upwards, circle = faults(included, called)
    assert upwards == [
        "read/text/a.c includes read/layout/b.h",
        "read/d.c includes write/e.h",
        "fit/h.c calls start/i.c",
    ]
    assert "circle" in circle
