"""What the user asked a live run to do."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Plan:
    demo: bool = False
    file: Path | None = None
    preset: str | None = None  # a name or a path
    set_list: str | None = None
    changes: Mapping[str, object] = field(default_factory=dict)  # on top of the preset; what they name must work
    events: str | None = None  # a path, or - for standard output
    duration_s: float = math.inf
