"""What programs may rely on. A line of public_surface.txt may gain optional arguments or choices, but never goes.

`python tests/test_public_surface.py` prints the present surface.
"""

import dataclasses
import importlib
import inspect
import pkgutil
from pathlib import Path

import terzo.engine
import terzo.engine.theory
from terzo.engine.catalogue import Catalogue
from terzo.engine.cli.main import build_parser


def call_form(function):
    parameters = [
        parameter.replace(
            annotation=parameter.empty, default=parameter.empty if parameter.default is parameter.empty else ...
        )
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters)).replace("=Ellipsis", "=")


def library():
    found = pkgutil.iter_modules(terzo.engine.theory.__path__, "terzo.engine.theory.")
    for module in (terzo.engine, *(importlib.import_module(info.name) for info in found)):
        for name in getattr(module, "__all__", ()):
            item = getattr(module, name)
            built_by_users = dataclasses.is_dataclass(item) or name == "Engine" or hasattr(item, "_fields")
            yield f"{module.__name__}.{name}{call_form(item) if built_by_users or inspect.isfunction(item) else ''}"
            for member, value in vars(item).items() if inspect.isclass(item) else ():
                if not member.startswith("_") and (
                    inspect.isfunction(value) or isinstance(value, property | classmethod)
                ):
                    yield f"{module.__name__}.{name}.{member}{call_form(value) if callable(value) else ''}"


def surface():
    catalogue = Catalogue()
    yield from library()
    for command, parser in build_parser()[1].items():
        flags = [flag for action in parser._actions for flag in action.option_strings if flag not in ("-h", "--help")]
        yield " ".join(("terzo", command, *flags))
    for key, setting in catalogue.defaults.declarations.items():
        yield f"setting {key}: {setting.allowed}"
    for name, control in catalogue.controls.items():
        yield f"control {name}{' NUMBER' * bool(control.argument)}"


def test_the_public_surface_changes_only_on_purpose():
    assert list(surface()) == Path(__file__).with_name("public_surface.txt").read_text(encoding="utf-8").splitlines()


if __name__ == "__main__":
    print(*surface(), sep="\n")
