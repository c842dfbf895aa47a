from dataclasses import replace

import pytest

from schemas.scenarios.files import FileSettings
from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.reading import is_reading
from tasks.ingest.sources import Source, ingest_source


@pytest.fixture
def read(tmp_path):
    """The checked input that a content gives, under the scenario key `x`.

    The notes on how it was read, which every file gets, are left out unless `how` is set.
    """

    def read(content, reader=READERS["observed"], *, how=False, **settings):
        file = tmp_path / "input"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        found = ingest_source(Source(file, reader, "x", FileSettings(**settings))).checked
        return replace(found, notes=[each for each in found.notes if how or not is_reading(each)])

    return read
