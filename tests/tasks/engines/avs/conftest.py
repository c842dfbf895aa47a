import pytest

from tests.support import checked


@pytest.fixture(scope="session")
def run():
    return checked("avs-current-law")
