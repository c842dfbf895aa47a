"""Downloading the 10-year OLO yield from the NBB's SDMX service, or the ECB's where that fails."""

import csv
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from schemas.errors import InputError
from schemas.run import Input
from tasks.ingest.cells import FILE_STATEMENT
from tasks.ingest.formats.text import decode
from tasks.ingest.publishers.editions import Editions
from tasks.ingest.publishers.web import PublisherError, Web
from tasks.ingest.publishers.yield_tables import OLO_YIELDS, fallback_line
from tasks.ingest.sources import ingest_source

# Yields by month, which is numbered 12 × year + month - 1.
Yields = Mapping[int, float]

# From the NBB's series since 2000, Eurostat's is 3 bp away on average for Belgium, and 15 bp
# for France, the nearest other country.
_LARGEST_MEAN_GAP = 0.0008


class Series(NamedTuple):
    """A publisher's SDMX series: the media type to ask for, and the codes that identify it.

    Every row must state the `key`, since the reader also takes files that state none.
    """

    accept: str
    key: Mapping[str, str]


NBB = Series(
    "application/vnd.sdmx.data+csv;version=1.0.0",
    {"FREQ": "M", "IROLOBE2_MATUR": "10Y", "IROLOBE2_TYPE": "F"},
)
ECB = Series("text/csv", {"FREQ": "M", "REF_AREA": "BE", "TR_TYPE": "L40"})


def download(web: Web, address: str, series: Series, editions: Editions) -> Yields:
    """A publisher's monthly yields. Refuses a series with gaps, or far from the built-in one."""
    reply = web.ask(address, series.accept)
    _require_sdmx_csv(reply, series)
    yields, known = by_month(editions.read(reply)), by_month(ingest_source(OLO_YIELDS).checked)
    if not (shared := yields.keys() & known.keys()):
        raise PublisherError(f"it has no yield for {named(known)}")
    if holes := set(range(min(shared), max(yields))) - yields.keys():
        raise PublisherError(f"it has no yield for {named(holes)}")
    if (gap := fmean(abs(yields[month] - known[month]) for month in shared)) > _LARGEST_MEAN_GAP:
        raise PublisherError(
            f"it is {gap * 1e4:.0f} bp from the known OLO yields on average, so it seems to be "
            "another series"
        )
    return yields


def by_month(source: Input) -> dict[int, float]:
    """An input's yields by month number. Of daily quotes, each month's last is taken."""
    quotes = source.table.drop_nulls().sort("date").select("date", "yield").iter_rows()
    return {12 * day.year + day.month - 1: value for day, value in quotes}


def as_csv(yields: Yields, comments: Iterable[str]) -> bytes:
    """The content of a file of monthly yields in percent, under these comment lines."""
    rows = (f"{_month(month)},{yields[month] * 100:z.10g}" for month in sorted(yields))
    return "\n".join([*(f"# {line}" for line in comments), "month,yield_pct", *rows, ""]).encode()


def judge(new: Input, current: Input | None) -> str | None:
    """A summary of the NBB's new edition, or None if it ends before the ECB's months in place."""
    yields = by_month(new)
    if current is None:
        return named(yields)
    before, daily = by_month(current), _is_daily(current)
    lost = before.keys() - yields.keys() - ({max(before)} if daily else set())
    if lost and min(lost) >= _fallback_start(current, default=max(before) + 1):
        return None
    if lost:
        raise PublisherError(f"it lacks {named(lost)}, which the file in place has")
    revisions = {month: abs(yields[month] - before[month]) for month in before if not daily}
    told = [f"adds {named(added)}"] if (added := yields.keys() - before.keys()) else []
    if revised := [month for month, size in revisions.items() if size > 1e-9]:
        told.append(f"revises {named(revised)} by up to {max(revisions.values()) * 1e4:.1f} bp")
    return "; ".join(told) or named(yields)


def with_fallback(ecb: Yields, current: Input | None) -> tuple[bytes, str] | None:
    """The current file extended by the ECB's later months, and their names, or None.

    The months in place stay, or every past result would move, and move back with the NBB.
    """
    before = by_month(current) if current else {}
    if not (later := {month: ecb[month] for month in ecb if month > max(before, default=0)}):
        return None
    if current and _is_daily(current):
        raise PublisherError("its monthly means cannot be added to the daily yields in place")
    if before and min(later) > max(before) + 1:
        raise PublisherError(f"it has no yield for {named(range(max(before) + 1, min(later)))}")
    notes = current.notes if current else ()
    statements = [str(each.arguments["text"]) for each in notes if each.code == FILE_STATEMENT]
    start = _fallback_start(current, default=min(later)) if current else min(later)
    return as_csv(before | later, [*statements, fallback_line(_month(start))]), named(later)


def named(months: Iterable[int]) -> str:
    """Month numbers as text, such as '2026-10 to 2027-02, 2027-06'."""
    groups = groupby(enumerate(sorted(months)), lambda pair: pair[1] - pair[0])
    runs = [[month for _, month in group] for _, group in groups]
    texts = [" to ".join(map(_month, sorted({run[0], run[-1]}))) for run in runs]
    return ", ".join(texts[:4]) + (" and others" if len(texts) > 4 else "")


def _month(number: int) -> str:
    return f"{number // 12}-{number % 12 + 1:02}"


def _is_daily(source: Input) -> bool:
    return len(source.table.drop_nulls()) > len(by_month(source))


def _fallback_start(current: Input, default: int) -> int:
    for each in current.notes:
        if each.code == "ecb_fallback" and isinstance(start := each.arguments["start"], date):
            return 12 * start.year + start.month - 1
    return default


def _require_sdmx_csv(reply: bytes, series: Series) -> None:
    try:
        text = decode(reply, "the reply")
        header, *rows = filter(None, csv.reader(text.split("\n")))
    except (InputError, csv.Error, ValueError):
        raise PublisherError("the reply is not SDMX-CSV") from None
    if text.lstrip().startswith(("<", "{")):
        raise PublisherError("the reply is XML or JSON, not the SDMX-CSV that was asked for")
    if absent := [name for name in (*series.key, "TIME_PERIOD", "OBS_VALUE") if name not in header]:
        raise PublisherError(f"the reply has no column {', '.join(absent)}")
    if not rows:
        raise PublisherError("the reply has a header and no yields")
    # With no length announced, a cut shows only in the last row: 3.14 may have become 3.1.
    cut_figure = header[-1] == "OBS_VALUE" and not text.endswith("\n")
    if cut_figure or any(len(row) < len(header) for row in rows):
        raise PublisherError("the reply breaks off in a row")
    for name, code in series.key.items():
        if others := {row[header.index(name)] for row in rows} - {code}:
            raise PublisherError(f"{name} is {min(others)[:40]!r}, not {code!r}: another series")
