"""`layers.py BUILD`: includes and calls point down the layers, and no files call in a circle."""

import graphlib
import re
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "c"
READING = ["read", "read/formats", "read/layout", "read/collect", "read/text"]
MODELS = ["models", "models/structure", "models/loss", "models/constraint"]
FITTING = ["analysis", "report", *MODELS, "fast", "start", "fit", "monotone"]
BELOW = ["data", "kernels", "schema", "pairs", "parallel", "base"]
LAYERS = ["cli", *READING, "write", *FITTING, *BELOW]
STRANGERS = {**{name: ["write", *FITTING] for name in READING}, "write": FITTING}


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


def faults(included, called):
    for verb, graph in (("includes", included), ("calls", called)):
        for user, all_used in graph.items():
            yield from (f"{user} {verb} {used}" for used in all_used if not allowed(user, used))
    try:
        graphlib.TopologicalSorter(called).prepare()
    except graphlib.CycleError as error:
        yield f"a circle of calls: {' <- '.join(error.args[1])}"


if __name__ == "__main__":
    called = calls(SOURCE, Path(sys.argv[1]))
    sys.exit(
        "\n".join(faults(includes(SOURCE), called)) or (None if called else "nothing is built")
    )
