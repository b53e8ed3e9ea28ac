"""A program written against a release keeps working, and the files of a release keep opening.

tests/data/releases holds what each release wrote. Its files are never written again. The data files
of each format are in tests/data/formats, and test_native_files.py opens them.
"""

import dataclasses
import importlib
import json
import lzma
import pickle
import shutil

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import smacofss as ss
from smacofss._plot_command.main import main
from support import EKMAN, ROOT, fit, interface, rows, run

FIRST = ROOT / "tests/data/releases/1.0.0"
SECOND = ROOT / "tests/data/releases/cc8096d"
each_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda path: path.name)
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def then_and_now(release, part):
    entries = map(json.loads, (release / "interface.jsonl").read_text().splitlines())
    then = {name: value for kind, name, value in entries if kind == part}
    now = interface.PARTS[part]()
    assert then
    assert not then.keys() - now.keys()
    return [(name, then[name], now[name]) for name in then]


@each_release
@pytest.mark.parametrize("part", ["options", "plot_flags"])
def test_options_keep_their_choices_and_defaults(release, part):
    for name, then, now in then_and_now(release, part):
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
@each_release
def test_python_keeps_its_names_and_signatures(release):
    for name, then, now in then_and_now(release, "python_names"):
        assert now is None if then is None else accepts_every_call(then, now), name


@pytest.mark.parametrize(
    "path",
    [
        "build.make_data",
        "build.from_pairs",
        "columns.Column",
        "data.Data",
        "engine.SmacofError",
        "engine.SmacofWarning",
        "engine.executable",
        "files.read_data",
        "files.read_result",
        "files.write_data",
        "fit.smacof",
        "metadata.read_metadata",
        "placing.place",
        "plots.cli.main",
        "printing.matrix_print",
        "result.Result",
        "sklearn.classical.ClassicalMDS",
        "sklearn.mds.MDS",
    ],
)
def test_public_names_stay_in_their_modules(path):
    module, name = path.rsplit(".", 1)
    assert getattr(importlib.import_module(f"smacofss.{module}"), name).__name__ == name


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
@pytest.mark.parametrize(
    "path",
    [*sorted(FIRST.glob("*.json")), *sorted(SECOND.glob("results/*.json"))],
    ids=lambda path: path.stem,
)
def test_results_open_whole(path, form):
    written = json.loads(path.read_text())
    result = ss.read_result(path.with_suffix(f".{form}"))
    assert result.settings == {
        key.replace("-", "_"): value for key, value in written["settings"].items()
    }
    lengths = {"ncurve", "nsubjects", "nvariables", "noutliers"}
    for key in written.keys() - {"format", "version", "settings"} - lengths:
        value, from_one = getattr(result, key), key.endswith(("iind", "jind", "_index"))
        np.testing.assert_equal(value + 1 if from_one else value, written[key], key)


def saved_fits(release, name):
    return [pytest.param(release, row, id=row["name"]) for row in rows(release / name)]


@pytest.mark.parametrize(
    ("release", "path", "arguments"),
    [
        (FIRST, "spline", "missing.csv --transform=spline --weights=weights.csv --starts=2"),
        (SECOND, "results/classical", "seven.csv --model=classical"),
        *[
            (SECOND, f"results/{row['name']}", row["arguments"])
            for row in rows(SECOND / "model_checkpoints.csv")
        ],
    ],
)
def test_results_keep_their_fields(release, path, arguments):
    written = json.loads((release / f"{path}.json").read_text())
    today = fit(*arguments.split(), cwd=release)
    assert written.keys() <= today.keys()
    assert written["settings"].items() <= today["settings"].items()


@pytest.mark.parametrize(
    ("release", "saved"),
    [*saved_fits(FIRST, "checkpoints.csv"), *saved_fits(SECOND, "model_checkpoints.csv")],
)
def test_checkpoints_resume(tmp_path, release, saved):
    checkpoint = shutil.copy(release / f"checkpoints/{saved['name']}.bin", tmp_path)
    output = tmp_path / "out.json"
    done = run(*saved["arguments"].split(), output, "--checkpoint", checkpoint, cwd=release)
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


@pytest.mark.large
@pytest.mark.parametrize(
    ("name", "model", "iteration"),
    [("listed", "--ordinal --pairs=yes", 1), ("interval", "--transform=interval", 2)],
)
def test_a_checkpoint_of_an_exact_fit_that_would_now_be_sampled(tmp_path, name, model, iteration):
    (tmp_path / "saved").write_bytes(
        lzma.decompress((SECOND / f"checkpoints/{name}.xz").read_bytes())
    )
    np.save(tmp_path / "line.npy", np.arange(2050.0)[:, None] * [1, 7] % [2050, 300])
    options = f"--metric=euclidean --fast {model} --ndim=1 --itmax=3 --eps=0"
    done = run("line.npy", "out.csv", *options.split(), "--checkpoint=saved", cwd=tmp_path)
    assert f"at iteration {iteration}" in done.stderr
    assert "(exact)" in done.stderr


def unpickled(release, kind):
    return pickle.loads((release / "objects.pickle").read_bytes())[kind]


@each_release
@pytest.mark.parametrize("name", ["labelled", "weighted"])
def test_pickled_data_fits_as_it_did(release, name):
    data, then = unpickled(release, "data")[name], unpickled(release, "results")[name]
    options = {"ordinal": then.ordinal, "weighted": then.weighted}
    today = ss.smacof(data, **options, starts=then.nstarts)
    assert (today.stress, today.labels) == (approx(then.stress, abs=1e-8), then.labels)
    assert f"{data.nobj} objects" in repr(data)
    assert ss.smacof(data, **options, xinit=then).stress <= then.stress + 1e-12


@each_release
def test_pickled_results_print_and_plot(release):
    for result in unpickled(release, "results").values():
        assert f"Stress-1 {result.stress1:.4f}" in repr(dataclasses.replace(result))
        for plot in (ss.configuration_plot, ss.shepard_plot, ss.spp_plot):
            ax = plot(result)
            assert result.model in ax.get_title() + ax.get_title("left")
            plt.close(ax.figure)


@pytest.mark.parametrize(("cls", "kind"), [(ss.Data, "data"), (ss.Result, "results")])
def test_a_field_that_a_pickle_lacks_gets_its_default(cls, kind):
    added = [("later", list, dataclasses.field(default_factory=list))]
    later = object.__new__(dataclasses.make_dataclass("Later", added, bases=(cls,), frozen=True))
    later.__setstate__(vars(old := unpickled(FIRST, kind)["labelled"]))
    assert (later.later, later.labels) == ([], old.labels)
