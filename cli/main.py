"""The entry point: sets up the process, and turns Ctrl-C into a quiet exit."""

import gc
import os
import sys

from .exit_status import INTERRUPTED


def main() -> int:
    # Starting a BLAS thread pool takes longer than most analyses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and analyses allocate many objects and hardly any cycles.
    gc.disable()
    sys.set_int_max_str_digits(0)
    try:
        # Imported here, so that Ctrl-C is caught during imports too.
        from .interrupts import interruptible

        with interruptible():
            from .dispatch import dispatch

            return dispatch(sys.argv[1:])
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        gc.freeze()  # spares the collection at exit
