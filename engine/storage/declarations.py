"""The declarations that a file is checked against when the caller brings none."""

from ..settings import Settings


def installed_settings() -> Settings:
    from ..catalogue import Catalogue  # loads every processor, which listing and loading do not need

    return Catalogue().defaults
