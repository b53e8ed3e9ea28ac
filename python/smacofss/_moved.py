"""Module paths of earlier releases, which users' programs, pickles and scripts still name."""

import sys
from importlib import import_module

MOVED = {
    "build": "_inputs.matrices",
    "columns": "_metadata.columns",
    "files": "_engine.files",
    "plots.cli": "_plot_command.main",
}


def alias_moved_modules() -> None:
    for old, new in MOVED.items():
        parent, _, name = (path := f"smacofss.{old}").rpartition(".")
        sys.modules[path] = import_module(f"smacofss.{new}")
        setattr(sys.modules[parent], name, sys.modules[path])
