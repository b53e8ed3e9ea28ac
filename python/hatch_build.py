"""Puts the executable, built by `make`, and the data sets into the wheel."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

TABLES = ["ekman.csv", "morse.csv", "gruijter.csv", "wish.csv", "iris.csv", "README.md"]


class ExecutableHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.folder = tempfile.mkdtemp()
        if version == "editable":  # a checkout uses its own ./smacofss and data/
            return
        program = f"{self.folder}/smacofss"
        targets = [f"-j{os.cpu_count() or 1}", f"BUILD={self.folder}/build", f"PROGRAM={program}"]
        subprocess.run(["make", *targets], cwd=self.root, check=True)
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        build_data["shared_scripts"][program] = "smacofss"
        for name in TABLES:
            build_data["force_include"][str(Path("data", name))] = f"smacofss/tables/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.folder)
