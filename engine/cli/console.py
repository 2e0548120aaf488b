"""The two terminal streams. Names from users and devices pass through them as text, never as markup."""

import unicodedata

from rich.console import Console

from ..errors import COMPILING

results = Console(markup=False, highlight=False, emoji=False)
messages = Console(stderr=True, markup=False, highlight=False, emoji=False)


def printable(text: str) -> str:
    """`text` on one line, without the control characters that would steer a terminal."""
    return "".join("\ufffd" if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)


def say(message: str) -> None:
    """One line on standard error."""
    messages.print(printable(message), soft_wrap=True)


def say_compiling() -> None:
    say(COMPILING)
