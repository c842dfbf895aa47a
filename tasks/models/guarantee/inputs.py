"""The inputs of the `guarantee` model: a plan's files, and the law's built-in tables.

Columns that are not named here, such as members' names, are not read.
"""

import pandera.polars as pa
import polars as pl

from schemas.inputs import guarantee as tables
from schemas.notes import Kind, note
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.ingest.layout.columns import Column
from tasks.ingest.layout.records import record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader, Source, built_in, plain_reader
from tasks.models.guarantee.vocabulary import VOCABULARY
from tasks.models.shared import article_24, markets
from tasks.models.shared.life_tables import basis

_ID = Column("member_id", casts.text)
_SEX = Column("sex", casts.sex, required=False)
_IF_ABSENT = {
    "exit_date": note(
        Kind.DATA,
        "no_exit_column",
        None,
        "no column is headed exit_date, so nobody has left. Other columns are not read.",
    ),
    **{
        column: note(
            Kind.DATA,
            "no_risk_column",
            None,
            "no column is headed {column}, so the plan's risk_premium applies. "
            "Other columns are not read.",
            column=column,
        )
        for column in ("employer_risk", "member_risk")
    },
}


def _words(names: tuple[str, ...]) -> casts.Kind:
    """The kind of a column whose cells hold one of these words."""
    read = casts.matching({name: name for name in names})
    return casts.labels(read, pl.String, f"write one of {', '.join(names)}")


def _reader(schema: pa.DataFrameSchema, *columns: Column, history: bool = False) -> Reader:
    """The reader of a file of personal records with these columns."""
    return record_reader(
        schema, columns, personal=True, history=history, if_absent=_IF_ABSENT, vocabulary=VOCABULARY
    )


# By scenario key.
READERS = {
    "members": _reader(
        tables.MEMBERS,
        _ID,
        _SEX,
        *(Column(f"{name}_date", casts.full_date) for name in ("birth", "affiliation")),
        Column("salary_date", casts.full_date, as_of=True, goes_with="salary"),
        Column("salary", casts.count),
        Column("exit_date", casts.full_date, required=False),
        Column("exit_type", _words(tables.EXIT_TYPES), required=False, goes_with="exit_date"),
    ),
    "contributions": _reader(
        tables.CONTRIBUTIONS,
        _ID,
        Column("date", casts.day, as_of=True),
        Column("employer", casts.count, usual_below=50_000),
        Column("member", casts.count, usual_below=20_000, zero_if_empty=True),
        *(Column(f"{payer}_risk", casts.count, required=False) for payer in ("employer", "member")),
        history=True,
    ),
    "opening_balances": _reader(
        tables.OPENING_BALANCES,
        _ID,
        Column("date", casts.full_date, as_of=True),
        Column("account", _words(tables.ACCOUNTS)),
        Column("rate", casts.fraction, required=False),
        Column("amount", casts.count, usual_below=500_000),
    ),
}
SOURCES = {
    "plan.law": built_in(__file__, "article-24-rules.csv", plain_reader(tables.RULES)),
    "plan.pivot_index": built_in(
        __file__, "pivot-index.csv", plain_reader(tables.PIVOT_INDEX, Column("month", casts.day))
    ),
}


def sources(scenario: GuaranteeScenario) -> dict[str, Source]:
    """The inputs of a guarantee scenario by name: the law's tables, and the user's files."""
    paths = {
        "members": scenario.members,
        "contributions": scenario.contributions,
        "opening_balances": scenario.opening_balances,
    }
    stated = {key: Source(path, READERS[key]) for key, path in paths.items() if path}
    if scenario.mortality:
        stated |= basis.sources(scenario.mortality)
    law = SOURCES if scenario.members else {"plan.law": SOURCES["plan.law"]}
    return article_24.sources(scenario.legal_rate) | law | stated | markets.sources(scenario.market)
