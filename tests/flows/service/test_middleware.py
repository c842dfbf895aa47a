"""The guard on host names and the retries, in front of a small application."""

import asyncio

import httpx
import pytest
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Route

from flows.service.middleware import LoopbackNamesOnly, Patient


def busy_for(requests):
    """An application that fails so many times as Prefect's does, and then echoes the body."""
    failures = iter(range(requests))

    async def echo(request):
        body = await request.body()
        if next(failures, None) is not None:
            raise OSError("database is locked\n[parameters: confidential]")
        return PlainTextResponse(body)

    handlers = {Exception: lambda *_: PlainTextResponse("busy", 503)}
    return Starlette(routes=[Route("/run", echo, methods=["POST"])], exception_handlers=handlers)


def post(app, host="127.0.0.1"):
    async def ask():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app)) as client:
            return await client.post("http://127.0.0.1/run", content="form", headers={"Host": host})

    reply = asyncio.run(ask())
    return reply.status_code, reply.text


@pytest.mark.parametrize(
    "host", ["127.0.0.1:4200", "LocalHost:80", "localhost", "[::1]:1", "[::1]"]
)
def test_loopback_names_are_answered(host):
    assert post(LoopbackNamesOnly(busy_for(0)), host) == (200, "form")


@pytest.mark.parametrize("host", ["a.invalid:4200", "127.0.0.1.invalid", "localhost.invalid", ""])
def test_other_names_are_refused(host):
    assert post(LoopbackNamesOnly(busy_for(0)), host)[0] == 403


def test_a_request_is_repeated_with_its_body_while_the_database_is_busy():
    logged = []
    assert (post(Patient(busy_for(3), logged.append)), logged) == ((200, "form"), [])


def test_a_request_that_fails_in_the_end_is_logged_without_its_values():
    logged = []
    assert post(Patient(busy_for(1000), logged.append, seconds=0.05)) == (503, "busy")
    assert logged == ["POST /run got 503: OSError: database is locked"]
