import shutil
from pathlib import Path

import pytest

from terzo.engine.catalogue import Catalogue


@pytest.fixture(scope="session")
def declared():
    return Catalogue().defaults


@pytest.fixture
def version_1(config_folder):
    """The user's folder, filled with the frozen samples."""
    return shutil.copytree(Path(__file__).parent / "version_1", config_folder)


@pytest.fixture
def file_with(tmp_path):
    def write(content):
        path = tmp_path / "mine.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return write
