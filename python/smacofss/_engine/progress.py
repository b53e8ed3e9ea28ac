"""What the library reports while it works, and how it learns of Ctrl-C."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable, Generator
from queue import Empty, SimpleQueue

from ..errors import warn
from .process import is_interactive

PROGRESS, NOTE, WARNING = range(3)  # SmacofssEventKind
Report = tuple[int, str, str]  # the kind, the text and a warning's code
FIRST_PROGRESS, PATIENCE, POLL = 0.5, 0.4, 0.1  # seconds
BAR_WIDTH, MARK = 16, "###"

# A thread that works for another may have an Event here, `halt`, which ends its long jobs.
this_thread = threading.local()


class Event(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_int), ("text", ctypes.c_char_p), ("code", ctypes.c_char_p))


Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(Event))


class Display:
    """Raises warnings, and shows notes and a bar. A fit's length is unknown, so its mark cycles."""

    def __init__(self, silent: bool, bar: bool | None, restore: Callable[[str], str]) -> None:
        self.silent, self.bar, self.restore = silent, bar, restore
        self.began, self.width, self.what = time.monotonic(), 0, "reading"

    def clear(self) -> None:
        if self.width:
            print("\r" + " " * self.width, end="\r", file=sys.stderr, flush=True)
            self.width = 0

    def show(self, kind: int, text: str = "", code: str = "") -> None:
        if kind == WARNING and not self.silent:
            self.clear()
            warn(self.restore(text), code)
        elif kind == NOTE and sys.stderr is not None:
            self.clear()
            print(text, file=sys.stderr, flush=True)
        elif kind == PROGRESS:
            if hasattr(this_thread, "halt") and this_thread.halt.is_set():
                raise KeyboardInterrupt
            self.what = text or self.what
            self._draw(time.monotonic() - self.began)

    def _draw(self, seconds: float) -> None:
        wanted = is_interactive() and not self.silent if self.bar is None else self.bar
        if wanted and seconds >= FIRST_PROGRESS and sys.stderr is not None:
            mark = " " * (int(seconds / POLL) % (BAR_WIDTH - len(MARK) + 1)) + MARK
            line = f"[{mark:<{BAR_WIDTH}}] {self.what} ({seconds:.0f} s)"
            self.width = max(self.width, len(line))
            print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)


def _listen(
    take: Callable[[int, str, str], bool | None], raised: list[BaseException]
) -> Generator[bool, "ctypes._Pointer[Event]", None]:
    """The callback. Ctrl-C is raised as a function is entered, where ctypes would swallow it, but
    a generator resumes within its `try`."""
    stop = False
    try:
        while True:
            event = (yield stop).contents
            stop = bool(take(event.kind, event.text.decode(errors="replace"), event.code.decode()))
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    while True:
        yield True


def run_here(run: Callable[[object], int], take: Callable[[int, str, str], bool | None]) -> int:
    """For a job whose steps are short. `take` gets each event, and returns true to stop the job."""
    raised: list[BaseException] = []
    listener = _listen(take, raised)
    next(listener)
    status = run(Callback(listener.send))
    if raised:
        raise raised.pop()
    return status


def run_apart(run: Callable[[object], int], display: Display, saves: bool) -> int:
    """Runs a job on a thread of its own, since reading or sorting cannot be interrupted.

    After Ctrl-C that thread ends at its next step. It is waited for if it `saves` a checkpoint.
    """
    reports: SimpleQueue[Report | int | BaseException] = SimpleQueue()
    stop, ended = threading.Event(), threading.Event()

    def relay(kind: int, text: str, code: str) -> bool:
        reports.put((kind, text, code))
        return stop.is_set()

    def work() -> None:
        try:
            reports.put(run_here(run, relay))
        except BaseException as error:
            reports.put(error)
        ended.set()

    threading.Thread(target=work, name="smacofss", daemon=True).start()
    try:
        while True:
            try:
                report = reports.get(timeout=2 * POLL)
            except Empty:
                report = (PROGRESS, "", "")
            if isinstance(report, int):
                return report
            if isinstance(report, BaseException):
                raise report
            display.show(*report)
    except BaseException:
        stop.set()
        ended.wait(None if saves else PATIENCE)
        raise
