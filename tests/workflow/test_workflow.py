"""The Snakemake workflow, run in a folder of its own."""

import io
import json
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import smacofss as ss
from smacofss._inputs.unpacking import unpacked_bytes
from smacofss.plots.style import GROUP_COLORS
from study import Study
from support import DATA, GRUIJTER, ROOT, fit, random_delta, rows, snakemake, stored

pytestmark = pytest.mark.project


def test_the_paper(tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    snakemake(tmp_path)
    for tracked in (ROOT / "results/tables").glob("*"):
        assert (tmp_path / tracked.relative_to(ROOT)).read_bytes() == tracked.read_bytes()
    assert (tmp_path / "results/report.html").read_text().count("<img") == 16 * 3 + 1
    assert not list(tmp_path.rglob("map.html"))
    assert "Nothing to be done" in snakemake(tmp_path)

    ekman = tmp_path / "data/ekman.csv"
    ekman.write_text(ekman.read_text().replace("0.14", "0.15"))
    planned = snakemake(tmp_path, "--dry-run")
    assert "dataset=ekman" in planned
    assert "dataset=morse" not in planned
    assert "does not match the published" in snakemake(
        tmp_path, "results/tables/ekman.md", status=1
    )


def test_a_study_of_ones_own(tmp_path):
    name = """my "data" it's; $(touch x).csv"""
    shutil.copy(GRUIJTER, tmp_path / name)
    labels = ss.read_data(GRUIJTER).labels
    (tmp_path / "wings.csv").write_text("id,wing\n" + "".join(f"{x},w{len(x)}\n" for x in labels))
    config = {
        "outdir": "my results",
        "metadata": "wings.csv",
        "color": "wing",
        "datasets": {"parties": {"file": name, "title": "<b>$x_{"}},
        "grid": {"ndim": [1, 2], "starts": [5]},
        "options": {"accelerate": True},
    }
    (tmp_path / "study.json").write_text(json.dumps(config))
    snakemake(tmp_path, "--configfile=study.json")
    found = rows(tmp_path / "my results/tables/parties.csv")
    expected = [fit(GRUIJTER, f"--ndim={ndim}", "--starts=5", "--accelerate") for ndim in (1, 2)]
    assert [float(row["stress"]) for row in found] == pytest.approx(
        [e["stress"] for e in expected], abs=1e-7
    )
    report = (tmp_path / "my results/report.html").read_text()
    assert "&lt;b&gt;$x_{" in report
    assert not (tmp_path / "x").exists()
    folder = tmp_path / "my results/parties/numerical-ndim2"
    assert 'href="parties/numerical-ndim2/map.html"' in report
    assert '"wing"' in (folder / "map.html").read_text("utf-8")
    pixels = imread(folder / "configuration.png")[..., :3]
    assert np.isclose(pixels, to_rgb(GROUP_COLORS[1]), atol=0.01).all(axis=2).any()


def test_a_data_set_may_have_its_own_metadata():
    datasets = {"a": "a.csv", "b": {"file": "b.csv", "metadata": "m.csv"}}
    config = {"outdir": "out", "grid": {}, "options": {}, "text_inputs": False, "color": "pH"}
    assert Study({**config, "datasets": datasets}).looks == {
        "a": {"metadata": None, "color": None},
        "b": {"metadata": "m.csv", "color": "pH"},
    }
    with pytest.raises(ValueError, match="give metadata too"):
        Study({**config, "datasets": {"a": "a.csv"}})


def test_a_study_reads_a_table_of_features(tmp_path):
    table = ROOT / "tests/data/tables/sparse.biom"
    reading = {"metric": "braycurtis", "standardize": ["sqrt", "total"], "skip_columns": ["Pond2"]}
    config = {"outdir": "out", "datasets": {"ponds": {"file": str(table), "reading": reading}}}
    (tmp_path / "study.json").write_text(json.dumps(config))
    snakemake(tmp_path, "out/ponds/numerical/result.bin", "--configfile=study.json")
    found = ss.read_result(tmp_path / "out/ponds/numerical/result.bin")
    expected = ss.smacof(table, **reading)
    assert (found.nobj, found.stress, found.settings) == (7, expected.stress, expected.settings)


def test_memory_is_asked_for_by_the_side_that_is_mapped(tmp_path):
    lines = ["#OTU ID\ta\tb\tc", *(f"f{k}\t1\t{k}\t3" for k in range(30000))]
    (tmp_path / "table").write_text("\n".join(lines))
    dataset = {"file": tmp_path / "table", "reading": {"metric": "braycurtis"}}
    config = {"outdir": "out", "grid": {}, "options": {}, "text_inputs": False}
    study = Study({**config, "datasets": {"a": dataset}})
    assert study.convert_memory(SimpleNamespace(dataset="a"), 1) < 320


def test_the_example_config_is_valid(tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    planned = snakemake(
        tmp_path, "--dry-run", "--configfile", ROOT / "workflow/config/example.yaml"
    )
    assert planned.count("rule fit:") == 8


@pytest.mark.parametrize("packer", ["cat", "gzip", "xz", "zstd", "bzip2"])
@pytest.mark.parametrize("form", ["\n", "\r\n", "\r", "npy"])
@pytest.mark.parametrize("shape", [(20, 3000), (20000, 2)])
def test_memory_is_asked_for_by_the_unpacked_rows(tmp_path, packer, form, shape):
    if not shutil.which(packer):
        pytest.skip(f"{packer} is not installed")
    table, plain = np.random.default_rng(0).integers(1000, size=shape), io.BytesIO()
    if form == "npy":
        np.save(plain, table)
    else:
        np.savetxt(plain, table, "%d", newline=form)
    packed = subprocess.run([packer], input=plain.getvalue(), capture_output=True, check=True)
    (tmp_path / "table").write_bytes(packed.stdout)
    dataset = {"file": tmp_path / "table", "reading": {"metric": "euclidean"}}
    study = Study(
        {
            "outdir": "out",
            "datasets": {"a": dataset},
            "grid": {},
            "options": {},
            "text_inputs": False,
        }
    )
    pairs_mb = 8 * shape[0] ** 2 / 2 / 10**6
    assert pairs_mb < study.convert_memory(SimpleNamespace(dataset="a"), 1) < 400 + 1.5 * pairs_mb
    assert unpacked_bytes(tmp_path / "table") == len(plain.getvalue())


def test_a_fast_study_never_forms_a_tables_pairs(tmp_path):
    np.save(tmp_path / "table.npy", np.random.default_rng(1).normal(size=(6000, 4)))
    dataset = {"file": "table.npy", "reading": {"metric": "euclidean"}}
    np.save(tmp_path / "few.npy", np.random.default_rng(1).normal(size=(9, 4)))
    np.save(tmp_path / "weights.npy", 1 - np.eye(9))
    weighed = {**dataset, "file": "few.npy", "weights": "weights.npy"}
    config = {"outdir": "out", "datasets": {"a": dataset, "b": weighed}, "options": {"fast": True}}
    (tmp_path / "study.json").write_text(json.dumps({**config, "pages": False}))
    snakemake(tmp_path, "--configfile", "study.json")
    assert not (tmp_path / "out/a/data.bin").exists()
    assert (tmp_path / "out/b/data.bin").exists()
    result = ss.read_result(tmp_path / "out/a/numerical/result.bin")
    assert (
        f"{result.stress:.7f},{result.stress_error:.2g},"
        in (tmp_path / "out/tables/a.csv").read_text()
    )
    assert "the stress is sampled" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(
    ("options", "least", "most"),
    [
        ({"fast": True}, 300, 2000),
        ({"memory": "1G"}, 1000, 1300),
        ({"fast": True, "ordinal": True, "ties": "tertiary"}, 200_000, 300_000),
    ],
)
def test_memory_is_asked_for_by_what_is_stored(tmp_path, options, least, most):
    np.save(path := tmp_path / "table.npy", np.random.default_rng(1).normal(size=(100_000, 3)))
    dataset = {"file": str(path), "reading": {"metric": "euclidean"}}
    config = {"outdir": "out", "grid": {}, "options": options, "text_inputs": False}
    study = Study({**config, "datasets": {"a": dataset}})
    job = SimpleNamespace(dataset="a", analysis="numerical"), SimpleNamespace(data=str(path))
    assert least < study.fit_memory(*job, 1) < most
    assert study.fit_threads(*job) == 32


def study_on_ranks(folder, **changes):
    """A study of 100,000 objects on 8 ranks, and its fit's wildcards and input."""
    np.save(path := folder / "table.npy", np.random.default_rng(1).normal(size=(100_000, 3)))
    dataset = {"file": str(path), "reading": {"metric": "euclidean"}}
    config = {"outdir": "out", "grid": {}, "options": {}, "text_inputs": False, "ranks": 8}
    study = Study({**config, "datasets": {"a": dataset}, **changes})
    job = SimpleNamespace(dataset="a", analysis="numerical"), SimpleNamespace(data=str(path))
    return study, job


@pytest.mark.parametrize(
    ("changes", "least", "most"),
    [
        ({}, 5000, 8000),
        ({"options": {"memory": "1G"}}, 1000, 1300),
        ({"options": {"init": "elegant"}}, 80_000, 110_000),
    ],
)
def test_a_rank_asks_for_memory_by_its_share(tmp_path, changes, least, most):
    study, job = study_on_ranks(tmp_path, rank_cpus=20, **changes)
    assert study.fit_threads(*job) == 8 * 32
    assert study.rank_cpus(*job) == 20
    for attempt in (1, 2):
        each = study.fit_memory(*job, attempt) / 8
        assert least < each < attempt * most
        assert each <= 20 * study.cpu_memory(*job, attempt) < each + 20


def test_resources_follow_the_plan_once_the_engine_and_the_input_exist(tmp_path, monkeypatch):
    config = {"outdir": "out", "grid": {"ordinal": [True]}, "options": {}, "text_inputs": False}
    study, path = Study({**config, "datasets": {"a": "a.csv"}}), tmp_path / "data.bin"
    job = SimpleNamespace(dataset="a", analysis="ordinal-primary"), SimpleNamespace(data=str(path))
    assert (study.fit_threads(*job), study.fit_memory(*job, 1)) == (1, 300)
    stored(tmp_path, random_delta(1500))
    with monkeypatch.context() as patch:
        patch.setenv("SMACOFSS_EXECUTABLE", str(tmp_path / "unbuilt"))
        assert study.fit_memory(*job, 1) < 400
    needed = fit(path, "result.bin", "--ordinal", "--describe")["plan"]["memory_bytes"]
    assert (study.fit_threads(*job), study.fit_memory(*job, 1)) == (4, 300 + int(1.25e-6 * needed))


@pytest.fixture
def launchers(tmp_path, monkeypatch):
    """Empty programs, which are enough for a dry run."""
    (folder := tmp_path / "bin").mkdir()
    for name in ("mpirun", "srun", "smacofss-mpi"):
        (folder / name).touch(0o755)
    monkeypatch.setenv("PATH", str(folder), prepend=":")


@pytest.mark.usefixtures("launchers")
@pytest.mark.parametrize(
    ("launcher", "threads"),
    [("mpirun -q", 3), ("srun --mpi=pmix", 24)],
)
def test_ranks_share_the_cores_except_under_slurm(tmp_path, launcher, threads):
    study, job = study_on_ranks(tmp_path, rank_cpus=24)
    resources = SimpleNamespace(mpi=launcher, cpus_per_task=study.rank_cpus(*job))
    command = " ".join(study.launch("program", job[0], 24, resources))
    assert command.endswith(f" -n 8 program --threads={threads}")
    assert f" {launcher} " in command
    assert ("--cpus-per-task=24" in command) == launcher.startswith("srun")


@pytest.mark.usefixtures("launchers")
def test_only_the_data_sets_that_ask_get_ranks(tmp_path):
    datasets = {"a.b": str(GRUIJTER), "a-b": {"file": str(GRUIJTER), "ranks": 1}}
    config = {"outdir": str(tmp_path / "out"), "datasets": datasets, "ranks": 3}
    (tmp_path / "study.json").write_text(json.dumps(config))
    planned = snakemake(tmp_path, "--dry-run", "--configfile=study.json")
    assert (planned.count("rule fit_on_ranks:"), planned.count("rule fit:")) == (1, 1)
    assert planned.count("tasks=") == planned.count("tasks=3") == planned.count(" -n 3 ") == 1


@pytest.mark.usefixtures("launchers")
@pytest.mark.parametrize("ranks", [1, 2])
def test_a_checkout_builds_the_mpi_program_when_it_is_needed(tmp_path, ranks):
    shutil.copytree(ROOT / "workflow", tmp_path / "workflow")
    config = {"outdir": "out", "datasets": {"a": str(GRUIJTER)}, "ranks": ranks}
    (tmp_path / "study.json").write_text(json.dumps(config))
    own = ["-s", tmp_path / "workflow/Snakefile"]
    planned = snakemake(tmp_path, *own, "--dry-run", "--configfile=study.json")
    assert ("make -j 2 mpi" in planned) == (ranks > 1)
