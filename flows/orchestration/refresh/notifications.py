"""Telling people of a refresh, through Prefect's notification blocks.

The blocks are made from the workspace's settings and never saved, so no secret reaches Prefect's
database. No error of theirs is quoted either, since it may hold an address with its token.
"""

import os
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from urllib.parse import quote, urlencode

import httpx

from flows.orchestration import batch, prefect_session
from flows.orchestration.refresh.memory import Memory, Message
from schemas.errors import InputError
from schemas.settings import VARIABLE, Email, Notify

_Sender = Callable[[Message], None]
# Chat services cut or refuse longer messages. The summary puts what matters first.
_LONGEST_BODY = 20_000
_MOST_UNSENT = 20
_SECONDS = 30
_MODES = {"starttls": "starttls", "tls": "ssl", "none": "insecure"}


def require_variables(notify: Notify) -> None:
    """Refuse settings that name an environment variable which is not set."""
    for value in (notify.webhook, notify.email and notify.email.password):
        _secret(value or "")


def post(notify: Notify, memory: Memory, subject: str, body: str) -> None:
    """Queue a message for each channel of the settings."""
    if len(body) > _LONGEST_BODY:
        body = f"{body[:_LONGEST_BODY]}\n[The rest is in the workspace's refreshes folder.]"
    memory.unsent += [
        Message(channel=each, subject=subject, body=body) for each in _senders(notify)
    ]


def deliver(notify: Notify, memory: Memory) -> dict[str, str]:
    """Send the queued messages in order, and return why each channel that failed did so.

    Its messages stay in the queue, for the next refresh.
    """
    senders, failed, kept = _senders(notify), dict[str, str](), []
    for message in (each for each in memory.unsent if each.channel in senders):
        try:
            if message.channel not in failed:
                prefect_session.set_defaults()
                senders[message.channel](message)
                continue
        except InputError as error:
            failed[message.channel] = str(error)
        except httpx.HTTPStatusError as error:
            failed[message.channel] = f"it answers {error.response.status_code}"
        except Exception as error:  # Any block may be named, and each has its own errors.
            failed[message.channel] = f"it cannot be reached, or refuses ({type(error).__name__})"
        kept.append(message)
    memory.unsent = kept[-_MOST_UNSENT * len(senders) :]
    return failed


def _senders(notify: Notify) -> dict[str, _Sender]:
    """The function that sends a message, by the key of each channel that is set."""
    senders: dict[str, _Sender] = {}
    if notify.webhook:
        senders["notify.webhook"] = partial(_to_webhook, notify.webhook)
    if notify.email:
        senders["notify.email"] = partial(_by_email, notify.email)
    return senders | {f"notify.blocks {name}": partial(_to_block, name) for name in notify.blocks}


def _secret(value: str) -> str:
    """A setting's value, or for `$NAME` that of the environment variable."""
    if not VARIABLE.fullmatch(value):
        return value
    if not (secret := os.environ.get(value[1:])):
        raise InputError(f"notify: the environment variable {value[1:]} is not set; set it")
    return secret


def _to_webhook(address: str, message: Message) -> None:
    from prefect.blocks.notifications import CustomWebhookNotificationBlock

    block = CustomWebhookNotificationBlock(
        name="pensionflow",
        url=_secret(address),
        json_data={"subject": "{{subject}}", "text": "{{body}}"},
        timeout=_SECONDS,
    )
    block.notify(f"{message.subject}\n\n{message.body}", message.subject)


def _by_email(email: Email, message: Message) -> None:
    from prefect.blocks.notifications import AppriseNotificationBlock
    from pydantic import SecretStr

    options = {
        "smtp": email.server,
        "mode": _MODES[email.security],
        "from": f"pensionflow <{email.sender}>",
        "to": ",".join(email.to),
        "format": "text",
        "cto": _SECONDS,
    }
    if email.user and email.password:
        # Apprise decodes these two twice.
        options |= {"user": quote(email.user), "pass": quote(_secret(email.password))}
    scheme = "mailto" if email.security == "none" else "mailtos"
    url = f"{scheme}://{email.server}:{email.port}?{urlencode(options, quote_via=quote)}"
    block = AppriseNotificationBlock(url=SecretStr(url))
    with block.raise_on_failure():
        block.notify(message.body, message.subject)


def _to_block(name: str, message: Message) -> None:
    """Send through a block that is saved on Prefect's server, which `--direct` has to find."""
    from prefect.blocks.abstract import NotificationBlock
    from prefect.blocks.core import Block
    from prefect.context import FlowRunContext

    with nullcontext() if FlowRunContext.get() else prefect_session.session(batch.Observer()):
        try:
            block = Block.load(name)
        except ValueError:
            block = None
        if not isinstance(block, NotificationBlock):
            raise InputError("Prefect's server has no notification block of this name")
        with block.raise_on_failure():
            block.notify(message.body, message.subject)  # type: ignore[unused-coroutine]
