"""A program written against a release keeps working, and the files of a release keep opening.

tests/data/releases holds what each release wrote. Its files are never written again. The data files
of each format are in tests/data/formats, and test_native_files.py opens them.
"""

import json
import shutil

import numpy as np
import pytest
from pytest import approx

import smacofss as ss
from smacofss._plot_command.main import main
from support import EKMAN, ROOT, fit, interface, rows, run

RELEASE = ROOT / "tests/data/releases/1.0.0"
SECOND = ROOT / "tests/data/releases/cc8096d"
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def then_and_now(part):
    entries = map(json.loads, (RELEASE / "interface.jsonl").read_text().splitlines())
    then = {name: value for kind, name, value in entries if kind == part}
    now = interface.PARTS[part]()
    assert then
    assert not then.keys() - now.keys()
    return [(name, then[name], now[name]) for name in then]


@pytest.mark.parametrize("part", ["options", "plot_flags"])
def test_options_keep_their_choices_and_defaults(part):
    for name, then, now in then_and_now(part):
        assert now["default"] == then["default"], name
        if isinstance(then["takes"], list):
            assert set(then["takes"]) <= set(now["takes"]), name
        else:
            assert now["takes"] == then["takes"], name


def accepts_every_call(then, now):
    positional = [name for name, kind, _ in then if kind in BY_POSITION]
    if [name for name, kind, _ in now if kind in BY_POSITION][: len(positional)] != positional:
        return False
    today = {name: (kind, default) for name, kind, default in now}
    for name, kind, default in then:
        new_kind, new_default = today.pop(name, (None, None))
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or default not in (None, new_default):
            return False
    return all(default or kind.startswith("VAR") for kind, default in today.values())


@pytest.mark.parametrize(
    ("today", "accepted"),
    [
        (lambda a, b=1, d=0, *, c=2, **more: 0, True),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b=2, *, c=2: 0, False),
        (lambda a, b=1: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
    ],
)
def test_a_broken_signature_is_noticed(today, accepted):
    then = interface.parameters(lambda a, b=1, *, c=2: 0)
    assert accepts_every_call(then, interface.parameters(today)) == accepted


@pytest.mark.project
def test_python_keeps_its_names_and_signatures():
    for name, then, now in then_and_now("python_names"):
        assert now is None if then is None else accepts_every_call(then, now), name


def test_exit_statuses(tmp_path):
    run(EKMAN, tmp_path / "out", status=0)
    run(tmp_path / "absent", status=1)
    run(EKMAN, "--ndim=none", status=2)
    run(EKMAN, tmp_path / "out", "--time-limit=0", status=75)
    assert main([str(tmp_path / "out"), str(tmp_path / "out.png")]) == 0
    assert main([str(tmp_path / "absent"), str(tmp_path / "out.png")]) == 1
    with pytest.raises(SystemExit, match="2"):
        main(["--kind=none"])


@pytest.mark.parametrize("form", ["dat", "bin", "json"])
@pytest.mark.parametrize("name", ["spline", "certified"])
def test_results_open_whole(name, form):
    written = json.loads((RELEASE / f"{name}.json").read_text())
    result = ss.read_result(RELEASE / f"{name}.{form}")
    assert result.settings == {
        key.replace("-", "_"): value for key, value in written["settings"].items()
    }
    for key in written.keys() - {"format", "version", "settings", "ncurve"}:
        value = getattr(result, key)
        np.testing.assert_equal(value + 1 if key in ("iind", "jind") else value, written[key], key)


def test_results_keep_their_fields():
    written = json.loads((RELEASE / "spline.json").read_text())
    today = fit(
        "missing.csv", "--transform=spline", "--weights=weights.csv", "--starts=2", cwd=RELEASE
    )
    assert written.keys() <= today.keys()
    assert written["settings"].items() <= today["settings"].items()


@pytest.mark.parametrize("saved", rows(RELEASE / "checkpoints.csv"), ids=lambda row: row["name"])
def test_checkpoints_resume(tmp_path, saved):
    checkpoint = shutil.copy(RELEASE / f"checkpoints/{saved['name']}.bin", tmp_path)
    output = tmp_path / "out.json"
    done = run(*saved["arguments"].split(), output, "--checkpoint", checkpoint, cwd=RELEASE)
    assert f"at iteration {saved['iteration']}\n" in done.stderr
    stress, then = ss.read_result(output).stress, float(saved["stress"])
    # The release kept values apart that differ by rounding alone, which costs stress.
    assert stress == approx(then, abs=1e-8) or (saved["name"] == "rounded_ties" and stress < then)


@pytest.mark.parametrize("saved", rows(SECOND / "checkpoints.csv"), ids=lambda row: row["name"])
def test_checkpoints_of_an_earlier_search_resume(tmp_path, saved):
    checkpoint = shutil.copy(SECOND / f"checkpoints/{saved['name']}.bin", tmp_path)
    output = tmp_path / "out.json"
    done = run(*saved["arguments"].split(), output, "--checkpoint", checkpoint, cwd=SECOND)
    assert "Resumed from" in done.stderr
    assert ss.read_result(output).stress <= float(saved["stress"]) + 1e-8
