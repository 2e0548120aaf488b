"""The one exception that users are meant to see, and the wording that messages share."""

import difflib
from collections.abc import Iterable

COMPILING = "Compiling the analysis for this computer. That takes about a minute, and only this once."

# Enough to recognise what was typed, without flooding a one-line message.
_LONGEST_QUOTE = 60
_MOST_CHOICES_LISTED = 14


class TerzoError(ValueError):
    """A fault that the user can mend. The message is one line that names the cause and the cure."""


def quoted(value: object) -> str:
    """What the user gave, fit for a message: quoted, short, and with control characters escaped."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """A sentence that names the valid choice nearest to `wrong`, and the others if they are few."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(wrong[:_LONGEST_QUOTE].casefold(), by_folded, n=1, cutoff=0.0)
    if not nearest:
        return "There is nothing to choose from."
    guess = f"Did you mean {by_folded[nearest[0]]!r}?"
    if 1 < len(by_folded) <= _MOST_CHOICES_LISTED:
        return f"{guess} The choices are {', '.join(by_folded.values())}."
    return guess
