import subprocess
import sys

from terzo.engine import Engine, NoticeEvent

TERZO = [sys.executable, "-P", "-m", "terzo.engine.cli"]


def listen(samples, rate_hz, only="", settings=None):
    """The events of a fresh engine. A processor that fails, fails the test."""
    events = Engine(rate_hz, settings={"engine.only": only, **(settings or {})}).process(samples)
    assert not of_type(events, NoticeEvent)
    return events


def of_type(events, kind):
    return [event for event in events if isinstance(event, kind)]


def run_terzo(*words, **options):
    """Run the command to its end in a process of its own."""
    command = [*TERZO, *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600, check=False, **options)
