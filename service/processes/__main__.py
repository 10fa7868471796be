"""The start of a child process."""

import gc
import logging
import os
import signal

# A terminal or a supervisor signals the whole group. A child ignores that, so that its parent can drain.
signal.signal(signal.SIGINT, signal.SIG_IGN)
signal.signal(signal.SIGTERM, signal.SIG_IGN)

if __name__ == "__main__":
    from manyways.service.processes.parent import serve_calls

    incoming, outgoing = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever a library prints must not corrupt the message stream
    logging.lastResort = logging.NullHandler()  # libraries log what they also raise
    gc.set_threshold(100_000)  # by default, collecting takes most of the time of parsing a large body
    serve_calls(incoming, outgoing)
