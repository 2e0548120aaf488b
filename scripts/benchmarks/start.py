"""From the command to the first hop, warm and cold."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence

from support.jack_rig import jack_is_installed, jack_server
from support.listening import TERZO

_ROUNDS = 5


def report() -> None:
    print("From the command to its first event")
    with tempfile.TemporaryDirectory() as cache:
        cold_s, said = _first_event(["--demo"], cache)
        print(f"Cold, the demo: {cold_s:.1f} s; it {'says' if 'Compiling' in said else 'DOES NOT SAY'} it is compiling")
        print(f"Warm, the demo: {_warm_s(['--demo'], cache):.2f} s")
        if jack_is_installed():
            with jack_server():
                print(f"Warm, a JACK input and MIDI port: {_warm_s(['--input', 'system'], cache):.2f} s")
    print(f"Python importing Numba and nothing else: {statistics.median(_import_s() for _ in range(_ROUNDS)):.2f} s")


def _warm_s(source: Sequence[str], cache: str) -> float:
    return statistics.median(_first_event(source, cache)[0] for _ in range(_ROUNDS))


def _first_event(source: Sequence[str], cache: str) -> tuple[float, str]:
    """The seconds until then, and what was said."""
    command = [*TERZO, *source, "--headless", "--events", "-", "--duration", "0.2"]
    began_s = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env={**os.environ, "TERZO_CACHE_DIR": cache}
    ) as terzo:
        assert terzo.stdout is not None
        first_line = terzo.stdout.readline()
        elapsed_s = time.perf_counter() - began_s
        said = terzo.communicate()[1]
    if not first_line:
        raise RuntimeError(f"Terzo published nothing: {said}")
    return elapsed_s, said


def _import_s() -> float:
    began_s = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import numba"], check=True)
    return time.perf_counter() - began_s
