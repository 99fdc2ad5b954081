"""End a command at Ctrl+C with one line and no traceback."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def exit_on_interrupt(command: str) -> Iterator[None]:
    """Exit at once with status 130. Output files are safe, since the signal waits while they are written.

    Catching KeyboardInterrupt is not enough: a library that is being imported may report it as a broken
    installation or swallow it, and worker threads would finish their tasks first.
    """

    def stop(*_: object) -> None:
        erase_progress = "\r\x1b[K" if os.isatty(2) else ""
        try:
            os.write(2, f"{erase_progress}{command}: Interrupted.\n".encode())
        finally:
            os._exit(130)

    # A job that the shell runs in the background ignores Ctrl+C, and must go on doing so.
    is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_default or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
