"""Time and memory of `terzo analyze --out` on a long recording and on a short one."""

import contextlib
import subprocess
import tempfile
import time
from pathlib import Path

import psutil
import soundfile

from support.listening import TERZO

from .material import RATE_HZ, song

_SHORT_MINUTES, _LONG_MINUTES = 6, 60
_WATCH_EVERY_S = 0.02


def report() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _analyze(Path(folder), 1)  # warms the caches
        short, long = (_analyze(Path(folder), minutes) for minutes in (_SHORT_MINUTES, _LONG_MINUTES))
    print("terzo analyze --out, start-up included")
    for minutes, (elapsed_s, peak_mb) in ((_SHORT_MINUTES, short), (_LONG_MINUTES, long)):
        print(f"{minutes:3} minutes: {elapsed_s:6.1f} s, at most {peak_mb:.0f} MB resident")
    print(f"The longer takes {long[0] / short[0]:.1f} times the time and {long[1] / short[1]:.2f} times the memory")


def _analyze(folder: Path, minutes: int) -> tuple[float, float]:
    recording = folder / "set.wav"
    with soundfile.SoundFile(recording, "w", RATE_HZ, 1, "PCM_16") as file:
        while (missing := minutes * 60 * RATE_HZ - file.tell()) > 0:
            file.write(song()[:missing])
    began_s, peak_bytes = time.perf_counter(), 0
    terzo = psutil.Popen([*TERZO, "analyze", recording, "--out", folder / str(minutes)], stdout=subprocess.DEVNULL)
    while terzo.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak_bytes = max(peak_bytes, sum(p.memory_info().rss for p in (terzo, *terzo.children(recursive=True))))
        time.sleep(_WATCH_EVERY_S)
    if terzo.returncode:
        raise RuntimeError("terzo analyze failed")
    return time.perf_counter() - began_s, peak_bytes / 1e6
