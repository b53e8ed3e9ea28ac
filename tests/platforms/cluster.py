"""`make test-cluster`: the workflow on a real one-node Slurm at 127.0.0.1.

It needs root, and Debian's slurmctld, slurmd, slurm-client, munge, openmpi-bin and libopenmpi-dev.
"""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import smacofss as ss
from smacofss._engine.options import flags
from support import ROOT, random_delta, run, stored
from support.mpirun import PROGRAM

# Snakemake's plugin drops SLURM_CONF, so the file must be at Slurm's default path.
CONFIG = Path("/etc/slurm/slurm.conf")
# A requeued job waits for cred_expire seconds.
SETTINGS = """ClusterName=smacofss
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MinJobAge=3600
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
"""


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.2)
    return found


def refuse_unless_free(host):
    if (
        CONFIG.exists()
        or {"SLURM_CONF", "SLURM_JOB_ID", "SLURM_CONF_SERVER"} & os.environ.keys()
        or Path("/run/slurm/conf").exists()
    ):
        pytest.exit("this machine has a Slurm set-up, which is left alone; use a container", 1)
    if os.geteuid() or not all(map(shutil.which, ["slurmctld", "slurmd", "sbatch", "munged"])):
        pytest.exit("run as root, after: apt install slurmctld slurmd slurm-client munge", 1)
    if not any(
        line.startswith("127.") and host in line.split()
        for line in Path("/etc/hosts").read_text().splitlines()
    ):
        pytest.exit(f"Slurm listens at the address of {host}; make that 127.0.0.1 in /etc/hosts", 1)


@pytest.fixture(scope="module", autouse=True)
def slurm(tmp_path_factory):
    host, folder = socket.gethostname().split(".")[0], tmp_path_factory.mktemp("slurm")
    refuse_unless_free(host)
    (folder / "key").touch(0o600)
    (folder / "key").write_bytes(os.urandom(128))
    munge_files = [f"--{name}-file={folder}/munge.{name}" for name in ("pid", "log", "seed")]
    with contextlib.ExitStack() as undo:

        def start(*command):
            log = undo.enter_context((folder / f"{command[0]}.log").open("w"))
            daemon = undo.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
            undo.callback(daemon.terminate)

        with CONFIG.open("x") as file:
            undo.callback(CONFIG.unlink)
            file.write(SETTINGS.format(host=host, folder=folder))
        start(
            "munged",
            "--foreground",
            "--force",
            f"--key-file={folder}/key",
            f"--socket={folder}/munge.socket",
            *munge_files,
        )
        wait_for((folder / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for(lambda: ask("sinfo", "-h", "-o%T") == "idle", 60)
        yield
        ask("scancel", "--partition=main")
        wait_for(lambda: not ask("squeue", "-h"))


@contextlib.contextmanager
def workflow(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "workflow/Snakefile", "--cores=2"]
    command += [
        "--workflow-profile",
        ROOT / "workflow/profiles/slurm",
        "--slurm-status-command=squeue",
    ]
    command += ["--slurm-init-seconds-before-status-checks=2", "--seconds-between-status-checks=2"]
    with (
        (folder / "snakemake.log").open("w") as log,
        subprocess.Popen([*command, *arguments], cwd=folder, stderr=log) as process,
    ):
        try:
            yield
            assert process.wait(1500) == 0, (folder / "snakemake.log").read_text()[-3000:]
        finally:
            process.kill()


def test_the_papers_tables_are_those_of_a_local_run(tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    with workflow(tmp_path):
        pass
    assert len(ask("squeue", "-h", "--states=COMPLETED").splitlines()) > 32
    for tracked in (ROOT / "results/tables").glob("*"):
        assert (tmp_path / tracked.relative_to(ROOT)).read_bytes() == tracked.read_bytes()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_cancelled_fit_resumes(tmp_path, ranks):
    data = stored(tmp_path, random_delta(900))
    options = {"itmax": 150, "starts": 60, "pairs": "no", "checkpoint_every": 1}
    config = {
        "outdir": "out",
        "datasets": {"slow": str(data)},
        "grid": {"ordinal": [True]},
        "options": {**options, "stats": "stats.json"},
        "ranks": ranks,
        "rank_cpus": 1,
    }
    (tmp_path / "study.json").write_text(json.dumps(config))
    folder = tmp_path / "out/slow/ordinal-primary"
    with workflow(tmp_path, "--configfile=study.json"):
        wait_for((folder / "checkpoint").exists)
        (job,) = ask("squeue", "-h", "-o%i", "--states=RUNNING").split()
        assert {f"NumTasks={ranks}", "NumCPUs=2"} <= set(
            ask("scontrol", "show", "job", job).split()
        )
        ask("scancel", job)  # which sends SIGTERM
        assert (
            ss.read_result(wait_for(lambda: list(folder.glob("*.partial")))[0]).stop
            == "interrupted"
        )
    assert "Resumed from" in (tmp_path / "out/logs/slow/ordinal-primary/fit.log").read_text()
    whole = run(
        data,
        "--ordinal",
        "--no-weighted",
        "--output-format=binary",
        *flags({**options, "checkpoint_every": None}),
    )
    assert (folder / "result.bin").read_bytes() == whole.stdout
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert (stats.get("ranks", 1), stats["threads"]) == (ranks, 2 // ranks)


def requeue_and_resume(tmp_path, script, program, *shape):
    """Run an example script, stop it once, and compare its result. Returns the run's --stats."""
    data = stored(tmp_path, random_delta(900))
    options = ["--ordinal", "--itmax=150", "--starts=60", "--pairs=no"]
    command = ["sbatch", "--parsable", *shape, "--mem=1G", "--output=log", ROOT / "docs" / script]
    command += [data, "r.bin", *options, "--checkpoint-every=1", "--stats=stats.json"]
    environment = {**os.environ, "SMACOFSS": str(program)}
    job = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()
    wait_for((tmp_path / "r.bin.checkpoint").exists)
    ask("scancel", "--signal=USR1", job)  # to the steps alone, as when the time limit comes near
    wait_for(lambda: not ask("squeue", "-h", "-j", job), 400)
    record = ask("scontrol", "show", "job", job).split()
    assert {"JobState=COMPLETED", "Restarts=1", "ExitCode=0:0"} <= set(record)
    assert "Resumed from" in (tmp_path / "log").read_text()
    whole = run(data, *options, "--accelerate", "--output-format=binary")
    assert (tmp_path / "r.bin").read_bytes() == whole.stdout
    assert not list(tmp_path.glob("r.bin.*"))
    return json.loads((tmp_path / "stats.json").read_text())


def test_the_example_script_requeues_itself_and_resumes(tmp_path):
    stats = requeue_and_resume(tmp_path, "example.sbatch", ss.executable(), "--cpus-per-task=2")
    assert stats["threads"] == 2


def test_the_mpi_example_is_one_job_of_several_ranks(tmp_path):
    shape = ["--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=1"]
    stats = requeue_and_resume(tmp_path, "example-mpi.sbatch", PROGRAM, *shape)
    assert (stats["ranks"], stats["threads"]) == (2, 1)
