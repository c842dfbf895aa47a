"""Readers of the population's inputs."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from schemas.errors import InputError
from schemas.inputs import population
from tasks.ingest import file_settings
from tasks.ingest.cells import VALUE, Cells
from tasks.ingest.layout import breakdowns
from tasks.ingest.layout.breakdowns import NATIONALITY
from tasks.ingest.layout.columns import AGE, SEX, YEAR, AnyOf, Column, Draft, cast, find
from tasks.ingest.layout.records import not_read
from tasks.ingest.layout.sheets import NoSuchTableError, read_cells
from tasks.ingest.parsing import casts, vocabulary
from tasks.ingest.publishers import PROJECTED_FILE
from tasks.ingest.publishers.measures import (
    MEASURE,
    MEASURES,
    STOCK,
    measure_of,
    with_balance,
    with_measures,
)
from tasks.ingest.sources import Reader, Successor, built_in

UNNAMED_SCENARIO = "unnamed"

_SCENARIO = Column("scenario", casts.text, "(szenario|scenario)( variante?)?", required=False)
_NOT_YEAR_END_PERSONS = re.compile(
    r"\b(jan|genn|0?1 0?1\b|0?1 0?7\b|1 ?000\b"
    r"|thousand|tausend|millier|million|mittlere|moyenne|mean)"
)
_OTHER_TITLES = re.compile(
    r"\b(1(er|st)? (of )?jan|demo pjan|thousands|tausend|milliers|mittlere|population moyenne"
    r"|todesfalle|deces|deaths|(lebend)?geburten|naissances|births|(im|e)migra|(ein|aus)wander)"
)
_OTHER_SUBTITLES = re.compile(r"\b(am|au|op|on|per) 1(er|st)? jan")
_PART = re.compile(r"\b(etrangere|active|non permanente|auslandisch|foreign)")


def _by_sex_and_age(cells: Cells, columns: Sequence[Column]) -> Draft:
    """A draft of the whole population. The last of the columns holds the figures."""
    cells = breakdowns.whole_population(cells, columns, columns[:-1])
    return _or_else(cast(cells, columns), nationality=casts.TOTAL)


def _or_else(draft: Draft, **constants: str | float) -> Draft:
    """Fill the optional columns that the file does not have."""
    absent = {name: pl.lit(value) for name, value in constants.items() if name not in draft.headers}
    return draft.with_frame(draft.frame.with_columns(**absent))


_PERSONS = Column(
    "population",
    casts.count,
    f"{VALUE}|obs value|anzahl|bevolkerung|bevolking|{STOCK}( .*)?"
    "|standige wohnbevolkerung.*|permanent resident population.*",
)
_OBSERVED = (YEAR, NATIONALITY, SEX, AGE, _PERSONS)


def _read_observed(data: bytes, file: str) -> Draft:
    cells = read_cells(data, file, _OBSERVED)
    advice = "give persons on 31 December, under the year that ends on that day"
    if _NOT_YEAR_END_PERSONS.search(casts.plain(header := find(cells, _PERSONS) or "")):
        raise InputError(f"{file}: column {header!r} is not persons on 31 December; {advice}")
    if _PART.search(casts.plain(header)) and not file_settings.current().columns:
        raise InputError(f"{file}: column {header!r} is a part of the population; give all of it")
    subtitles = [line for _, line in cells.above if _OTHER_SUBTITLES.search(casts.plain(line))]
    measure = find(cells, MEASURE)
    if measure and any(map(measure_of, breakdowns.distinct(cells, measure))):
        cells = with_measures(cells, ["population"], advice)
    elif _OTHER_TITLES.search(casts.plain(cells.title)):
        raise InputError(f"{file}: by its title it holds {cells.title[:150]!r}; {advice}")
    elif subtitles:
        raise InputError(f"{file}: by its title it holds {subtitles[0][:150]!r}; {advice}")
    elif {"freq", "geo"} <= set(cells.headers):
        raise InputError(f"{file}: Eurostat counts the population on 1 January; {advice}")
    draft = _by_sex_and_age(cells, _OBSERVED)
    return breakdowns.drop_totals(breakdowns.check_totals(draft, "population"))


_FIGURE = Column(VALUE, casts.count, "obs value")
_PROJECTED = (_SCENARIO, YEAR, NATIONALITY, SEX, AGE, MEASURE, _FIGURE)


def _read_projected(data: bytes, file: str) -> Draft:
    draft = _by_sex_and_age(with_balance(read_cells(data, file, _PROJECTED)), _PROJECTED)
    measure, age = pl.col("measure"), pl.col("age")
    # These cells cannot hold anyone, so a marker in them is no missing figure.
    void = ((measure == "births") & (age > 0)) | ((measure == "opening") & (age == 0))
    figure = pl.when(void).then(pl.col(VALUE).fill_null(0)).otherwise(VALUE)
    draft = draft.with_frame(draft.frame.with_columns(figure.alias(VALUE)))
    draft = breakdowns.drop_totals(breakdowns.check_totals(draft, VALUE))
    misplaced = draft.frame.filter(void & (pl.col(VALUE) != 0))
    draft = draft.with_fault(misplaced, VALUE, "by age reached in the year, this cell must be 0")
    return _or_else(draft, scenario=UNNAMED_SCENARIO)


_FLOWS = [Column(name, casts.count, MEASURES[name]) for name in population.BALANCE_SIGNS]
_TOTALS = (_SCENARIO, YEAR, *_FLOWS)


def _read_totals(data: bytes, file: str) -> Draft:
    try:
        cells = read_cells(data, file, _TOTALS)
    except NoSuchTableError as no_columns:
        try:
            cells = read_cells(data, file, [YEAR, replace(MEASURE, dimension=False), _FIGURE])
        except NoSuchTableError:
            raise no_columns from None
        cells = _measures_across(breakdowns.only_totals(with_balance(cells), "persons"))
    else:
        cells = breakdowns.only_totals(cells, "persons")
    return _or_else(cast(cells, _TOTALS), scenario=UNNAMED_SCENARIO)


def _measures_across(cells: Cells) -> Cells:
    """STAT-TAB's totals with a column for each measure, where the file has a row for each."""
    measure, figure = find(cells, MEASURE) or "", find(cells, _FIGURE) or ""
    key = [header for column in (_SCENARIO, YEAR) if (header := find(cells, column))]
    named = [column for column in _TOTALS if column not in _FLOWS]
    cells = breakdowns.whole_population(cells, [*named, MEASURE, _FIGURE], [*named, MEASURE])
    if cells.frame.select(*key, measure).is_duplicated().any():
        raise InputError(f"{cells.file}: a year has a measure twice; export national totals only")
    return replace(cells, frame=cells.frame.pivot(measure, index=key, values=figure))


