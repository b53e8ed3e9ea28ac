"""What programs may rely on, as JSON. Run it at a release to store that release's list."""

import dataclasses
import inspect
import json
import re
import subprocess

import smacofss as ss
import smacofss.judge
import smacofss.sklearn
from smacofss._plot_command import main as cli


def options():
    """Each option's argument or choices, and its default."""
    text = subprocess.run([ss.executable(), "--help"], capture_output=True, text=True).stdout
    lines = re.findall(r"^  (--\S+)(?: (\S+))?(?:\s+\(default (\S+)\))?$", text, re.MULTILINE)
    return {
        name: {
            "takes": argument.split("|") if "|" in argument else bool(argument),
            "default": default,
        }
        for name, argument, default in lines
    }


def plot_flags():
    return {
        name: {"takes": list(action.choices or []) or action.nargs, "default": repr(action.default)}
        for action in cli._parser()._actions
        for name in action.option_strings or [action.dest]
    }


def parameters(function):
    """Name, kind and default of each."""
    return [
        [name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for name, one in inspect.signature(function).parameters.items()
    ]


def _members(name, cls):
    found = (
        {f"{name}.{field.name}": None for field in dataclasses.fields(cls)}
        if dataclasses.is_dataclass(cls)
        else {}
    )
    for member, value in vars(cls).items():
        if not member.startswith("_"):
            value = getattr(value, "__func__", value)
            found[f"{name}.{member}"] = parameters(value) if inspect.isfunction(value) else None
    return found


def python_names():
    """The parameters of each public function, class and method; None for a field or property."""
    names = {}
    for module in (ss, ss.judge, ss.datasets, ss.sklearn):
        own = [
            k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        for short in getattr(module, "__all__", [k for k in own if not k.startswith("_")]):
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            plain = inspect.ismodule(value) or value is ss.SmacofWarning
            names[name] = None if plain else parameters(value)
            if inspect.isclass(value):
                names |= _members(name, value)
    return names


PARTS = {"options": options, "plot_flags": plot_flags, "python_names": python_names}

if __name__ == "__main__":
    for part, describe in PARTS.items():
        for name, value in describe().items():
            print(json.dumps([part, name, value]))
