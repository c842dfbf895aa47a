import pytest

from schemas.scenarios.files import FileSettings
from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.sources import Source, ingest_source


@pytest.fixture
def read(tmp_path):
    """The checked input that a content gives, under the scenario key `x`."""

    def read(content, reader=READERS["observed"], **settings):
        file = tmp_path / "input"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ingest_source(Source(file, reader, "x", FileSettings(**settings))).checked

    return read
