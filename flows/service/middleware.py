"""What the service puts in front of Prefect's server: a guard on host names, and patience."""

import asyncio
import ipaddress
import time
from collections.abc import Callable
from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_BUSY = 503
_FIRST_PAUSE, _LONGEST_PAUSE = 0.02, 1.0
_REFUSAL = (
    "Without a password, this service answers only to localhost and loopback addresses. "
    "Set PREFECT_SERVER_API_AUTH_STRING to reach it by another name."
)


@dataclass(frozen=True)
class LoopbackNamesOnly:
    """Refuses requests that name another host than this machine's loopback.

    A web page can point its own name at 127.0.0.1, and then read the API through an analyst's
    browser (DNS rebinding). Its requests still carry that name.
    """

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on, or answer it with status 403."""
        if scope["type"] == "lifespan" or _is_loopback(Headers(scope=scope).get("host", "")):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(_REFUSAL, 403)(scope, receive, send)


def _is_loopback(host: str) -> bool:
    """Whether a Host header, with or without its port, is localhost or a loopback address."""
    name, colon, port = host.rpartition(":")
    name = name if colon and port.isdecimal() else host
    try:
        return ipaddress.ip_address(name.removeprefix("[").removesuffix("]")).is_loopback
    except ValueError:
        return name.lower() == "localhost"


@dataclass(frozen=True)
class Patient:
    """Repeats a request while the database is busy, and logs each request that fails in the end.

    Prefect starts a run in a transaction that first reads and then writes. SQLite refuses that
    write at once if another came in between, as those of starting runs do. Prefect then rolls
    back and answers 503 in silence: its Python clients try again, but its UI does not.
    """

    app: ASGIApp
    log: Callable[[str], None]
    seconds: float = 30

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on until it gets another answer than 503, or the time is up."""
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        deadline, pause = time.monotonic() + self.seconds, _FIRST_PAUSE
        received: list[Message] = []
        while True:
            attempt = _Attempt(receive, send, received)
            try:
                await self.app(dict(scope), attempt.receive, attempt.send)
            except ClientDisconnect:
                return
            except Exception as error:
                if not attempt.status:
                    raise
                if attempt.status == _BUSY and time.monotonic() < deadline:
                    await asyncio.sleep(pause)
                    pause = min(2 * pause, _LONGEST_PAUSE)
                    continue
                # The further lines of a database's error hold the statement and its values.
                cause = f"{type(error).__name__}: {error}".splitlines()[0]
                self.log(f"{scope['method']} {scope['path']} got {attempt.status}: {cause}")
            for message in attempt.held:
                await send(message)
            return


class _Attempt:
    """One try of a request. It replays the body read so far, and holds back an answer of 503."""

    def __init__(self, receive: Receive, send: Send, received: list[Message]) -> None:
        self._receive, self._send, self._received = receive, send, received
        self._replayed = received.copy()
        self.status = 0
        self.held: list[Message] = []

    async def receive(self) -> Message:
        if self._replayed:
            return self._replayed.pop(0)
        message = await self._receive()
        self._received.append(message)
        return message

    async def send(self, message: Message) -> None:
        self.status = message.get("status", self.status)
        if self.status == _BUSY:
            self.held.append(message)
        else:
            await self._send(message)
