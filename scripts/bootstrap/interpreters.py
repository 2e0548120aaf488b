"""Chooses the Python that the environment is made from."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from typing import NamedTuple

from .reporting import SetupError

OLDEST = (3, 11)
NEWEST_WITH_WHEELS = (3, 12)  # beyond it, pip has to compile python-rtmidi
_NEWER_MINORS = (13, 14)
_PROBE = (
    "import importlib.util, json, sys; "
    "print(json.dumps([sys.version_info[:2], sys.base_prefix, bool(importlib.util.find_spec('ensurepip'))]))"
)


class Interpreter(NamedTuple):
    command: list[str]
    version: tuple[int, int]
    base: str  # where it is installed
    has_ensurepip: bool  # Debian ships it apart


def choose_interpreter() -> Interpreter:
    """The one that $TERZO_PYTHON names, or else one for which everything has wheels, or else any that is new enough."""
    named = os.environ.get("TERZO_PYTHON")
    fallback = None
    for command in [[named]] if named else _candidates():
        found = probe(command)
        if found and OLDEST <= found.version <= NEWEST_WITH_WHEELS:
            return found
        if found and found.version > NEWEST_WITH_WHEELS:
            fallback = fallback or found
    if fallback:
        return fallback
    if named:
        raise SetupError(f"TERZO_PYTHON is {named!r}, which is not Python 3.11 or later. Change it or unset it.")
    raise SetupError("Terzo needs Python 3.11 or later. Install Python 3.12 (python.org has it), and run this again.")


def probe(command: list[str]) -> Interpreter | None:
    """Only running it tells: a name on the PATH may be a version manager's empty shim."""
    try:
        answer = subprocess.check_output([*command, "-c", _PROBE], stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        (major, minor), base, has_ensurepip = json.loads(answer)
    except (OSError, ValueError, subprocess.CalledProcessError):
        return None
    return Interpreter(command, (major, minor), base, has_ensurepip)


def _candidates() -> Iterator[list[str]]:
    yield [sys.executable]
    for minor in (*range(NEWEST_WITH_WHEELS[1], OLDEST[1] - 1, -1), *_NEWER_MINORS):
        yield ["py", f"-3.{minor}"] if sys.platform == "win32" else [f"python3.{minor}"]
