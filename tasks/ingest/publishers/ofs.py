"""What to download of OFS's population and scenario cubes, and the checks of a new edition."""

import re

import polars as pl

from schemas.errors import spans
from schemas.run import Input
from tasks.ingest.layout import breakdowns
from tasks.ingest.layout.columns import AGE, SEX, YEAR
from tasks.ingest.parsing import casts
from tasks.ingest.publishers import periods
from tasks.ingest.publishers.population_tables import SWISS_TOTALS
from tasks.ingest.publishers.web import PublisherError
from tasks.ingest.sources import ingest_source

# A-00-2025 is a scenario of 2025; A-01-2025 and so on are its variants.
_CODE = re.compile(r"\b([A-Z])-(\d\d)-(\d{4})\b")
_OPEN_AGE = 99
# A census moves the total by about 1%. Scenarios drift from one another by less than that a year.
_LARGEST_REVISION = 0.02
_LARGEST_DRIFT = 0.1
# The gap to the built-in reference scenario. The Swiss nationals alone are over a quarter fewer.
_LARGEST_GAP = 0.1


def choose(dimension: str, labels: list[str]) -> list[str]:
    """The labels to download in one dimension of a cube.

    The totals by sex and by age come along, so that the reader checks the parts.
    """
    if any(column.is_headed(dimension) for column in (YEAR, SEX, AGE)):
        return labels
    if main := [label for label in labels if (code := _CODE.search(label)) and code[2] == "00"]:
        return main
    return [label for label in labels if casts.is_total(label)][:1] or labels


def judge_population(new: Input, current: Input | None) -> str:
    """A summary of a new edition of the observed population. Refuses an implausible one."""
    _require_whole(new)
    totals = _totals(new.table, "population")
    told = f"{spans(totals)}, with {totals[max(totals)]:,.0f} persons in {max(totals)}"
    if current is None:
        _require_swiss(max(totals), totals[max(totals)])
        return told
    before = _totals(current.table, "population")
    if lost := before.keys() - totals.keys():
        raise PublisherError(f"it lacks {spans(lost)}, which the file in place has")
    for year, persons in before.items():
        _require_near(year, totals[year], persons, _LARGEST_REVISION)
    old, now = (_by_cell(each.table) for each in (current, new))
    revised = old.join(now, on=old.columns, how="anti")["year"]
    return told + (f"; {spans(revised)} revised" if len(revised) else "")


def judge_scenarios(new: Input, current: Input | None) -> str:
    """A summary of a new edition of the population scenarios. Refuses an implausible one."""
    _require_whole(new)
    scenarios = _scenarios(new)
    for _, totals in () if current else scenarios.values():
        _require_swiss(min(totals), totals[min(totals)])
    for letter, (edition, before) in _scenarios(current).items() if current else ():
        if letter not in scenarios:
            raise PublisherError(f"it lacks scenario {letter}, which the file in place has")
        new_edition, totals = scenarios[letter]
        if new_edition < edition:
            raise PublisherError(f"it is of {new_edition}, and the file in place of {edition}")
        # A later edition starts later.
        due = [year for year in before if new_edition == edition or year >= min(totals)]
        if lost := set(due) - totals.keys():
            raise PublisherError(f"it lacks {spans(lost)}, which the file in place has")
        if due:
            _require_near(min(due), totals[min(due)], before[min(due)], _LARGEST_DRIFT)
    codes = ", ".join(f"{letter}-00-{edition}" for letter, (edition, _) in scenarios.items())
    return f"{codes}, for {spans(new.table['year'].unique())}"


def last_observed(new: Input) -> periods.LastPeriod:
    """The last year of the observed population. Refuses one that has not ended."""
    return periods.of_stocks(max(new.table["year"]))


def last_edition(new: Input) -> periods.LastPeriod:
    """The edition of the population scenarios. Refuses one of the future, or without codes."""
    if not (scenarios := _scenarios(new)):
        labels = breakdowns.listed(new.table["scenario"].unique(maintain_order=True).to_list())
        raise PublisherError(f"its scenarios are {labels}, with no code such as A-00-2025")
    return periods.of_scenarios(max(edition for edition, _ in scenarios.values()))


def _require_swiss(year: int, persons: float) -> None:
    """Refuse a first download that is far from the built-in total of the nearest year."""
    table = ingest_source(SWISS_TOTALS).checked.table
    reference = table.filter(pl.col("scenario").str.starts_with("A-00"))
    known = _totals(reference, "population")
    nearest = min(known, key=lambda each: abs(each - year))
    if abs(persons - known[nearest]) > _LARGEST_GAP * known[nearest]:
        raise PublisherError(
            f"it has {persons:,.0f} persons in {year} and the built-in Switzerland "
            f"{known[nearest]:,.0f} in {nearest}, so it seems to be of another population"
        )


def _require_whole(new: Input) -> None:
    if parts := [each.text for each in new.notes if each.code == "part_of_population"]:
        raise PublisherError(f"the reply is not the whole of Switzerland ({' '.join(parts)})")
    ages, years = (set(new.table[name].unique()) for name in ("age", "year"))
    if missing := set(range(max(*ages, _OPEN_AGE) + 1)) - ages:
        raise PublisherError(f"it lacks the ages {spans(missing)}")
    if missing := set(range(min(years), max(years))) - years:
        raise PublisherError(f"it lacks {spans(missing)}")
    if new.table["sex"].n_unique() < 2:
        raise PublisherError("it has one sex only")


def _require_near(year: int, persons: float, before: float, tolerance: float) -> None:
    if abs(persons - before) > tolerance * before:
        raise PublisherError(
            f"it has {persons:,.0f} persons in {year} and the file in place {before:,.0f}, so it "
            "seems to be of another population"
        )


def _totals(table: pl.DataFrame, persons: str) -> dict[int, float]:
    return dict(table.group_by("year").agg(pl.col(persons).sum()).sort("year").iter_rows())


def _by_cell(table: pl.DataFrame) -> pl.DataFrame:
    return table.group_by("year", "sex", "age").agg(pl.col("population").sum())


def _scenarios(cube: Input) -> dict[str, tuple[int, dict[int, float]]]:
    """Each main scenario's edition and yearly totals, by its letter."""
    stocks = cube.table.filter(measure="population").partition_by("scenario", as_dict=True)
    return {
        code[1]: (int(code[3]), _totals(table, "value"))
        for (label,), table in stocks.items()
        if (code := _CODE.search(label)) and code[2] == "00"
    }
