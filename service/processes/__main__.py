"""The start of a child process."""

import ctypes
import logging
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1

# A terminal or a supervisor signals the whole group. A child must outlive that, as its parent drains.
signal.signal(signal.SIGINT, signal.SIG_IGN)
signal.signal(signal.SIGTERM, signal.SIG_IGN)

if __name__ == "__main__":
    if sys.platform == "linux":  # else it would compile for minutes before it found its parent gone
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    from manyways.service.processes.parent import serve_calls

    inlet, outlet = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever a library prints must not pass for a message
    logging.lastResort = logging.NullHandler()  # libraries log what they also raise
    serve_calls(inlet, outlet)
