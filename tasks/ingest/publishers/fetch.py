"""Bring a workspace's published inputs up to date. Only a good edition replaces a file."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Literal, NamedTuple

from filelock import FileLock

from schemas.errors import InputError
from schemas.run import Input
from schemas.settings import OFF, Fetch
from tasks.ingest.publishers import (
    OBSERVED_FILE,
    OLO_FILE,
    PROJECTED_FILE,
    ofs,
    olo,
    periods,
    pxweb,
)
from tasks.ingest.publishers.editions import EDITIONS, Editions
from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.publishers.web import PublisherError, Web, new_client, shown
from tasks.ingest.publishers.yield_tables import YIELDS
from tasks.ingest.reading import is_reading
from warehouse import disk

Status = Literal["new", "unchanged", "failed"]
_Outcome = tuple[Status, str]
_Judge = Callable[[Input, Input | None], str | None]
_Answer = tuple[_Outcome, periods.LastPeriod]
_Offer = tuple[str, str, Callable[[Web, str, Editions, Input | None], _Answer]]

_NBB_CREDIT = "Source: National Bank of Belgium. Monthly mean of the 10-year OLO yield in percent."
_LINES_OF_A_FAULT = 6


class Fetched(NamedTuple):
    """The outcome of asking one publisher for one file.

    `last_period` is where the publisher's series ends. It is `stale` if a later one is overdue.
    """

    file: str
    publisher: str
    status: Status
    detail: str
    last_period: str | None = None
    stale: bool = False

    @property
    def line(self) -> str:
        """The outcome as one line for the terminal."""
        verdict = {"new": "new edition: ", "unchanged": "", "failed": "FAILED: "}[self.status]
        period = f" (last period {self.last_period})" if self.last_period else ""
        stale = "; STALE: a later period is overdue" * self.stale
        return f"{self.file} from the {self.publisher}{period}: {verdict}{self.detail}{stale}"


def fetch(workspace: Path, settings: Fetch, tell: Callable[[str], None]) -> list[Fetched]:
    """Download each published input of a workspace, and return the outcomes.

    A publisher's fault is an outcome and not an exception, so that it holds up no other file.
    """
    inputs = workspace / "inputs"
    disk.make_folder(inputs / EDITIONS)
    with FileLock(inputs / EDITIONS / "fetch.lock"), new_client() as client:
        web = Web(client, settings, tell)
        yields = [("NBB", settings.nbb_yields, _from_nbb), ("ECB", settings.ecb_yields, _from_ecb)]
        stocks = partial(_from_ofs, ofs.judge_population, ofs.last_observed)
        scenarios = partial(_from_ofs, ofs.judge_scenarios, ofs.last_edition)
        observed = [("OFS", settings.ofs_population, stocks)]
        projected = [("OFS", settings.ofs_scenarios, scenarios)]
        return [
            *_update(web, Editions(workspace / OLO_FILE, YIELDS), yields),
            *_update(web, Editions(workspace / OBSERVED_FILE, READERS["observed"]), observed),
            *_update(web, Editions(workspace / PROJECTED_FILE, READERS["projected"]), projected),
        ]


def _update(web: Web, editions: Editions, offers: Sequence[_Offer]) -> Iterator[Fetched]:
    """Update one file from the first of its publishers that is up to date, with each outcome."""
    file = f"inputs/{editions.file.name}"
    offers = list(takewhile(lambda offer: offer[1] != OFF, offers))
    try:
        current = editions.in_place()
    except (InputError, OSError) as error:
        detail = f"{_brief(error)}\nNothing was fetched. Mend that file, or delete it."
        yield from (Fetched(file, publisher, "failed", detail) for publisher, _, _ in offers[:1])
        return
    for publisher, address, download in offers:
        web.tell(f"Asking the {publisher} for {file}")
        try:
            outcome, last = download(web, address, editions, current)
            yield Fetched(file, publisher, *outcome, last.text, last.is_stale)
            if not last.is_stale:
                return
            current = editions.in_place()
            continue
        except (PublisherError, InputError) as error:
            fault = f"{shown(address)}: {_brief(error)}"
        except OSError as error:
            fault = f"{editions.file}: cannot be written ({error.strerror})"
        except Exception as error:  # Whatever a reply provokes, the other files go on.
            fault = f"{shown(address)}: the reply cannot be understood ({_brief(error)})"
        kept = "The file in place stays." if current else "There is no edition yet."
        yield Fetched(file, publisher, "failed", f"{fault}\n{kept}")


def _from_nbb(web: Web, address: str, editions: Editions, current: Input | None) -> _Answer:
    yields = olo.download(web, address, olo.NBB, editions)
    last, data = periods.of_months(max(yields)), olo.as_csv(yields, [_NBB_CREDIT])
    return _consider(data, editions.read(data), "NBB", editions, current, olo.judge), last


def _from_ecb(web: Web, address: str, editions: Editions, current: Input | None) -> _Answer:
    yields = olo.download(web, address, olo.ECB, editions)
    last = periods.of_months(max(yields))
    if (extended := olo.with_fallback(yields, current)) is None:
        return ("unchanged", "no later month than the file in place"), last
    data, months = extended
    editions.read(data)
    editions.replace(data, "ECB", current)
    return ("new", f"adds {months} as a fallback, which each run notes"), last


def _from_ofs(
    judge: _Judge,
    last_period: Callable[[Input], periods.LastPeriod],
    web: Web,
    address: str,
    editions: Editions,
    current: Input | None,
) -> _Answer:
    data = pxweb.download(web, address, ofs.choose)
    new = editions.read(data)
    last = last_period(new)
    return _consider(data, new, "OFS", editions, current, judge), last


def _consider(
    data: bytes,
    new: Input,
    publisher: str,
    editions: Editions,
    current: Input | None,
    judge: _Judge,
) -> _Outcome:
    """Put a download, read as `new`, in place if it differs and `judge` accepts it."""
    seen = editions.last_from(publisher) == new.sha256
    # Notes on how a file was read say nothing of its figures.
    if current and all(map(is_reading, current.notes)) and _same_figures(new, current):
        if not seen:
            editions.keep(data, publisher)
        return "unchanged", "nothing new"
    # Whoever changed the file since knew this edition, so it must not undo their work.
    if current and seen:
        return "unchanged", "nothing new; the file was changed since, and stays"
    try:
        news = judge(new, current)
    except PublisherError as error:
        advice = "; if it is right even so, delete the file and fetch again" * bool(current)
        raise PublisherError(f"{error}{advice}") from None
    if news is None:
        return "unchanged", "it ends before the ECB's months, which stay"
    editions.replace(data, publisher, current)
    return "new", news


def _same_figures(a: Input, b: Input) -> bool:
    first, second = (each.table.drop_nulls().sort(each.table.columns) for each in (a, b))
    return first.equals(second)


def _brief(error: Exception) -> str:
    lines = str(error).splitlines()
    more = [f"  and {len(lines) - _LINES_OF_A_FAULT} more"] * (len(lines) > _LINES_OF_A_FAULT)
    return "\n".join(line[:400] for line in [*lines[:_LINES_OF_A_FAULT], *more])
