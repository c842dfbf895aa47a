"""A workspace's settings: where `fetch` downloads from, and when `refresh` runs."""

from datetime import UTC, datetime
from typing import Annotated
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from cronsim import CronSim, CronSimError
from pydantic import BeforeValidator, Field, field_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Number, Whole

OFF = "off"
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


class Settings(Section):
    """The contents of a workspace's settings file."""

    fetch: Fetch = Field(default_factory=Fetch)
    refresh: Refresh = Field(default_factory=Refresh)
