"""Keeps the native audio libraries from spoiling the terminal or the exit."""

import contextlib
import os
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def quiet_drivers() -> Iterator[None]:
    """ALSA and JACK print to standard error whenever they are tried. Silence them, but not Python."""
    original = sys.stderr
    if sys.platform == "win32" or original is not sys.__stderr__ or original is None:
        yield
        return
    original.flush()
    kept = os.dup(2)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 2)
    os.close(nowhere)
    # It is never closed: a thread that is stuck in a write would hold its lock.
    sys.stderr = os.fdopen(kept, "w", buffering=1, encoding=original.encoding, errors="replace", closefd=False)
    try:
        yield
    finally:
        os.dup2(kept, 2)
        sys.stderr = original
