"""Bring a workspace's published inputs up to date. Only a good edition replaces a file."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from filelock import FileLock

from schemas.errors import InputError
from schemas.run import Input
from schemas.settings import OFF, Fetch
from tasks.ingest.legal_rate import YIELDS
from tasks.ingest.population import READERS
from tasks.ingest.publishers import ofs, olo, pxweb
from tasks.ingest.publishers.editions import EDITIONS, Editions
from tasks.ingest.publishers.web import PublisherError, Web, new_client, shown
from warehouse import disk

Status = Literal["new", "unchanged", "failed"]
_Outcome = tuple[Status, str]
_Judge = Callable[[Input, Input | None], str | None]

_NBB_CREDIT = "Source: National Bank of Belgium. Monthly mean of the 10-year OLO yield in percent."
_LINES_OF_A_FAULT = 6


class Fetched(NamedTuple):
    """What came of asking one publisher for one file."""

    file: str
    publisher: str
    status: Status
    detail: str

    @property
    def line(self) -> str:
        verdict = {"new": "new edition: ", "unchanged": "", "failed": "FAILED: "}[self.status]
        return f"{self.file} from the {self.publisher}: {verdict}{self.detail}"


def fetch(workspace: Path, settings: Fetch, tell: Callable[[str], None]) -> list[Fetched]:
    """Raises nothing for a publisher's fault, so that none holds up another."""
    if {settings.nbb_yields, settings.ofs_population, settings.ofs_scenarios} == {OFF}:
        return []
    inputs = workspace / "inputs"
    disk.make_folder(inputs / EDITIONS)
    with FileLock(inputs / EDITIONS / "fetch.lock"), new_client() as client:
        return list(_each(inputs, Web(client, settings, tell)))


def _each(inputs: Path, web: Web) -> Iterator[Fetched]:
    settings = web.settings
    if settings.nbb_yields != OFF:
        yields = Editions(inputs / "olo-yields.csv", YIELDS)
        yield (nbb := _try(web, yields, "NBB", settings.nbb_yields, _from_nbb))
        if nbb.status == "failed" and settings.ecb_yields != OFF:
            yield _try(web, yields, "ECB", settings.ecb_yields, _from_ecb)
    for name, reader, address, judge in (
        ("ofs-population.px", "observed", settings.ofs_population, ofs.judge_population),
        ("ofs-scenarios.px", "projected", settings.ofs_scenarios, ofs.judge_scenarios),
    ):
        if address != OFF:
            cube = Editions(inputs / name, READERS[reader])
            yield _try(web, cube, "OFS", address, partial(_from_ofs, judge))


def _try(
    web: Web,
    editions: Editions,
    publisher: str,
    address: str,
    update: Callable[[Web, str, Editions, Input | None], _Outcome],
) -> Fetched:
    file = f"inputs/{editions.file.name}"
    web.tell(f"Asking the {publisher} for {file}")
    try:
        current = editions.in_place()
    except (InputError, OSError) as error:
        detail = f"{_brief(error)}\nNothing was fetched. Mend that file, or delete it."
        return Fetched(file, publisher, "failed", detail)
    try:
        return Fetched(file, publisher, *update(web, address, editions, current))
    except (PublisherError, InputError) as error:
        fault = f"{shown(address)}: {_brief(error)}"
    except OSError as error:
        fault = f"{error.filename or editions.file}: cannot be written ({error.strerror})"
    kept = "The file in place stays." if current else "There is no edition yet."
    return Fetched(file, publisher, "failed", f"{fault}\n{kept}")


def _from_nbb(web: Web, address: str, editions: Editions, current: Input | None) -> _Outcome:
    data = olo.as_csv(olo.download(web, address, olo.NBB, editions), [_NBB_CREDIT])
    return _offer(data, "NBB", editions, current, olo.judge)


def _from_ecb(web: Web, address: str, editions: Editions, current: Input | None) -> _Outcome:
    extended = olo.with_fallback(olo.download(web, address, olo.ECB, editions), current)
    if extended is None:
        return "unchanged", "no later month than the file in place"
    data, months = extended
    editions.read(data)
    editions.replace(data, "ECB", current)
    return "new", f"adds {months} as a fallback, of which each run warns"


def _from_ofs(
    judge: _Judge, web: Web, address: str, editions: Editions, current: Input | None
) -> _Outcome:
    return _offer(pxweb.download(web, address, ofs.choose), "OFS", editions, current, judge)


def _offer(
    data: bytes, publisher: str, editions: Editions, current: Input | None, judge: _Judge
) -> _Outcome:
    new = editions.read(data)
    seen = editions.last_from(publisher) == new.sha256
    if current and not current.notes and _same_figures(new, current):
        if not seen:
            editions.keep(data, publisher)
        return "unchanged", "nothing new"
    # Whoever changed the file since knew this edition, so it must not undo their work.
    if current and seen:
        return "unchanged", "nothing new; the file was changed since, and stays"
    if (news := judge(new, current)) is None:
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
