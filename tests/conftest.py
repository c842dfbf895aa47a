import gc
import os
import shutil
from pathlib import Path

import httpx
import pytest
from hypothesis import settings

from tests.support import Workspace

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

# As the command does: the libraries hold so many objects that frequent collections are dear.
gc.set_threshold(200_000)

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """Other people's data sets, which are read in place and never copied."""
    if not SHARED.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no reference data in {SHARED}")
    return SHARED


@pytest.fixture(autouse=True)
def _no_settings_of_the_user(monkeypatch):
    for name in list(os.environ):
        if name.startswith(("PENSIONFLOW_", "PREFECT_")) or name in ("FORCE_COLOR", "COLUMNS"):
            monkeypatch.delenv(name)


@pytest.fixture(autouse=True)
def _loopback_only(monkeypatch):
    """A workspace's default settings name the real publishers, which no test may call."""
    send = httpx.HTTPTransport.handle_request

    def checked(transport, request):
        if request.url.host not in ("127.0.0.1", "localhost", "::1"):
            pytest.fail(f"a test asked for {request.url}; use a stand-in, or turn it off")
        return send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", checked)


@pytest.fixture
def work(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return Workspace(tmp_path, capsys)


@pytest.fixture
def browser():
    """The Chromium on the PATH, headless, and kept from calling home."""
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium on the PATH")
    quiet = ("gpu", "quic", "background-networking", "component-update", "sync")
    flags = [f"--disable-{name}" for name in quiet]
    flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=flags)
        yield chromium
        chromium.close()
