"""`layers.py BUILD`: includes, calls and imports point down the layers, and form no circle."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "c"
READING = ["read", "read/formats", "read/layout", "read/collect", "read/text"]
MODELS = ["models", "models/structure", "models/loss", "models/constraint"]
FITTING = ["analysis", "report", *MODELS, "fast", "start", "fit", "monotone"]
BELOW = ["data", "kernels", "schema", "pairs", "parallel", "base"]
LAYERS = ["cli", "api", "job", *READING, "write", *FITTING, *BELOW]
STRANGERS = {**{name: ["write", *FITTING] for name in READING}, "write": FITTING}


IMPORT_PATH = [ROOT / name for name in ("python", "workflow/scripts", "workflow/bench", "tests")]
# The modules and folders of the package, from the top. None may import a higher layer.
PYTHON_LAYERS = [
    ["__init__", "_moved"],
    ["_plot_command"],
    ["judge", "page", "sklearn"],
    ["plots"],
    ["datasets", "engine", "fit", "metadata", "placing", "printing"],
    ["_metadata"],
    ["_inputs"],
    ["_engine"],
    ["data", "result"],
    ["_pickling", "_types", "errors", "matching", "models"],
]


def allowed(user, used):
    above, below = (Path(name).parent.as_posix() for name in (user, used))
    if above in MODELS and below in MODELS:
        return True
    return LAYERS.index(above) <= LAYERS.index(below) and below not in STRANGERS.get(above, [])


def includes(source):
    return {
        path.relative_to(source).as_posix(): re.findall(r'#include "(.*)"', path.read_text())
        for path in source.rglob("*.[ch]")
    }


def calls(source, build):
    """The files that each file needs, from the symbols of their objects."""
    defined, needed = {}, {}
    for path in source.rglob("*.c"):
        name = path.relative_to(source)
        if (compiled := build / name.with_suffix(".o")).exists():
            listing = subprocess.check_output(["nm", "-gP", compiled], text=True)
            symbols = [line.split()[:2] for line in listing.splitlines()]
            defined |= {symbol: str(name) for symbol, kind in symbols if kind != "U"}
            needed[str(name)] = [symbol for symbol, kind in symbols if kind == "U"]
    return {name: {defined[s] for s in wanted if s in defined} for name, wanted in needed.items()}


def imports(folders):
    """The modules that each module imports, also within functions. A package is its `__init__`."""
    paths = {
        ".".join(path.relative_to(folder).with_suffix("").parts): path
        for folder in folders
        for path in folder.rglob("*.py")
    }

    def module(*names):
        return next((m for name in names for m in (name, f"{name}.__init__") if m in paths), None)

    def imported(user):
        for node in ast.walk(ast.parse(paths[user].read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (module(alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                package = user.split(".")[: -node.level] if node.level else []
                source = ".".join(filter(None, [*package, node.module]))
                yield from (module(f"{source}.{alias.name}", source) for alias in node.names)

    return {user: set(imported(user)) - {None, user} for user in paths}


def circles(graph, kind):
    """Reports a circle, cuts one of its edges, and looks again."""
    graph = {user: sorted(set(used) - {user}) for user, used in sorted(graph.items())}
    while True:
        try:
            return graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            graph[circle[0]].remove(circle[1])
            yield f"a circle of {kind}: {' -> '.join(circle)}"


def c_faults(included, called):
    for verb, graph in (("includes", included), ("calls", called)):
        for user, all_used in graph.items():
            yield from (f"{user} {verb} {used}" for used in all_used if not allowed(user, used))
    modules = {}  # x.c and x.h are one
    for user, all_used in included.items():
        modules.setdefault(user[:-2], set()).update(used[:-2] for used in all_used)
    yield from circles(modules, "includes")
    yield from circles(called, "calls")


def python_faults(imported):
    layers = {f"smacofss.{name}": k for k, names in enumerate(PYTHON_LAYERS) for name in names}
    layer = {name: layers.get(".".join(name.split(".")[:2])) for name in imported}
    for user in (name for name in imported if name.startswith("smacofss.")):
        if layer[user] is None:
            yield f"{user} is in no layer; add it to PYTHON_LAYERS"
            continue
        for used in sorted(imported[user]):
            if layer[used] is None or layer[used] < layer[user]:
                yield f"{user} imports {used}"
    yield from circles(imported, "imports")


if __name__ == "__main__":
    called = calls(SOURCE, Path(sys.argv[1]))
    found = [*c_faults(includes(SOURCE), called), *python_faults(imports(IMPORT_PATH))]
    sys.exit("\n".join(found) or (None if called else "nothing is built"))
