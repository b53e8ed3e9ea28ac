"""`relay.py COMMAND...` runs an MPI launcher, and passes every request to stop on as SIGUSR1.

mpirun hands that signal to the ranks and waits while they save. After SIGINT or SIGTERM it would
kill them within a second.
"""

import os
import signal
import sys

STOPS = {signal.SIGINT, signal.SIGTERM}


def main(command: list[str]) -> int:
    awaited = {*STOPS, signal.SIGUSR1, signal.SIGCHLD}
    signal.signal(signal.SIGCHLD, lambda *_: None)  # an ignored signal might never be pending
    signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    # Ctrl-C goes to the whole process group, so the launcher must not hear it.
    launcher = os.posix_spawnp(command[0], command, os.environ, setsigmask=STOPS)
    while True:
        if signal.sigwait(awaited) != signal.SIGCHLD:
            os.kill(launcher, signal.SIGUSR1)
            continue
        ended, status = os.waitpid(launcher, os.WNOHANG)
        if ended:
            code = os.waitstatus_to_exitcode(status)
            return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
