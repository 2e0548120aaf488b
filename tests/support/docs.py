"""Runs the Python examples of a docs page, so that they cannot rot.

A page's ```python blocks run in order and share their names. A ```text block right after one is what it must
print. `python tests/support/docs.py PAGE.md` runs them in docs/images, which redraws the figures that they save.
"""

import contextlib
import io
import os
import re
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"

_EXAMPLE = re.compile(r"^```python\n(?P<code>.*?)^```\n(?:\s*^```text\n(?P<output>.*?)^```$)?", re.M | re.S)


def run_examples(page, folder):
    """Run the examples of docs/`page` with `folder` as the working directory, and return the names they made."""
    path = DOCS / page
    text = path.read_text(encoding="utf-8")
    examples = list(_EXAMPLE.finditer(text))
    assert examples, f"{page} has no Python example"
    os.environ.setdefault("MPLBACKEND", "Agg")
    names = {"__name__": "__main__"}
    for example in examples:
        # Padded, so that a traceback gives the page's own line numbers.
        code = "\n" * text.count("\n", 0, example.start("code")) + example["code"]
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, str(path), "exec"), names)
        if example["output"] is not None:
            assert printed.getvalue().split() == example["output"].split(), f"{page} printed:\n{printed.getvalue()}"
    return names


if __name__ == "__main__":
    (DOCS / "images").mkdir(exist_ok=True)
    for argument in sys.argv[1:]:
        run_examples(Path(argument).name, DOCS / "images")
