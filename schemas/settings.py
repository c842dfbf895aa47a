"""A workspace's settings: where `fetch` downloads from, when `refresh` runs, whom it tells."""

import re
from datetime import UTC, datetime
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from cronsim import CronSim, CronSimError
from pydantic import BeforeValidator, Field, field_validator, model_validator

from schemas.language import Language
from schemas.scenarios.base import Section
from schemas.scenarios.fields import Number, Whole

OFF = "off"
# How a setting names the environment variable that holds a secret.
VARIABLE = re.compile(r"\$[A-Za-z_]\w*")
_MAILBOX = r"[^@\s,<>]+@[^@\s,<>]+"
_STAT_TAB = "https://www.pxweb.bfs.admin.ch/api/v1/de/{0}/{0}.px"


def _address(value: object) -> str:
    """A web address, or `off`, which YAML may have read as false."""
    if value is False or value == OFF:
        return OFF
    try:
        parts = urlsplit(text := str(value).strip())
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return text
    except ValueError:
        pass
    raise ValueError(f"write an address that starts with https://, or {OFF}")


Address = Annotated[str, BeforeValidator(_address)]


class Fetch(Section):
    """The addresses that `fetch` downloads from, and how long it tries."""

    nbb_yields: Address = "https://nsidisseminate-stat.nbb.be/rest/data/BE2,DF_IROLOBE2,1.0/M.10Y.F"
    ecb_yields: Address = (
        "https://data-api.ecb.europa.eu/service/data/IRS/M.BE.L.L40.CI.0000.EUR.N.Z?format=csvdata"
    )
    ofs_population: Address = _STAT_TAB.format("px-x-0102030000_101")
    ofs_scenarios: Address = _STAT_TAB.format("px-x-0104000000_102")
    # STAT-TAB can take 90 s over one query.
    timeout_seconds: Number = Field(180, gt=0, le=3600)
    attempts: Whole = Field(4, ge=1, le=10)


class Refresh(Section):
    """The schedule on which the service runs `refresh`."""

    cron: str = "0 6 5 12 *"
    timezone: str = "Europe/Brussels"
    retry_days: Whole = Field(14, ge=0, le=366)

    @field_validator("cron", mode="before")
    @classmethod
    def _five_fields(cls, cron: object) -> str:
        if cron is False or cron == OFF:
            return OFF
        try:
            if isinstance(cron, str) and len(cron.split()) == 5:
                CronSim(cron, datetime.now(UTC))
                return str(cron)
        except CronSimError:
            pass
        raise ValueError(f'write minute, hour, day, month and weekday, as "0 6 5 12 *", or {OFF}')

    @field_validator("timezone")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in available_timezones():
            raise ValueError("write a time zone such as Europe/Zurich")
        return name


class Email(Section):
    """The recipients of a refresh's notifications, and the SMTP server that takes them."""

    to: list[str] = Field(min_length=1)
    sender: str = Field(alias="from")
    server: str
    port: Whole = Field(587, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    user: str | None = None
    password: str | None = Field(None, repr=False)

    @field_validator("to", mode="before")
    @classmethod
    def _one_or_more(cls, to: object) -> object:
        return [to] if isinstance(to, str) else to

    # The error of a whole section quotes no value, and so no secret.
    @model_validator(mode="after")
    def _can_be_sent(self) -> Self:
        if not all(re.fullmatch(_MAILBOX, each) for each in (*self.to, self.sender)):
            raise ValueError("write `from` and each of `to` as name@example.org")
        if not re.fullmatch(r"[\w.-]+", self.server):
            raise ValueError("write `server` as a host name, and its port as `port`")
        if (self.user is None) != (self.password is None):
            raise ValueError("state both `user` and `password`, or neither")
        if self.password is not None and not VARIABLE.fullmatch(self.password):
            raise ValueError("put the password in an environment variable, and write $ITS_NAME")
        return self


class Notify(Section):
    """The channels on which a refresh tells its news and failures."""

    webhook: str | None = Field(None, repr=False)
    email: Email | None = None
    blocks: list[str] = Field(default_factory=list)

    @model_validator(mode="after")
    def _can_be_sent(self) -> Self:
        hook = self.webhook
        if hook is not None and not (VARIABLE.fullmatch(hook) or re.match(r"https?://\S+$", hook)):
            raise ValueError("write `webhook` as https://..., or as $NAME of a variable with that")
        if not all(re.fullmatch(r"[a-z0-9-]+/[a-z0-9-]+", name) for name in self.blocks):
            raise ValueError("write each of `blocks` as TYPE/NAME, such as slack-webhook/team")
        return self


class Settings(Section):
    """The contents of a workspace's settings file."""

    language: Language = Language.EN
    fetch: Fetch = Field(default_factory=Fetch)
    refresh: Refresh = Field(default_factory=Refresh)
    notify: Notify = Field(default_factory=Notify)
