import pytest

from support.window import scripted_user


@pytest.fixture(autouse=True)
def qt(qtbot):
    """Provides the application, and fails a test in which a slot or a paint event raises."""


@pytest.fixture
def user(qt):
    """At a window whose engine, `user.engine`, says what the test tells it to."""
    with scripted_user() as user:
        yield user
