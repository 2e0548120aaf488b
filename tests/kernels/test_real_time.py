"""What every kernel promises the analysis thread."""

import importlib
import os
import pkgutil
import subprocess
import sys

from numba.core.dispatcher import Dispatcher

import terzo.kernels

# Numba wraps each array that Python passes in, and counts that too. Real allocations go through this allocator.
PROGRAM = """
import numpy as np
from numba.core import event
from numba.core.runtime import rtsys
from terzo.engine.catalogue import Catalogue
from terzo.engine.inputs import demo
from terzo.engine.pipeline import Pipeline

song = np.concatenate(list(demo.play()))[: 20 * demo.RATE_HZ]
catalogue = Catalogue()
pipeline = Pipeline(demo.RATE_HZ, catalogue, catalogue.defaults)
pipeline.process(song[:0])
with event.install_recorder("numba:compiler_lock") as loads:
    pipeline.process(song)
    for processor in catalogue.processors.values():
        pipeline.snapshot(processor.name)
        for control in processor.controls:
            pipeline.control(control.name, 100 if control.argument else None, 20.0)
    pipeline.process(song)
print(len(loads.buffer))
"""


def all_kernels():
    for found in pkgutil.walk_packages(terzo.kernels.__path__, "terzo.kernels."):
        yield from (item for item in vars(importlib.import_module(found.name)).values() if isinstance(item, Dispatcher))


def test_every_kernel_releases_the_gil_and_is_cached():
    kernels = list(all_kernels())
    assert len(kernels) > 20
    for kernel in kernels:
        assert kernel.targetoptions["nogil"] and "kernels-" in kernel.stats.cache_path, kernel


def test_no_kernel_is_compiled_or_loaded_once_the_music_has_begun():
    assert subprocess.check_output([sys.executable, "-P", "-c", PROGRAM], env=os.environ, text=True).split() == ["0"]
