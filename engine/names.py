"""Compares names the way that people, and the disks of macOS and Windows, do."""

import unicodedata
from pathlib import Path


def loose_name(name: str | Path) -> str:
    """Equal for names that differ only in letter case, in outer spaces, or in how an accent is encoded."""
    return unicodedata.normalize("NFC", str(name).strip().casefold())
