"""The child process: reads one job from standard input, and writes its results as they come."""

import gc
import os
import pickle
import signal
import sys
import threading

from .job import HEADER, framed


def main() -> None:
    gc.disable()
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints stays out of the results
    job = pickle.loads(_read(HEADER.unpack(_read(HEADER.size))[0]))
    # The server keeps the pipe open, so it closes when the server ends, however that happens.
    threading.Thread(target=_read, args=(1,), daemon=True).start()
    from .analyses import FileAnalysis

    for results in FileAnalysis(job).stages():
        output.write(framed(results))
        output.flush()
    os._exit(0)


def _read(size: int) -> bytes:
    """Ends the process if the input ends first."""
    content = bytearray()
    while len(content) < size:
        if not (chunk := os.read(0, size - len(content))):
            os._exit(1)
        content += chunk
    return bytes(content)


if __name__ == "__main__":
    main()
