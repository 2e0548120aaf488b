"""The checkout's .venv, set up again only when something that it depends on has changed."""

from __future__ import annotations

import contextlib
import hashlib
import os
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import system
from .interpreters import NEWEST_WITH_WHEELS, OLDEST, choose_interpreter, probe
from .reporting import SetupError, say, succeeds

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

_LOCK_RETRY_S = 0.5


class Environment:
    def __init__(self, checkout: Path) -> None:
        self.checkout = checkout
        self.folder = checkout / ".venv"
        self.python = self.folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        # The checkout's place, the fingerprint of its requirements, and then the extras, a line each.
        self._stamp = self.folder / "terzo-setup.txt"

    def prepare(self, extras: Sequence[str]) -> None:
        """When all is in place this reads three small files, and needs neither the network nor write access."""
        if self._is_ready(extras):
            return
        try:
            with self._lock():
                if not self._is_ready(extras):  # another copy may have done it meanwhile
                    self._set_up(extras)
        except OSError as error:
            raise SetupError(
                f"{self.folder} cannot be set up: {error.strerror}. Copy Terzo to a folder that you can write to."
            ) from None

    def _is_ready(self, extras: Sequence[str]) -> bool:
        stamp = self._read_stamp()
        return stamp[:2] == self._identity() and set(extras) <= set(stamp[2:]) and self.python.exists()

    def _set_up(self, extras: Sequence[str]) -> None:
        say(f"Setting up {self.folder}. The first time, that takes a few minutes.")
        moved = self._read_stamp()[:1] not in ([], self._identity()[:1])  # an environment holds absolute paths
        interpreter = None if moved else probe([str(self.python)])
        if not interpreter or interpreter.version < OLDEST:
            interpreter = choose_interpreter()
            self._step([*interpreter.command, "-m", "venv", "--clear", "--without-pip", str(self.folder)])
        if not any(self.python.parent.glob("pip*")):
            if not interpreter.has_ensurepip:
                system.provide(system.to_get_pip(interpreter))
            self._step([str(self.python), "-P", "-m", "ensurepip", "--default-pip"])
        compiles = interpreter.version > NEWEST_WITH_WHEELS
        if compiles:
            say("python-rtmidi has no wheel for this Python, so it has to be compiled.")
            system.provide(system.to_compile(interpreter))

        stamp = self._read_stamp()
        wanted = sorted({*extras, *stamp[2:]})
        target = f"{self.checkout}[{','.join(wanted)}]" if wanted else str(self.checkout)
        pip = [str(self.python), "-P", "-m", "pip", "--disable-pip-version-check"]
        if succeeds([*pip, "install", "--quiet", "--editable", target]):
            self._stamp.write_text("\n".join([*self._identity(), *wanted]), encoding="utf-8")
        elif stamp and not extras:  # a stage may have no network, and the show must go on
            say("pip could not update Terzo; its reason is above. Going on with what was installed before.")
        else:
            cure = "Install Python 3.12 and delete .venv" if compiles else "Check the network and the disk"
            raise SetupError(f"pip could not install Terzo; its reason is above. {cure}, and run this again.")

    def _step(self, command: list[str]) -> None:
        if not succeeds(command):
            raise SetupError(f"Python could not make {self.folder}; its reason is above. Mend that and run this again.")

    def _identity(self) -> list[str]:
        requirements = b"".join((self.checkout / name).read_bytes() for name in ("pyproject.toml", "setup.py"))
        return [ascii(str(self.checkout)), hashlib.sha256(requirements).hexdigest()]

    def _read_stamp(self) -> list[str]:
        try:
            return self._stamp.read_text(encoding="utf-8").splitlines()
        except (OSError, ValueError):
            return []

    @contextlib.contextmanager
    def _lock(self) -> Iterator[None]:
        """One set-up at a time. The system frees the lock however its holder ends."""
        descriptor = os.open(self.checkout / ".venv.lock", os.O_CREAT | os.O_RDWR, 0o666)
        try:
            if not _locked(descriptor):
                say("Waiting for another set-up to finish.")
                while not _locked(descriptor):
                    time.sleep(_LOCK_RETRY_S)
            yield
        finally:
            os.close(descriptor)


def _locked(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a network disk without locks is no reason to stop
        pass
    return True
