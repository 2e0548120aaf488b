"""The engine as programs see it."""

from collections.abc import Iterable, Mapping

from numpy.typing import ArrayLike

from .catalogue import Catalogue
from .events import Event
from .pipeline import Pipeline
from .processor import Processor
from .settings import Value


class Engine:
    """Turns audio into events, causally. Use it from one thread at a time.

    `sample_rate` is 8 000 to 192 000 Hz. `settings` maps keys such as "beat.min_bpm" to values. `processors` run
    beside the built-in and the installed ones. Bad arguments raise TerzoError, here and in every method.
    """

    def __init__(
        self,
        sample_rate: float,
        *,
        settings: Mapping[str, object] | None = None,
        processors: Iterable[type[Processor]] = (),
    ) -> None:
        catalogue = Catalogue(processors)
        self._pipeline = Pipeline(sample_rate, catalogue, catalogue.change(catalogue.defaults, settings or {}))

    @property
    def settings(self) -> dict[str, Value]:
        """A copy of every setting's present value."""
        return self._pipeline.settings.as_dict()

    def process(self, block: ArrayLike) -> list[Event]:
        """Hear float samples, or frames × channels, of any length. The block size never changes the events."""
        return self._pipeline.process(block)

    def configure(self, changes: Mapping[str, object]) -> None:
        """Change settings from the next hop on. If one is refused, none changes."""
        self._pipeline.configure(changes)

    def command(self, name: str, value: float | None = None) -> None:
        """Use a control, such as "tap", at the end of the audio heard so far."""
        self._pipeline.control(name, value, self._pipeline.seconds_heard)

    def reset(self) -> None:
        """Forget all audio and count time from zero again. The settings stay."""
        self._pipeline.reset()
