"""The program keeps to the CPUs and the memory that it is allowed."""

import json
import os
import resource
import subprocess

import numpy as np
import pytest

from support import random_delta, refusal, run, stored
from support.shims import limited, linked_with, linux_only

pytestmark = [pytest.mark.project, linux_only]

# The line of /proc/self/cgroup, the folder with the lowest limit, and others on the way to the
# process. C stands for the controller.
TREES = {
    "v2": ("0::/a/b", "a/b", ["a"]),
    "v2, set above": ("0::/a/b/c", "a", ["a/b", "a/b/c"]),
    "v2, namespace": ("0::/", "", []),
    "v2, container": ("0::/docker/f00/job", "job", [""]),
    "v1": ("4:C:/a/b", "C/a/b", ["C", "C/a"]),
    "v1, set above": ("4:C:/a/b:c", "C/a", ["C", "C/a/b:c"]),
    "v1, container": ("4:C:/docker/f00", "C", []),
    "v1, nested in a container": ("4:C:/docker/f00/job", "C/job", ["C"]),
    "v1, joint": ("4:C,cpuacct:/a", "C,cpuacct/a", ["C,cpuacct"]),
    "v1, joint under one name": ("4:cpuacct,C:/a", "C/a", ["C"]),
    "hybrid": ("5:cpuset:/other\n4:C:/a\n1:name=systemd:/other\n0::/", "C/a", ["C"]),
}


def limit_files(version_2, cpus=None, size=None):
    if version_2:
        return {
            "cpu.max": f"{int(cpus * 50000) if cpus else 'max'} 50000",
            "memory.max": size or "max",
        }
    return {
        "cpu.cfs_quota_us": int(cpus * 50000) if cpus else -1,
        "cpu.cfs_period_us": 50000,
        "memory.limit_in_bytes": size or 2**63 - 4096,
    }


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return linked_with(tmp_path_factory.mktemp("cgroups"), "other_root.c", "fopen")


@pytest.fixture
def in_cgroup(program, tmp_path):
    """Makes one of TREES, and runs the program in it."""

    def run_there(tree, controller, *arguments, variables=(), **limits):
        lines, tightest, others = TREES[tree]
        version_2, root = tree.startswith("v2"), tmp_path / "root"
        folders = {name: limit_files(version_2) for name in others}
        folders[tightest] = limit_files(version_2, **limits)
        folders["other" if version_2 else "C/other"] = limit_files(version_2, 0.1, 20_000_000)
        for name, files in folders.items():
            folder = root / "sys/fs/cgroup" / name.replace("C", controller)
            folder.mkdir(parents=True, exist_ok=True)
            for file, value in files.items():
                (folder / file).write_text(f"{value}\n")
        (root / "proc/self").mkdir(parents=True, exist_ok=True)
        (root / "proc/self/cgroup").write_text(lines.replace("C", controller) + "\n")
        environment = {"OTHER_ROOT": str(root), **dict(variables)}
        return subprocess.run(
            [program, *arguments], env=environment, capture_output=True, text=True
        )

    return run_there


@pytest.mark.parametrize("tree", TREES)
def test_the_default_threads_keep_to_the_quota(in_cgroup, tree):
    allowed = min(len(os.sched_getaffinity(0)), 256)
    for cpus, threads in [
        (0.5, 1),
        (1, 1),
        (1.5, min(2, allowed)),
        (999, allowed),
        (None, allowed),
    ]:
        assert f" {threads} threads" in in_cgroup(tree, "cpu", "--version", cpus=cpus).stdout


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"])
def test_threads_that_are_asked_for_pass_the_quota(in_cgroup, name):
    assert " 3 threads" in in_cgroup("v2", "cpu", "--version", cpus=1, variables={name: "3"}).stdout


@pytest.mark.parametrize("tree", TREES)
def test_a_job_keeps_to_the_cgroups_memory(in_cgroup, tmp_path, tree):
    np.save(tmp_path / "x.npy", np.random.default_rng(0).random((2500, 2)))
    job = [tmp_path / "x.npy", tmp_path / "pairs.bin", "--metric=euclidean", "--convert"]
    done = in_cgroup(tree, "memory", *job, size=25_000_000)
    assert done.returncode == 1
    assert "its cgroup allows 25 MB" in done.stderr
    for size in (50_000_000, None):
        assert in_cgroup(tree, "memory", *job, size=size).returncode == 0


def test_many_threads_fit_in_a_small_address_space(tmp_path):
    job = [stored(tmp_path, random_delta(300)), "--ordinal", "--starts=64", "--itmax=2"]
    many = run(*job, "--threads=64", **limited(resource.RLIMIT_AS, 200_000_000))
    assert many.stdout == run(*job, "--threads=1").stdout


@pytest.mark.parametrize("options", [["--ordinal"], ["--starts=9"]])
def test_a_run_makes_do_with_the_threads_that_it_gets(tmp_path, options):
    program = linked_with(tmp_path, "few_threads.c", "pthread_create")
    job = [stored(tmp_path, random_delta(900)), "--itmax=5", *options]
    done = subprocess.check_output([program, *job, "--threads=8", "--stats", tmp_path / "stats"])
    assert json.loads((tmp_path / "stats").read_text())["threads"] == 3
    assert done == run(*job, "--threads=1").stdout


def triangle(nobj, label=""):
    return "".join(f"{label.format(row)}{'1 ' * row}\n" for row in range(1, nobj))


def pair_list(nobj, name=""):
    return "".join(f"{name}{i} {name}{j} 1\n" for i in range(2, nobj + 1) for j in range(1, i))


# Each needs more than 20 MB. The last line would be an error, if the reading came that far.
TOO_LARGE = {
    "triangle": lambda: "o0\n" + triangle(2400, "o{} "),
    "PHYLIP": lambda: "2400\no0\n" + triangle(2400, "o{} "),
    "native triangle": lambda: "smacofss data 1\nnobj 2400\ntriangle\n" + triangle(2400),
    "condensed": lambda: "1.5\n" * (2400 * 2399 // 2),
    "pairs": lambda: pair_list(1400, "o"),
    "native pairs": lambda: "smacofss data 1\nnobj 1400\npairs\n" + pair_list(1400),
    "Matrix Market": lambda: (
        "%%MatrixMarket matrix coordinate real symmetric\n1400 1400 979300\n" + pair_list(1400)
    ),
    "features": lambda: ("1.5 2.5 " * 5000 + "\n") * 290,
}


@pytest.mark.parametrize("layout", TOO_LARGE)
def test_a_file_too_large_is_refused_while_it_is_read(in_cgroup, tmp_path, layout):
    (tmp_path / "input").write_text(TOO_LARGE[layout]() + "\0\n")
    job = [tmp_path / "input", *["--metric=euclidean"] * (layout == "features")]
    done = in_cgroup("v2", "memory", *job, size=20_000_000)
    assert done.returncode == 1
    assert "its cgroup allows 20 MB" in done.stderr
    assert "ulimit -v allows 20 MB" in refusal(*job, **limited(resource.RLIMIT_AS, 20_000_000))


def test_a_triangle_that_just_fits_is_read(in_cgroup, tmp_path):
    (tmp_path / "input").write_text(TOO_LARGE["triangle"]())  # 23 MB of pairs
    job = [tmp_path / "input", tmp_path / "data.bin", "--convert"]
    assert in_cgroup("v2", "memory", *job, size=31_500_000).returncode == 0
