"""The options that `live` and `analyze` have in common."""

import argparse

from ..errors import TerzoError, quoted


def add_setting_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--channel", metavar="N", help="listen to this channel, from 1 (default: mix them)")
    parser.add_argument("--preset", metavar="NAME|PATH", help="start from a preset; 'terzo presets' lists them")
    parser.add_argument(
        "--set", metavar="KEY=VALUE", action="append", default=[], help="change a setting; 'terzo settings' lists them"
    )
    parser.add_argument("--only", metavar="NAMES", help="run only these, of beat,chord,pitch,tonalness,dissonance")


def typed_changes(arguments: argparse.Namespace) -> dict[str, object]:
    """The settings that --set, --channel and --only name, not yet checked."""
    changes: dict[str, object] = {}
    for assignment in arguments.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise TerzoError(f"--set {quoted(assignment)} has no value. Write it as KEY=VALUE.")
        changes[key] = value
    if arguments.channel is not None:
        if arguments.channel.strip() == "0":
            raise TerzoError("There is no channel 0. Channels count from 1.")
        changes["input.channel"] = arguments.channel
    if arguments.only is not None:
        changes["engine.only"] = arguments.only
    return changes


def chosen_settings(arguments: argparse.Namespace) -> dict[str, object]:
    """Every setting, checked: the preset's, with the command line's on top. `Engine` takes the result."""
    from ..catalogue import Catalogue
    from ..storage import load_preset

    catalogue = Catalogue()
    typed = catalogue.defaults.parse(typed_changes(arguments))
    preset = {} if arguments.preset is None else load_preset(arguments.preset, catalogue.defaults).values
    try:
        return dict(catalogue.change(catalogue.defaults, preset | typed).as_dict())
    except TerzoError as error:
        if not preset:
            raise
        raise TerzoError(f"With the preset {quoted(arguments.preset)}: {error}") from None
