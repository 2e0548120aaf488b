"""`terzo settings`: what can be set and what can be done, from the declarations."""

import argparse
import itertools
from typing import Any

from ...settings import Setting
from ..console import say
from ..listing import print_table, written

HELP = "List every setting and control."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(arguments: argparse.Namespace) -> int:
    from ...catalogue import Catalogue

    catalogue = Catalogue()
    for problem in catalogue.problems:
        say(f"terzo: {problem}")
    declarations = catalogue.defaults.declarations.values()
    sections = itertools.groupby(declarations, key=lambda setting: setting.key.partition(".")[0])
    groups = [
        [(setting.key, written(setting, setting.default), _explained(setting.help, setting)) for setting in section]
        for _, section in sections
    ]
    print_table(("Setting", "Default", "Change it with --set KEY=VALUE, or in a preset"), *groups)
    controls = [
        (control.name, "space" if control.key == " " else control.key, _explained(control.help, control.argument))
        for control in catalogue.controls.values()
    ]
    print_table(("Control", "Key", "Use it from the window, the terminal, MIDI or OSC"), controls)
    return 0


def _explained(help_text: str, setting: Setting[Any] | None) -> str:
    return help_text if setting is None else f"{help_text} Takes {setting.allowed}."
