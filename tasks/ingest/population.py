"""Readers of the population's inputs."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from schemas import inputs
from schemas.errors import InputError
from tasks.ingest import breakdowns, casts
from tasks.ingest.breakdowns import NATIONALITY
from tasks.ingest.cells import VALUE
from tasks.ingest.columns import AGE, SEX, YEAR, Column, Draft, cast, find
from tasks.ingest.sources import BUILT_IN, Reader, Source, plain_reader
from tasks.ingest.tables import read_cells

UNNAMED_SCENARIO = "unnamed"

_SCENARIO = Column("scenario", casts.text, "(szenario|scenario)( variante?)?", required=False)
_STOCK = "(bevolkerungsstand|bestand|population|effectif|popolazione)"
_MEASURES = {
    "opening": rf"opening|pop 1jan|{_STOCK}.* 1(er)? (januar|janvier|january)",
    "births": "births|live births|lebendgeburten?|naissances( vivantes)?",
    "deaths": "deaths|todesfalle|deces",
    "immigration": "immigrations?|einwanderung(en)?",
    "emigration": "emigrations?|auswanderung(en)?",
    "other_arrivals": "interkantonale zuwanderungen|(arrivees|immigrations) intercantonales",
    "other_departures": "interkantonale abwanderungen|(departs|emigrations) intercantona(ux|les)",
    "population": rf"population|pop 31dec|{_STOCK}.* 31 (dezember|decembre|december)",
}
_NOT_YEAR_END_PERSONS = re.compile(
    r"\b(jan|genn|0?1 0?1\b|0?1 0?7\b|1 ?000\b"
    r"|thousand|tausend|millier|million|mittlere|moyenne|mean)"
)
_measure_of = casts.matching(_MEASURES)
_MEASURE = Column(
    "measure",
    casts.labels(_measure_of, pl.String, "name a stock or a flow"),
    "beobachtungseinheit|unite d observation|observation unit",
    dimension=True,
)


def _by_sex_and_age(data: bytes, file: str, columns: Sequence[Column]) -> Draft:
    """The last of the columns holds the figures, and the others name them."""
    cells = breakdowns.whole_population(read_cells(data, file, columns), columns, columns[:-1])
    if _MEASURE in columns and (header := find(cells, _MEASURE)):
        labels = breakdowns.distinct(cells, header)
        if absent := [m for m in inputs.BALANCE_SIGNS if m not in map(_measure_of, labels)]:
            raise InputError(
                f"{cells.file}: no figures for {', '.join(absent)}; found "
                f"{breakdowns.listed(labels)}; export both stocks and every flow"
            )
        cells = breakdowns.keep(cells, header, list(filter(_measure_of, labels)))
    return _or_else(cast(cells, columns), nationality=casts.TOTAL)


def _or_else(draft: Draft, **constants: str | float) -> Draft:
    """Fill the optional columns that the file does not have."""
    absent = {name: pl.lit(value) for name, value in constants.items() if name not in draft.headers}
    return draft.with_frame(draft.frame.with_columns(**absent))


def _read_observed(data: bytes, file: str) -> Draft:
    persons = Column(
        "population",
        casts.count,
        f"{VALUE}|obs value|anzahl|bevolkerung|bevolking|{_STOCK}( .*)?"
        "|standige wohnbevolkerung.*|permanent resident population.*",
    )
    draft = _by_sex_and_age(data, file, [YEAR, NATIONALITY, SEX, AGE, persons])
    if _NOT_YEAR_END_PERSONS.search(casts.plain(header := draft.headers["population"])):
        raise InputError(
            f"{file}: column {header!r} is not persons on 31 December; give those, under the "
            "year that ends on that day"
        )
    return breakdowns.drop_totals(breakdowns.check_totals(draft, "population"))


def _read_projected(data: bytes, file: str) -> Draft:
    columns = [_SCENARIO, YEAR, NATIONALITY, SEX, AGE, _MEASURE, Column(VALUE, casts.count)]
    draft = _by_sex_and_age(data, file, columns)
    measure, age = pl.col("measure"), pl.col("age")
    # These cells cannot hold anyone, so a marker in them is no missing figure.
    void = ((measure == "births") & (age > 0)) | ((measure == "opening") & (age == 0))
    figure = pl.when(void).then(pl.col(VALUE).fill_null(0)).otherwise(VALUE)
    draft = draft.with_frame(draft.frame.with_columns(figure.alias(VALUE)))
    draft = breakdowns.drop_totals(breakdowns.check_totals(draft, VALUE))
    misplaced = draft.frame.filter(void & (pl.col(VALUE) != 0))
    draft = draft.with_fault(misplaced, VALUE, "by age reached in the year, this cell must be 0")
    return _or_else(draft, scenario=UNNAMED_SCENARIO)


def _read_totals(data: bytes, file: str) -> Draft:
    flows = [Column(name, casts.count, _MEASURES[name]) for name in inputs.BALANCE_SIGNS]
    columns = [_SCENARIO, YEAR, *flows]
    return _or_else(cast(read_cells(data, file, columns), columns), scenario=UNNAMED_SCENARIO)


def _read_rates(data: bytes, file: str) -> Draft:
    columns = [
        _SCENARIO,
        YEAR,
        SEX,
        AGE,
        Column("death_probability", casts.fraction),
        Column("emigration_rate", casts.fraction),
        Column("fertility_rate", casts.fraction),
        Column("immigrants", casts.count),
        Column("other_net_migrants", casts.count, required=False),
    ]
    cells = read_cells(data, file, columns)
    # A misspelt optional column would drop its migrants without a word.
    if unread := [h for h in cells.headers if not any(c.is_headed(h) for c in columns)]:
        cells = replace(cells, notes=[*cells.notes, f"Not read: {breakdowns.listed(unread)}."])
    return _or_else(cast(cells, columns), scenario=UNNAMED_SCENARIO, other_net_migrants=0.0)


def _read_mortality(data: bytes, file: str) -> Draft:
    columns = [YEAR, SEX, AGE, Column("mx", casts.fraction, "qx")]
    draft = breakdowns.drop_totals(cast(read_cells(data, file, columns), columns))
    if casts.plain(draft.headers["mx"]) != "qx":
        return draft
    # A constant force over the year of age; a table that closes at 1 gets a finite one.
    q = pl.col("mx")
    force = pl.when(q.is_between(0.99, 1)).then(pl.lit(0.99)).otherwise(q).neg().log1p().neg()
    return draft.with_frame(draft.frame.with_columns(mx=force))


def _yearly_total(measure: str) -> Reader:
    names = f"({_MEASURES[measure]})( total)?"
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
        # Only a total will do: the parts are not added up.
        for part in (SEX, AGE, NATIONALITY):
            if header := find(cells, part):
                labels = breakdowns.distinct(cells, header)
                if not (wanted := list(filter(casts.is_total, labels))):
                    raise InputError(
                        f"{file}: {header!r} holds {breakdowns.listed(labels)} and no total; "
                        f"give all {measure} of each year in one row"
                    )
                cells = breakdowns.keep(cells, header, wanted)
        return cast(cells, columns)

    return Reader(read, inputs.YEARLY_TOTAL)


READERS = {
    "observed": Reader(_read_observed, inputs.OBSERVED),
    "mortality": Reader(_read_mortality, inputs.MORTALITY),
    "births": _yearly_total("births"),
    "deaths": _yearly_total("deaths"),
    "projected": Reader(_read_projected, inputs.PROJECTED),
    "rates": Reader(_read_rates, inputs.RATES),
    "totals": Reader(_read_totals, inputs.TOTALS),
}
SWISS_TOTALS = Source(BUILT_IN / "ofs-scenarios-2025.csv", READERS["totals"])
SWISS_COEFFICIENTS = Source(BUILT_IN / "switzerland.csv", plain_reader(inputs.COEFFICIENTS))
