"""Strict stand-ins for OFS, the NBB and the ECB, on loopback. Their figures are made up.

PxWeb follows the request handler in Statistics Sweden's source (statisticssweden/PxWeb), and
SDMX the REST specification 2.1 (sdmx-twg/sdmx-rest).
"""

import itertools
import json
import math
import threading
import time
from dataclasses import dataclass, field
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

import httpx
import numpy as np
import pytest

from tasks.ingest.publishers import ofs, periods, web
from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tests import cubes

PATHS = {
    "nbb_yields": "/nbb/rest/data/BE2,DF_IROLOBE2,1.0/M.10Y.F",
    "ecb_yields": "/ecb/service/data/IRS/M.BE.L.L40.CI.0000.EUR.N.Z?format=csvdata",
    "ofs_population": "/api/v1/de/px-x-0102030000_101/px-x-0102030000_101.px",
    "ofs_scenarios": "/api/v1/de/px-x-0104000000_102/px-x-0104000000_102.px",
}
_NBB = "DATAFLOW,FREQ,IROLOBE2_MATUR,IROLOBE2_TYPE,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS"
_ECB = "KEY,FREQ,REF_AREA,IR_TYPE,TR_TYPE,TIME_PERIOD,OBS_VALUE"


class Reply(NamedTuple):
    """A stand-in's HTTP reply. `length` is the Content-Length: True for the right one, or None."""

    body: bytes
    status: int = 200
    headers: tuple = ()
    length: int | None = True
    seconds_per_byte: float = 0


@dataclass
class Cube:
    """A cube that the stand-in for OFS serves."""

    labels: dict
    figures: np.ndarray
    updated: str = "20250415 08:30"


def olo(until=None, level=None):
    """The built-in yields in percent by month, then `level` until a later month."""
    rows = OLO_YIELDS.path.read_text("utf-8").splitlines()[2:]
    yields = {month: float(value) for month, value in (row.split(",") for row in rows)}
    months = (f"{year}-{month:02}" for year in range(2026, 2040) for month in range(1, 13))
    return {
        m: yields.get(m, level) for m in sorted({*yields, *months}) if m <= (until or max(yields))
    }


def population(last=2024, persons=1200):
    """A made-up cube of the observed population, up to the year `last`."""
    years = list(range(2020, last + 1))
    figures = np.full((2, 100, 1), persons) + np.arange(100)[:, None] + np.arange(len(years))
    for axis in (0, 1):
        figures = np.concatenate([figures.sum(axis=axis, keepdims=True), figures], axis=axis)
    labels = {
        "Geschlecht": list(cubes.GERMAN.sexes),
        "Alter": [*cubes.GERMAN.ages[:100], "99 Jahre und mehr"],
        "Jahr": list(map(str, years)),
    }
    return Cube(labels, figures)


def scenarios():
    """The made-up cube, and a variant that is not to be fetched."""
    german, figures = cubes.GERMAN, cubes.scenario_figures()
    axes = [
        [*german.scenarios, "Variante A-01-2025 'höhere Geburtenhäufigkeit'"],
        german.nationalities,
        german.sexes,
        german.ages,
        map(str, cubes.YEARS),
        german.measures,
    ]
    labels = dict(zip(german.dimensions, map(list, axes), strict=True))
    return Cube(labels, np.concatenate([figures, figures[:1]]))


