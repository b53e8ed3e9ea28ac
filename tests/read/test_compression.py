"""A file is called damaged when it is, and only then."""

import gzip
import shutil
import signal
import subprocess

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from support import EKMAN, fit, random_delta, refusal, refused


@pytest.mark.parametrize("piped", [False, True])
def test_a_parent_that_ignores_its_children(tmp_path, piped):
    pairs = zip(*np.tril_indices(60, -1), random_delta(60), strict=True)
    text = "".join(f"o{i},o{j},{value}\n" for i, j, value in pairs).encode()
    whole = gzip.compress(text)

    def through(action, content):
        (tmp_path / "input").write_bytes(content)
        return action(
            "-" if piped else tmp_path / "input",
            input=content,
            preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN),
        )

    assert through(fit, whole)["nobj"] == 60
    for cut in (whole[: len(whole) // 2], whole[:-4]):
        assert "cut short" in through(refusal, cut)


def test_an_unpacker_that_is_killed(tmp_path):
    (tmp_path / "gzip").write_text("#!/bin/sh\nkill -9 $$\n")
    (tmp_path / "gzip").chmod(0o755)
    packed = gzip.compress(EKMAN.read_bytes())
    assert "signal 9" in refusal("-", input=packed, env={"PATH": str(tmp_path)})


@pytest.mark.skipif(not shutil.which("zstd"), reason="zstd is not installed")
@pytest.mark.parametrize("window", [28, 31])
def test_zstd_with_a_long_window(window):
    packed = subprocess.check_output(["zstd", f"--long={window}", "-c"], input=EKMAN.read_bytes())
    assert fit("-", input=packed) == fit(EKMAN)


@pytest.mark.parametrize(("dtype", "word"), [("<f8", "'bin'"), ("<f4", "'bin4'")])
@pytest.mark.parametrize("nobj", [3, 8, 40])
def test_raw_floats_are_named(tmp_path, dtype, word, nobj):
    delta = random_delta(nobj) / 20
    for values in (delta, squareform(delta), np.ceil(1000 * delta)):
        message = refused(tmp_path, values.astype(dtype).tobytes())
        assert "PLINK" in message
        assert word in message


def test_text_with_a_hole_is_still_damaged(tmp_path):
    text = EKMAN.read_bytes()
    assert "damaged" in refused(tmp_path, text[:200] + bytes(64) + text[264:])
