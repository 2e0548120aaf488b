"""What every event is. Each processor declares its own kinds beside its code."""

import dataclasses
import json
import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np


@dataclass(frozen=True, slots=True)
class Event:
    """A result. `at` is the seconds of audio heard when it was published; nothing is revised afterwards."""

    type: ClassVar[str]
    at: float

    def to_dict(self) -> dict[str, Any]:
        """The type and the fields as plain Python values. A number that is not finite becomes None."""
        fields = {field.name: _plain(getattr(self, field.name)) for field in dataclasses.fields(self)}
        return {"type": self.type, **fields}

    def to_json(self) -> str:
        """One line of JSON, without the line break."""
        return json.dumps(self.to_dict(), allow_nan=False, default=str)


@dataclass(frozen=True, slots=True)
class NoticeEvent(Event):
    """Something that the user should know, such as a plugin that was switched off."""

    type: ClassVar[str] = "notice"
    message: str


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    return value
