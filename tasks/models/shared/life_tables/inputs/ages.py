"""The ages of a life table: where it starts and ends, its open last group, and how it counts."""

from collections.abc import Iterator

import polars as pl

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from tasks.engines.life_table import AGES
from tasks.ingest.layout.columns import INDEX, Draft
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import plain
from tasks.models.shared.life_tables.inputs import layouts, words
from tasks.models.shared.life_tables.inputs.columns import BIRTH_ROW, EACH, OPEN_AGE

_PENSION_AGE = 65
# Observed rates have gaps from here on, in years when nobody was that old.
_SPARSE_AGE = 100
# Cutting these shares of pensioners short takes about 0.1% and 0.4% off an annuity.
_FEW, _MANY = 0.01, 0.05
# A table that ends in qx = 1 with no plus sign is taken for an open group by these.
_UNMARKED_SHARE, _UNMARKED_FROM = 0.1, 75
_c = pl.col


def trimmed(frame: pl.DataFrame) -> pl.DataFrame:
    """The sorted rows from each table's first figure to its last, or to a gap among centenarians.

    In a grid, a column starts and ends where its generation does.
    """
    ages = _c("age").filter(_c("qx").is_not_null())
    within = _c("age").is_between(ages.min().over(EACH), ages.max().over(EACH))
    frame = frame.filter(within | _c("age").is_null())
    gaps = (_c("qx").is_null() & (_c("age") > _SPARSE_AGE)).fill_null(False)
    return frame.filter(gaps.cum_sum().over(EACH) == 0)


def require_single(draft: Draft) -> None:
    """Refuse an abridged table, whose ages go in steps of 5 or 10 years."""
    ages = draft.frame["age"].drop_nulls().unique().sort()
    steps = ages.diff().drop_nulls()
    if len(steps) > 3 and steps.median() in (5, 10):
        raise InputError(
            f"{draft.cells.file}: an abridged table, with ages {spans(ages.head(5))} and so on; "
            "give every single age"
        )


def half_years(draft: Draft) -> Iterator[Note]:
    """Yield a note if the table's ages are half a year off the exact ages that pensions need."""
    cells, header = draft.cells, draft.headers["age"]
    if cells.frame[header].str.contains(BIRTH_ROW).any():
        yield note(
            Kind.DATA,
            "ages_completed",
            None,
            "its ages are completed years on 1 January, and are read as exact ages. Its lives are "
            "half a year older than that, so pensions come out about 2% too cheap. Prefer the "
            "publisher's table by exact age.",
        )
    elif words.AGE_REACHED.search(plain(f"{layouts.title(cells)} {header}")):
        yield note(
            Kind.DATA,
            "ages_reached",
            None,
            "its ages are those reached in the year, and are read as exact ages. Its lives are "
            "half a year younger than that, so pensions come out about 2% too dear. Prefer the "
            "publisher's table by exact age.",
        )


def last_rows(draft: Draft, measure: str) -> pl.DataFrame:
    """Each table's last row, with its `label`, and the `force` of mortality that the file gives it.

    In an open group the central rate is the inverse of the life expectancy.
    """
    cells, last = draft.cells, draft.frame.filter(_c("age") == _c("age").max().over(EACH))
    force = last["qx"] if measure == "mx" else pl.Series([None] * len(last), dtype=pl.Float64)
    if measure != "mx" and isinstance(cells, layouts.Printed) and cells.closing:
        force = casts.fraction(cells.frame[cells.closing].gather(last[INDEX])).values
        force = 1 / force if words.meaning(cells.closing).measure == "ex" else force
    return last.with_columns(
        label=cells.frame[draft.headers["age"]].gather(last[INDEX]),
        force=pl.when(force.is_finite() & (force > 0)).then(force),
    )


def with_open_group(draft: Draft, last: pl.DataFrame, measure: str) -> Draft:
    """The draft of death probabilities, carried on through an open last group such as 85+.

    Offices print qx = 1 there, since everybody in the group dies some day. Where the file has the
    group's central rate or life expectancy, that rate holds at all later ages. A group that
    hardly anybody reaches is left as a single age.
    """
    rows = draft.frame.join(last.select(*EACH, end="age"), on=EACH, nulls_equal=True)
    lived = _c("age").is_between(_PENSION_AGE, _c("end"), closed="left")
    shares = rows.group_by(EACH).agg(share=(1 - _c("qx").filter(lived)).product())
    last = last.join(shares, on=EACH, nulls_equal=True, maintain_order="left")
    is_marked = _c("label").str.contains(OPEN_AGE)
    if measure == "mx":
        groups = last.filter(is_marked, _c("share") > _FEW)
    else:
        is_unmarked = (_c("share") > _UNMARKED_SHARE) & (_c("age") >= _UNMARKED_FROM)
        ends = _c("qx") == 1 if measure == "qx" else is_marked & (_c("qx") > 0)
        groups = last.filter(ends, is_marked | is_unmarked, _c("share") > _FEW)
    carried, cut = groups.drop_nulls("force"), groups.filter(_c("force").is_null())
    if measure != "mx":
        draft = draft.noting(*_cut_short(cut.filter(_c("share") > _MANY)))
    if carried.is_empty():
        return draft
    later = carried.with_columns(
        age=pl.int_ranges("age", pl.max_horizontal(_c("age") + 1, len(AGES))),
        qx=1 - (-_c("force")).exp(),
    ).explode("age", empty_as_null=False)
    kept = draft.frame.join(carried, on=INDEX, how="anti")
    frame = pl.concat([kept, later.select(*EACH, "years_are", "age", "qx", INDEX)], how="diagonal")
    holds = note(
        Kind.ASSUMPTION,
        "open_age_carried_on",
        None,
        "the death rate of the open age group {label!r} holds at all later ages.",
        label=carried["label"][0],
    )
    return draft.with_frame(frame.sort(*EACH, "age")).noting(holds)


def _cut_short(groups: pl.DataFrame) -> Iterator[Note]:
    for group in groups.sort("share").tail(1).iter_rows(named=True):
        yield note(
            Kind.DATA,
            "open_age_cut_short",
            None,
            "its last row is the open age group {label!r}, which {share:.0%} of those aged {age} "
            "reach. They all die in that year, so pensions come out too cheap. Give the later "
            "ages, or a column ex or mx with the group's life expectancy or central rate.",
            label=group["label"],
            share=group["share"],
            age=_PENSION_AGE,
        )
