"""Puts the executable and the library, built by `make`, and the data sets into the wheel."""

import os
import shutil
import struct
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

TABLES = ["ekman.csv", "morse.csv", "gruijter.csv", "wish.csv", "iris.csv", "README.md"]
MACH_O, MACH_O_CPUS = b"\xcf\xfa\xed\xfe", {0x01000007: "x86_64", 0x0100000C: "arm64"}
LEAST_MACOS_AT = {0x24: 8, 0x32: 12}  # in LC_VERSION_MIN_MACOSX and LC_BUILD_VERSION


def platform_tag(pythons: str, program: bytes) -> str:
    """On macOS, Python may suit more processors and older systems than the program just built."""
    if not program.startswith(MACH_O):
        return pythons.replace("-", "_").replace(".", "_")
    cpu, _, _, commands = struct.unpack_from("<4I", program, 4)
    at = 32
    for _ in range(commands):
        command, size = struct.unpack_from("<2I", program, at)
        if command in LEAST_MACOS_AT:
            _, minor, major = struct.unpack_from("<BBH", program, at + LEAST_MACOS_AT[command])
            return f"macosx_{major}_{minor if major < 11 else 0}_{MACH_O_CPUS[cpu]}"
        at += size
    raise RuntimeError("the executable names no version of macOS, so the wheel cannot be tagged")


class ExecutableHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.folder = tempfile.mkdtemp()
        if version == "editable":  # a checkout uses what `make` builds in it, and its data/
            return
        program = f"{self.folder}/smacofss"
        targets = [f"-j{os.cpu_count() or 1}", f"BUILD={self.folder}/build", f"PROGRAM={program}"]
        subprocess.run(["make", *targets], cwd=self.root, check=True)
        platform = platform_tag(sysconfig.get_platform(), Path(program).read_bytes())
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        build_data["shared_scripts"][program] = "smacofss"
        build_data["force_include"][f"{self.folder}/libsmacofss.so"] = "smacofss/libsmacofss.so"
        for name in TABLES:
            build_data["force_include"][str(Path("data", name))] = f"smacofss/tables/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.folder)
