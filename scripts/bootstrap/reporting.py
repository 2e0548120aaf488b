"""Set-up talks on standard error only, as standard output may carry Terzo's events."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Sequence


class SetupError(Exception):
    """One line with the cause and the cure."""


def say(message: str) -> None:
    print(f"terzo: {message}", file=sys.stderr, flush=True)


def succeeds(command: Sequence[str]) -> bool:
    """Run a step of the set-up, leaving standard input and output to Terzo."""
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr) == 0
    except OSError:
        return False
