import os
import subprocess
import sys
from pathlib import Path

import support


def test_anything_gives_finite_values_ordered_events_and_24_ticks_a_beat_within_bounds():
    path = os.pathsep.join(filter(None, (str(Path(support.__file__).parents[1]), os.environ.get("PYTHONPATH"))))
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1", "PYTHONPATH": path}
    command = [sys.executable, "-P", "-m", "support.anything"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
