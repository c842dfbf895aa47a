"""The columns of a plan's files, and the readers of those that have one row for each record."""

from collections.abc import Sequence

import pandera.polars as pa
import polars as pl

from schemas.inputs import guarantee as tables
from schemas.notes import Kind, note
from tasks.ingest.layout.columns import Column
from tasks.ingest.layout.records import record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader
from tasks.models.guarantee.inputs.vocabulary import VOCABULARY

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


def words(names: Sequence[str]) -> casts.Kind:
    """The kind of a column whose cells hold one of these words."""
    read = casts.matching({name: name for name in names})
    return casts.labels(read, pl.String, f"write one of {', '.join(names)}")


def fraction_or_percent(largest: float, advice: str) -> casts.Kind:
    """The kind of a column of rates, which are per cent if a bare one is above `largest`."""

    def cast(cells: pl.Series) -> casts.Cast:
        is_bare = ~cells.str.ends_with("%").fill_null(True)
        values = casts.fraction(cells).values
        in_percent = (values.filter(is_bare).abs() > largest).any()
        return casts.Cast(casts.percent(cells).values if in_percent else values, advice)

    return cast


def _share_worked(cells: pl.Series) -> casts.Cast:
    """Cast shares of full time. A fraction among percentages is not read."""
    values, advice = fraction_or_percent(1, "write all as 80 or 80%, or all as 0.8")(cells)
    return casts.Cast(values.set(((values > 0) & (values <= 0.01)).fill_null(False), None), advice)


def reader(schema: pa.DataFrameSchema, *columns: Column, history: bool = False) -> Reader:
    """The reader of a file of personal records with these columns."""
    return record_reader(
        schema, columns, personal=True, history=history, if_absent=_IF_ABSENT, vocabulary=VOCABULARY
    )


ID = Column("member_id", casts.text)
MEMBERS = (
    ID,
    Column("sex", casts.sex, required=False),
    *(Column(f"{name}_date", casts.full_date) for name in ("birth", "affiliation")),
    Column("salary_date", casts.full_date, as_of=True, goes_with="salary"),
    Column("salary", casts.count),
    Column("exit_date", casts.full_date, required=False),
    Column("exit_type", words(tables.EXIT_TYPES), required=False, goes_with="exit_date"),
    Column("hire_date", casts.full_date, required=False),
    Column("category", casts.text, required=False),
    Column("part_time", _share_worked, required=False),
)
CONTRIBUTIONS = (
    ID,
    Column("date", casts.day, as_of=True),
    Column("employer", casts.count, usual_below=50_000),
    Column("member", casts.count, usual_below=20_000, zero_if_empty=True),
    *(Column(f"{payer}_risk", casts.count, required=False) for payer in ("employer", "member")),
)
OPENING_BALANCES = (
    ID,
    Column("date", casts.full_date, as_of=True),
    Column("account", words(tables.ACCOUNTS)),
    Column("rate", casts.fraction, required=False),
    Column("amount", casts.count, usual_below=500_000),
)
