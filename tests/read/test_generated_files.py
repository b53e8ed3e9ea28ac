"""A quick share of the generated files; make test-readers runs 100,000."""

import pytest

import smacofss as ss
from generated.runner import MODULES, survey
from support import STRIDE


@pytest.mark.parametrize("module", MODULES)
def test_no_file_is_misread_in_silence(module):
    _, complaints = survey(module, range(0, 600, STRIDE), ss.executable())
    assert not complaints, "\n".join(complaints)
