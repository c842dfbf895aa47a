"""HTTP requests to publishers, with time-outs, retries and the waits that a server asks for."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from importlib.metadata import version

import httpx

from schemas.settings import Fetch

_FIRST_PAUSE = 2.0
_LONGEST_WAIT = 600
# Being told to wait is no failure, so it has its own count.
_MOST_WAITS = 10
_LARGEST_REPLY = 200_000_000
_PASSING = (408, 429, 500, 502, 503, 504)
_WEB_PAGE = re.compile(rb"<(!doctype html|html|head|body)\b", re.IGNORECASE)


class PublisherError(Exception):
    """The error for a download that gave no good edition, with its HTTP `status` if any."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class _PassingError(PublisherError):
    """A fault that is worth another attempt, after `wait` seconds if the publisher named any."""

    def __init__(self, message: str, status: int | None = None, wait: float | None = None) -> None:
        super().__init__(message, status)
        self.wait = wait


# Loading them takes longer than a small download.
_certificates = cache(httpx.create_ssl_context)


def new_client() -> httpx.Client:
    """An HTTP client that names pensionflow and follows redirects."""
    headers = {"User-Agent": f"pensionflow/{version('pensionflow')}"}
    return httpx.Client(headers=headers, follow_redirects=True, verify=_certificates())


def shown(address: str) -> str:
    """An address for messages, without the password that a mirror's address may hold."""
    return re.sub(r"(?<=//)[^/]*@", "", address, count=1)


@dataclass(frozen=True)
class Web:
    """An HTTP client with the workspace's settings for retries, and a callback for progress."""

    client: httpx.Client
    settings: Fetch
    tell: Callable[[str], None]

    def ask(self, address: str, accept: str = "*/*", query: object = None) -> bytes:
        """The body of the reply to a GET, or to a POST if there is a query.

        Passing faults are retried.
        """
        failures = waits = 0
        while True:
            try:
                return self._once(address, accept, query)
            except _PassingError as error:
                waits += error.status == 429
                failures += error.status != 429
                if failures >= self.settings.attempts or waits > _MOST_WAITS:
                    times = f" ({failures + waits} attempts)" * (failures + waits > 1)
                    raise PublisherError(f"{error}{times}", error.status) from None
                doubled = min(_FIRST_PAUSE * 2 ** (failures + waits - 1), 60)
                pause = doubled if error.wait is None else error.wait
                if pause > _LONGEST_WAIT:
                    raise PublisherError(f"{error}, and asks to wait {pause:,.0f} s") from None
                self.tell(f"{httpx.URL(address).host}: {error}; trying again in {pause:.0f} s")
                time.sleep(pause)

    def _once(self, address: str, accept: str, query: object) -> bytes:
        seconds = self.settings.timeout_seconds
        late = _PassingError(f"no full answer within {seconds:g} s")
        method, deadline = "GET" if query is None else "POST", time.monotonic() + seconds
        timeout, body = httpx.Timeout(seconds, connect=min(seconds, 30)), bytearray()
        try:
            with self.client.stream(
                method, address, json=query, headers={"Accept": accept}, timeout=timeout
            ) as reply:
                _require_success(reply)
                # The library's time-out is for each read, which a trickle never reaches.
                for part in reply.iter_bytes():
                    body += part
                    if time.monotonic() > deadline:
                        raise late
                    if len(body) > _LARGEST_REPLY:
                        raise PublisherError(f"the reply is over {_LARGEST_REPLY:,} bytes long")
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise _PassingError(f"no connection ({error})") from None
        except httpx.TimeoutException:
            raise late from None
        except (httpx.TransportError, httpx.DecodingError):
            raise _PassingError("the reply breaks off") from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise PublisherError(str(error)) from None
        if not body.strip():
            raise _PassingError("the reply is empty")
        if _WEB_PAGE.search(body[:1000]):
            raise _PassingError("the reply is a web page, not data")
        return bytes(body)


def _require_success(reply: httpx.Response) -> None:
    status = reply.status_code
    message = f"it answers {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status in _PASSING:
        raise _PassingError(message, status, _retry_after(reply.headers))
    if status != 200:
        raise PublisherError(message, status)


def _retry_after(headers: httpx.Headers) -> float | None:
    """The seconds that a reply's Retry-After asks to wait, or None (RFC 9110, section 10.2.3)."""
    stated = headers.get("Retry-After", "").strip()
    if stated.isdecimal():
        return float(stated)
    try:
        now = parsedate_to_datetime(headers["Date"]) if "Date" in headers else datetime.now(UTC)
        return float(max((parsedate_to_datetime(stated) - now).total_seconds(), 0))
    except (ValueError, TypeError):
        return None
