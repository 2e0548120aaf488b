"""Parses the command line, runs a subcommand, and turns faults into one line."""

import argparse
import codecs
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Mapping, Sequence
from importlib import metadata
from typing import NoReturn

from ..errors import TerzoError, quoted, suggestion
from . import commands
from .console import say

_DEFAULT_COMMAND = "live"
_EXIT_FAULT = 1
_EXIT_USAGE = 2
_EXIT_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"terzo: {message}. See '{self.prog} --help'.")
        sys.exit(_EXIT_USAGE)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Files and pipes get UTF-8 everywhere. An old terminal may have no ♭, which is no reason to stop.
            keeps_its_own = stream.isatty() and codecs.lookup(stream.encoding).name != "ascii"
            stream.reconfigure(encoding=stream.encoding if keeps_its_own else "utf-8", errors="replace")
    try:
        arguments = _parse(list(sys.argv[1:] if argv is None else argv))
        return int(arguments.run(arguments))
    except TerzoError as error:
        say(f"terzo: {error}")
        return _EXIT_FAULT
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _EXIT_FAULT


def build_parser() -> tuple[argparse.ArgumentParser, Mapping[str, argparse.ArgumentParser]]:
    """The parser, and that of each command by name."""
    # Abbreviated flags would become promises that any new flag could break.
    parser = _Parser(
        prog="terzo",
        description="A live music listener. Without a command it runs 'terzo live'.",
        epilog="'terzo COMMAND --help' lists a command's options.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"terzo {metadata.version('terzo')}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        subparser = subparsers.add_parser(found.name, help=module.HELP, description=module.HELP, allow_abbrev=False)
        subparser.set_defaults(run=module.run)
        module.add_arguments(subparser)
    return parser, subparsers.choices


def _parse(words: list[str]) -> argparse.Namespace:
    parser, by_name = build_parser()
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, _DEFAULT_COMMAND)
    elif not words[0].startswith("-") and words[0] not in by_name:
        raise TerzoError(f"There is no command {quoted(words[0])}. {suggestion(words[0], by_name)}")
    return parser.parse_args(words)