@dataclass
class StandIn:
    """A loopback server that answers as the three publishers do.

    `spoil` has, by setting, a function that turns each good reply with data into another.
    `today` is the calendar's day for the `stand_in` fixture; by default one of the last month.
    """

    nbb_yields: dict = field(default_factory=olo)
    ecb_yields: dict = field(default_factory=olo)
    ofs_population: Cube = field(default_factory=population)
    ofs_scenarios: Cube = field(default_factory=scenarios)
    config: dict = field(
        default_factory=lambda: {
            "maxValues": 1000,
            "maxCells": 100_000,
            "maxCalls": 1000,
            "timeWindow": 1,
        }
    )
    most_cells: int = 100_000
    most_calls_a_second: int = 1000
    spoil: dict = field(default_factory=dict)
    calls: list = field(default_factory=list)
    today: date | None = None

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    @property
    def root(self):
        return f"http://127.0.0.1:{self._server.server_port}"

    def write_settings(self, workspace, only=tuple(PATHS), **others):
        """Write a workspace's settings, so that it fetches from this server."""
        addresses = {key: self.root + path if key in only else "off" for key, path in PATHS.items()}
        workspace.mkdir(exist_ok=True)
        settings = {"fetch": addresses | {"attempts": 1} | others}
        (workspace / "pensionflow.yaml").write_text(json.dumps(settings))

    def answer(self, path, accept, query):
        """The reply to one request."""
        key = next((k for k, p in PATHS.items() if p.split("?")[0] == path.split("?")[0]), None)
        now = time.monotonic()
        recent = [at for at, _, status in self.calls if now - at < 1 and status != 429]
        if key is None:
            reply = Reply(b'{"error":"Parameter error"}', 404)
        elif len(recent) >= self.most_calls_a_second:
            reply = Reply(b'{"error":"Too many requests"}', 429, (("Retry-After", "1"),))
        elif key.endswith("yields"):
            reply = self.spoil.get(key, lambda good: good)(self._sdmx(key, path, accept))
        elif query is None:
            reply = self._about(getattr(self, key), path)
        else:
            reply = self.spoil.get(key, lambda good: good)(self._figures(getattr(self, key), query))
        self.calls.append((now, query, reply.status))
        return reply

    def _sdmx(self, key, path, accept):
        if not (accept.startswith("application/vnd.sdmx.data+csv") or "format=csvdata" in path):
            return Reply(b'<?xml version="1.0"?><message:GenericData/>')
        header, row = _NBB, "BE2:DF_IROLOBE2(1.0),M,10Y,F,{},{},A,2"
        if key == "ecb_yields":
            header, row = _ECB, "IRS.M.BE.L.L40.CI.0000.EUR.N.Z,M,BE,L,L40,{},{}"
        rows = itertools.starmap(row.format, getattr(self, key).items())
        return Reply("\r\n".join([header, *rows, ""]).encode())

    def _about(self, cube, path):
        variables = [
            {"code": name, "text": name, "values": _codes(labels), "valueTexts": labels}
            for name, labels in cube.labels.items()
        ]
        about = self.config if path.endswith("?config") else {"title": "", "variables": variables}
        return Reply(json.dumps(about, ensure_ascii=False).encode("utf-8-sig"))

    def _figures(self, cube, query):
        asked = {each["code"]: each["selection"] for each in query["query"]}
        labels, figures = {}, cube.figures
        for name, every in cube.labels.items():
            if (selection := asked.pop(name, None)) is None:
                figures = figures.sum(axis=len(labels))
                continue
            codes = _codes(every) if selection["filter"] == "all" else selection["values"]
            # In the cube's order, whatever the query's.
            positions = sorted(map(int, codes))
            figures = figures.take(positions, axis=len(labels))
            labels[name] = [every[position] for position in positions]
        if asked:
            return Reply(b'{"error":"Parameter error"}', 404)
        if figures.size > self.most_cells:
            return Reply(b'{"error":"Too many values selected"}', 403)
        if query["response"]["format"] == "csv":
            rows = zip(itertools.product(*labels.values()), figures.ravel(), strict=True)
            lines = [",".join(labels), *(f"{','.join(row)},{value}" for row, value in rows)]
            return Reply("\r\n".join(lines).encode("cp1252"))
        head = f'CHARSET="ANSI";\nCODEPAGE="iso-8859-15";\nCREATION-DATE="{time.time()}";\n'
        text = cubes.px(labels, figures.ravel(), f'{head}LAST-UPDATED="{cube.updated}";\n')
        return Reply(text.replace("\n", "\r\n").encode("cp1252"))


def _codes(labels):
    return [str(position) for position in range(len(labels))]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        query = json.loads(sent) if self.command == "POST" else None
        reply = self.server.stand_in.answer(self.path, self.headers.get("Accept", ""), query)
        self.send_response(reply.status)
        for header in reply.headers:
            self.send_header(*header)
        if reply.length is not None:
            length = len(reply.body) if reply.length is True else reply.length
            self.send_header("Content-Length", str(length))
        self.end_headers()
        step = 1 if reply.seconds_per_byte else len(reply.body) or 1
        try:
            for start in range(0, len(reply.body), step):
                threading.Event().wait(reply.seconds_per_byte)
                self.wfile.write(reply.body[start : start + step])
        except ConnectionError:
            pass

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture
def stand_in(work, monkeypatch):
    """The publishers of the current folder. A request to any other host fails the test unsent."""
    send = httpx.HTTPTransport.handle_request

    def only_loopback(transport, request):
        if request.url.host != "127.0.0.1":
            pytest.fail(f"a test must not call {request.url}")
        return send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", only_loopback)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(web, "_FIRST_PAUSE", 0.01)
    # The made-up cubes are far smaller than Switzerland.
    monkeypatch.setattr(ofs, "_LARGEST_GAP", math.inf)
    with StandIn() as publishers:

        def today():
            month = max(publishers.nbb_yields | publishers.ecb_yields)
            return publishers.today or date.fromisoformat(f"{month}-28")

        monkeypatch.setattr(periods, "today", today)
        publishers.write_settings(work.folder)
        yield publishers
