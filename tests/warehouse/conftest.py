"""Fixtures of the warehouse's tests."""

import pytest

from schemas.settings import Fetch


@pytest.fixture
def no_downloads(work):
    """Make the test's folder a workspace whose refresh asks no publisher."""
    addresses = [key for key, field in Fetch.model_fields.items() if field.annotation is str]
    work.write("pensionflow.yaml", f"fetch: {{{', '.join(f'{key}: off' for key in addresses)}}}")
