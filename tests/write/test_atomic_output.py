"""A result is on the disk before its checkpoint goes, and has the permissions of any other file."""

import os
import struct
import subprocess

import pytest

from support import EKMAN, run
from support.shims import linked_with, linux_only

ANYONE = 2**32 - 1
# Linux's form of user::rw-, group::rw-, group:4242:r--, mask::rw-, other::---
ENTRIES = [(1, 6, ANYONE), (4, 6, ANYONE), (8, 4, 4242), (16, 6, ANYONE), (32, 0, ANYONE)]
ACL = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in ENTRIES)


def mode(path):
    return path.stat().st_mode & 0o777


def set_acl(path, kind):
    try:
        os.setxattr(path, f"system.posix_acl_{kind}", ACL)
    except OSError:
        pytest.skip("this file system has no ACLs")


@pytest.mark.project
@linux_only
def test_the_result_is_synced_before_the_checkpoint_is_removed(tmp_path):
    program = linked_with(tmp_path, "trace_syncs.c", "fsync", "rename", "unlink")

    def steps(*options, **variables):
        command = [program, EKMAN, "result", *options]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        return done.returncode, done.stdout.splitlines()

    status, stopped = steps("--checkpoint=saved", "--time-limit=0")
    assert status == 75
    assert "sync file, name saved, sync folder" in ", ".join(stopped)
    assert steps("--checkpoint=saved", FAIL_SYNC="1") == (1, ["sync file"])
    status, resumed = steps("--checkpoint=saved")
    assert (status, resumed[:4]) == (0, ["sync file", "name result", "sync folder", "remove saved"])
    assert "sync file" not in steps()[1]


@pytest.mark.parametrize("umask", [0o002, 0o077])
def test_a_new_file_follows_the_umask(tmp_path, umask):
    run(EKMAN, tmp_path / "result", umask=umask)
    assert mode(tmp_path / "result") == 0o666 & ~umask


@linux_only
def test_a_new_file_follows_the_folders_default_acl(tmp_path):
    set_acl(tmp_path, "default")
    run(EKMAN, tmp_path / "result", umask=0o077)
    subprocess.run(["touch", tmp_path / "touched"], umask=0o077, check=True)
    assert mode(tmp_path / "result") == mode(tmp_path / "touched")


@linux_only
def test_a_replaced_file_keeps_its_acl_or_its_lack_of_one(tmp_path):
    for name in ("with", "without"):
        (tmp_path / name).touch(0o600)
    set_acl(tmp_path / "with", "access")
    run(EKMAN, tmp_path / "with")
    assert os.getxattr(tmp_path / "with", "system.posix_acl_access") == ACL
    set_acl(tmp_path, "default")
    run(EKMAN, tmp_path / "without")
    assert "system.posix_acl_access" not in os.listxattr(tmp_path / "without")


def test_a_replaced_file_keeps_its_group_and_mode(tmp_path):
    path = tmp_path / "result"
    path.touch()
    groups = set(os.getgroups() if os.geteuid() else [4242]) - {path.stat().st_gid}
    group = min(groups, default=path.stat().st_gid)
    os.chown(path, -1, group)
    path.chmod(0o664)
    run(EKMAN, path, umask=0o077)
    assert (path.stat().st_gid, mode(path)) == (group, 0o664)
    assert path.stat().st_size