_RATES = (
    _SCENARIO,
    YEAR,
    SEX,
    AGE,
    Column("death_probability", casts.fraction),
    Column("emigration_rate", casts.fraction),
    Column("fertility_rate", casts.fraction),
    Column("immigrants", casts.count),
    Column("other_net_migrants", casts.count, required=False),
)


def _read_rates(data: bytes, file: str) -> Draft:
    cells = read_cells(data, file, _RATES)
    # A misspelt optional column would drop its migrants without a word.
    if unread := [h for h in cells.headers if not any(c.is_headed(h) for c in _RATES)]:
        cells = cells.noting(not_read(unread))
    draft = breakdowns.drop_totals(cast(cells, _RATES))
    return _or_else(draft, scenario=UNNAMED_SCENARIO, other_net_migrants=0.0)


_MX, _QX = Column("mx", casts.fraction), Column("qx", casts.fraction, required=False)


def _read_mortality(data: bytes, file: str) -> Draft:
    cells = read_cells(data, file, [YEAR, SEX, AGE, AnyOf("mx", casts.text, choices=(_MX, _QX))])
    measure = _MX if find(cells, _MX) else _QX
    draft = breakdowns.drop_totals(cast(cells, [YEAR, SEX, AGE, measure]))
    if measure is _MX:
        return draft
    # A constant force over the year of age; a table that closes at 1 gets a finite one.
    q = pl.col("qx")
    force = pl.when(q.is_between(0.99, 1)).then(pl.lit(0.99)).otherwise(q).neg().log1p().neg()
    faults = [f._replace(column="mx") if f.column == "qx" else f for f in draft.faults]
    headers = {**draft.headers, "mx": draft.headers["qx"]}
    return replace(draft, frame=draft.frame.with_columns(mx=force), faults=faults, headers=headers)


def _yearly_total(measure: str) -> Reader:
    """A reader for the national total of births or of deaths by year."""
    usual = "|".join(map(casts.plain, vocabulary.COMMON.headers[measure].split(",")))
    names = f"({MEASURES[measure]}|{usual})( total)?"
    indicator = Column(
        "indicator", casts.text, "demografisches merkmal.*|.*demographi.* indicat.*", required=False
    )
    columns = [YEAR, indicator, Column("total", casts.count, f"{VALUE}|{names}")]
    is_wanted = casts.matching({measure: names})

    def read(data: bytes, file: str) -> Draft:
        cells = read_cells(data, file, columns)
        if header := find(cells, indicator):
            labels = breakdowns.distinct(cells, header)
            if not (wanted := list(filter(is_wanted, labels))):
                raise InputError(
                    f"{file}: no total of {measure}; found {breakdowns.listed(labels)}; "
                    "name another file"
                )
            cells = breakdowns.keep(cells, header, wanted[:1])
        return cast(breakdowns.only_totals(cells, measure), columns)

    return Reader(read, population.YEARLY_TOTAL, columns)


READERS = {
    "observed": Reader(_read_observed, population.OBSERVED, _OBSERVED),
    "mortality": Reader(_read_mortality, population.MORTALITY, (YEAR, SEX, AGE, _MX, _QX)),
    "births": _yearly_total("births"),
    "deaths": _yearly_total("deaths"),
    "projected": Reader(_read_projected, population.PROJECTED, _PROJECTED),
    "rates": Reader(_read_rates, population.RATES, _RATES),
    "totals": Reader(_read_totals, population.TOTALS, _TOTALS),
}
# The totals of OFS's scenarios as shipped. A first download is checked against them.
SWISS_TOTALS = built_in(
    __file__, "ofs-scenarios-2025.csv", READERS["totals"], superseded_by=Successor(PROJECTED_FILE)
)
