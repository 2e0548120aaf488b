"""terzo tone: the tone that Arcela's vector model makes of some partials."""

import argparse
import math

from rich.text import Text

from ...errors import TerzoError, quoted
from ...settings import Setting
from ...theory._notes import LOWEST_PITCH_HZ, nearest_note
from ..console import results

HELP = "Add partials as Arcela's vector model does, and print the resulting tone and its colour."

_FIELDS = (
    Setting("A partial's frequency", 440.0, "", minimum=30, maximum=30_720, unit="Hz"),
    Setting("A partial's amplitude", 1.0, "", minimum=0, maximum=1e9),
    Setting("A partial's phase", 90.0, "", minimum=-360, maximum=360, unit="°"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "partials",
        metavar="HZ[:AMPLITUDE[:DEGREES]]",
        nargs="+",
        help="a sine, such as 600, 600:0.9 or 600:0.9:0; the amplitude is 1 and the phase 90° unless given",
    )


def run(arguments: argparse.Namespace) -> int:
    hz, amplitudes, degrees = zip(*map(_partial, arguments.partials), strict=True)

    from ...theory import tonalness, vector_pitch

    tone = vector_pitch.add_all(hz, amplitudes, phases=[math.radians(phase) for phase in degrees])
    if tone is None:
        _print("Vector tone", "none: the partials cancel, or add up to grey")
    else:
        colour = vector_pitch.colour(tone)
        _print("Vector tone", _with_note(tone.hz))
        _print("Amplitude", f"{tone.amplitude:.5g}")
        _print("Phase", f"{math.degrees(tone.phase):.2f}°")
        _print("Loudness", f"{float(vector_pitch.loudness(tone)):.4g} luts")
        _print("Colour", Text.assemble(colour, " ", ("    ", f"on {colour}")) if results.color_system else colour)
    # The model's tone is easily taken for the fundamental, so that stands beside it.
    fundamental_hz = tonalness.implied_fundamental(hz, amplitudes)
    if fundamental_hz is not None and fundamental_hz >= LOWEST_PITCH_HZ:
        _print("Implied fundamental", _with_note(fundamental_hz))
    return 0


def _partial(text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) > len(_FIELDS) or "," in text:
        raise TerzoError(
            f"{quoted(text)} is not a partial. Write each as 600, 600:0.9 or 600:0.9:0, with spaces between."
        )
    return [field.parse(parts[i]) if i < len(parts) else field.default for i, field in enumerate(_FIELDS)]


def _with_note(hz: float) -> str:
    name, cents, _ = nearest_note(hz)
    return f"{hz:.3f} Hz ({name} {cents:+.1f} cents)"


def _print(label: str, value: str | Text) -> None:
    results.print(Text.assemble(f"{label:<21}", value), soft_wrap=True)
