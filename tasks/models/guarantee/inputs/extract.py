"""An insurer's extract, read as the member file and as the opening balances.

It has a row for each member, contract and tariff, or a row for each member with a column for each
balance. It is known by having columns of both reserves and guarantees.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from schemas.inputs import guarantee as tables
from schemas.notes import Kind, Note, Quoted, note
from tasks.ingest.cells import header_list, row_list
from tasks.ingest.layout.columns import INDEX, Column, Draft, with_vocabulary
from tasks.ingest.layout.sheets import NoSuchTableError
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader
from tasks.models.guarantee.inputs import columns
from tasks.models.guarantee.inputs.vocabulary import VOCABULARY

_c = pl.col
_PAYERS = ("employer", "member")
_STATUSES = ("active", *tables.EXIT_TYPES)
_UNKNOWN = "unknown"
# No Belgian tariff has been above 4.75%, so a larger bare figure is in per cent.
_HIGHEST_TARIFF = 0.0475


def _forms(amount: str) -> tuple[str, ...]:
    """The names of an amount's columns: in all, and for each payer."""
    return amount, *(f"{payer}_{amount}" for payer in _PAYERS)


def _status(label: str) -> str:
    """A member's status. Some files use that header for the kind of employment."""
    word = casts.plain(label)
    return word if word in _STATUSES else _UNKNOWN


_AMOUNTS = [name for each in ("reserves", "profit_sharing", "guarantee") for name in _forms(each)]
_COMMON = with_vocabulary(
    [
        Column("status", casts.labels(_status, pl.String, ""), required=False),
        *(Column(name, casts.count, required=False, usual_below=500_000) for name in _AMOUNTS),
    ],
    VOCABULARY,
)
_TARIFF = columns.fraction_or_percent(_HIGHEST_TARIFF, "write the tariff as 1.75 or 1.75%")
_OF_CONTRACTS = (
    Column("payer", columns.words(_PAYERS), required=False),
    Column("branch", columns.words(tables.BRANCHES), required=False),
    Column("tariff", _TARIFF, required=False),
    Column("paid_up", casts.count, required=False),
)
_DATE = Column("date", casts.full_date, as_of=True)
_MEMBERS = columns.reader(
    tables.MEMBERS, *columns.MEMBERS, replace(_DATE, required=False), *_COMMON
)
_BALANCES = columns.reader(tables.OPENING_BALANCES, columns.ID, _DATE, *_COMMON, *_OF_CONTRACTS)


def members_reader(plain: Reader) -> Reader:
    """A reader of members that reads an extract too, and any other file as `plain` does."""

    def read(data: bytes, file: str) -> Draft:
        draft = plain.read(data, file)
        return _members(_MEMBERS.read(data, file)) if _is_extract(draft.unread) else draft

    return replace(plain, read=read, columns=_listed(plain, _MEMBERS, ("status", "date")))


def balances_reader(plain: Reader) -> Reader:
    """A reader of opening balances that reads an extract if `plain` finds no table."""

    def read(data: bytes, file: str) -> Draft:
        try:
            return plain.read(data, file)
        except NoSuchTableError as error:
            try:
                draft = _BALANCES.read(data, file)
            except NoSuchTableError:
                raise error from None
            if not _is_extract(draft.cells.headers):
                raise
            return _balances(draft)

    own = [column.name for column in (*_COMMON, *_OF_CONTRACTS)]
    return replace(plain, read=read, columns=_listed(plain, _BALANCES, own))


def _listed(plain: Reader, extract: Reader, names: Sequence[str]) -> list[Column]:
    """The columns of a plain file, then those of an extract that have these names."""
    return [*plain.columns, *(column for column in extract.columns if column.name in names)]


def _is_extract(headers: Sequence[str]) -> bool:
    """Whether a file has a column of reserves and one of guarantees."""
    found = {column.name for column in _COMMON if any(map(column.is_headed, headers))}
    return all(found.intersection(_forms(amount)) for amount in ("reserves", "guarantee"))


def _total(draft: Draft, amount: str) -> pl.Expr:
    """A row's amount: the sum of the payers' columns, unless only a total is complete."""
    whole, *parts = _forms(amount)
    stated = [name for name in parts if name in draft.headers]
    if whole in draft.headers and len(stated) < len(parts):
        stated = [whole]
    return pl.sum_horizontal(pl.lit(0.0), *stated)


def _still_in_the_plan(draft: Draft) -> Draft:
    """The draft without the members whom the extract shows as paid out, with nothing left."""
    if "status" not in draft.headers:
        return draft.with_frame(draft.frame.with_columns(status=pl.lit(None, pl.String)))
    has_left = _c("status").is_in(["retirement", "transfer", "death"])
    is_gone = (has_left & (_total(draft, "reserves") == 0)).fill_null(False).all().over("member_id")
    if (gone := draft.frame.filter(is_gone)).is_empty():
        return draft
    left_out = note(
        Kind.ASSUMPTION,
        "paid_out_members_left_out",
        None,
        "row {rows}: members who are paid out and have no reserves are left out ({count:,}).",
        count=gone["member_id"].n_unique(),
        rows=_rows(gone),
    )
    return draft.with_frame(draft.frame.filter(~is_gone)).noting(left_out)


def _rows(frame: pl.DataFrame) -> str:
    """The file's rows from which some of a draft's rows came, as text."""
    return row_list(frame["row"])


def _members(draft: Draft) -> Draft:
    """One row for each member of an extract, with the exit that its status implies.

    A detail may stand on any of a member's rows. Rows that contradict each other are all kept, so
    that the check names them.
    """
    draft = _still_in_the_plan(draft)
    own = [name for name in tables.MEMBERS.columns if name not in ("row", "member_id")]
    frame = draft.frame.with_columns(
        _c(name).fill_null(_c(name).drop_nulls().first().over("member_id"))
        for name in (*own, "status")
    ).unique(["member_id", *own, "status"], keep="first", maintain_order=True)
    status, day = _c("status"), _c("date" if "date" in draft.headers else "salary_date")
    has_left = status.is_in(tables.EXIT_TYPES)
    undated = frame.filter(has_left, _c("exit_date").is_null())
    # Whoever has left and still has reserves is dormant, unless the status says otherwise.
    implied = (
        pl.when(has_left).then(status).when(status.ne_missing("active")).then(pl.lit("dormant"))
    )
    frame = frame.with_columns(exit_date=pl.coalesce("exit_date", pl.when(has_left).then(day)))
    frame = frame.with_columns(
        exit_type=pl.coalesce("exit_type", pl.when(_c("exit_date").is_not_null()).then(implied)),
        salary_date=pl.when(_c("salary").is_not_null()).then("salary_date"),
    )
    # Its amounts are read, and their faults told, as the opening balances.
    faults = [fault for fault in draft.faults if fault.column not in _AMOUNTS]
    has_status = "status" in draft.headers
    notes = [
        each for each in draft.cells.notes if not (has_status and each.code == "no_exit_column")
    ]
    cells = replace(draft.cells, notes=notes)
    draft = replace(draft, cells=cells, frame=frame, faults=faults, tied=["salary"])
    clashing = frame.filter(_c("member_id").is_duplicated())
    draft = draft.with_fault(
        clashing,
        "member_id",
        "this member's rows differ in a date, the pay or the status; make them agree",
    )
    return draft.noting(*_status_notes(draft, undated))


def _status_notes(draft: Draft, undated: pl.DataFrame) -> Iterator[Note]:
    """Yield notes on leavers with no date, and on statuses that are not known."""
    if len(undated):
        yield note(
            Kind.ASSUMPTION,
            "exit_dated_at_extract",
            None,
            "row {rows}: the status says that the member has left, but not when. The extract's "
            "date is taken.",
            rows=_rows(undated),
        )
    if len(rows := draft.frame.filter(_c("status") == _UNKNOWN, _c("exit_date").is_null())):
        labels = draft.cells.frame[draft.headers["status"]][rows[INDEX]].unique(maintain_order=True)
        yield note(
            Kind.DATA,
            "status_unknown",
            None,
            "row {rows}: the status {labels} is not known, and these members are taken as active. "
            "Give its meaning under files.members.codes.status.",
            rows=_rows(rows),
            labels=Quoted(header_list(labels.head(5))),
        )


def _balances(draft: Draft) -> Draft:
    """An extract's balances, with a row for each member, account and tariff.

    Profit sharing counts among the reserves. An extract of 31 December is at the close of that
    day, so its balances are those of 1 January before that day's premium.
    """
    draft = _still_in_the_plan(draft)
    draft = _with_contract_faults(draft).noting(*_guarantee_notes(draft))
    lacking = {"payer": pl.String, "tariff": pl.Float64}
    frame = draft.frame.with_columns(
        pl.lit(None, dtype).alias(name)
        for name, dtype in lacking.items()
        if name not in draft.headers
    )
    is_year_end = (_c("date").dt.month() == 12) & (_c("date").dt.day() == 31)
    frame = frame.with_columns(
        date=pl.when(is_year_end).then(_c("date") + pl.duration(days=1)).otherwise("date"),
        own_guarantee=_own_guarantee(draft),
    )
    reserves = _total(draft, "reserves") + _total(draft, "profit_sharing")
    tied = [name for name in _AMOUNTS if name in draft.headers]

    def rows(account: str, amount: pl.Expr, rate: pl.Expr, *kept: pl.Expr) -> pl.DataFrame:
        """The rows of one account, summed by member and rate."""
        groups = frame.group_by("member_id", "date", rate=rate, maintain_order=True)
        return groups.agg(_c(INDEX, "row").first(), *kept, amount=amount.sum()).with_columns(
            account=pl.lit(account), is_extract=True
        )

    no_rate = _c("tariff") * None
    paid_up = pl.when(_c("paid_up").is_not_null().all()).then(_c("paid_up").sum())
    # The file's own columns are summed too, for the note that gives their totals.
    accounts = [
        rows("reserves", reserves, _c("tariff"), paid_up, _c("branch").max(), _c(tied).sum()),
        rows("employer", _total(draft, "guarantee") - _c("own_guarantee"), no_rate),
        rows("member", _c("own_guarantee"), no_rate),
    ]
    table = pl.concat(accounts, how="diagonal").sort(INDEX, maintain_order=True)
    return replace(draft, frame=table, tied=tied)


def _own_guarantee(draft: Draft) -> pl.Expr:
    """A row's guarantee on the member's own contributions."""
    if "member_guarantee" in draft.headers:
        return _c("member_guarantee").fill_null(0)
    if "employer_guarantee" in draft.headers:
        return _total(draft, "guarantee") - _c("employer_guarantee").fill_null(0)
    return _total(draft, "guarantee") * (_c("payer") == "member").fill_null(False)


def _with_contract_faults(draft: Draft) -> Draft:
    """The draft with faults on amounts that are negative, missing or given twice."""
    frame, amounts = draft.frame, [name for name in _AMOUNTS if name in draft.headers]
    for name in amounts:
        draft = draft.with_fault(frame.filter(_c(name) < 0), name, "write an amount, zero or more")
    for amount in ("reserves", "guarantee"):
        stated = [name for name in _forms(amount) if name in amounts]
        is_empty = pl.all_horizontal(_c(stated).is_null()).all().over("member_id")
        draft = draft.with_fault(frame.filter(is_empty), stated[0], "fill it in, if need be with 0")
    if "payer" in draft.headers:
        unnamed = frame.filter(_c("payer").is_null(), _total(draft, "guarantee") > 0)
        draft = draft.with_fault(unnamed, "payer", "write employer or member")
    # Two contracts may be alike in all that is read, but differ in a number that is not.
    cells = draft.cells.frame.select(draft.cells.headers)
    is_twice = (
        cells.is_duplicated()[frame[INDEX]]
        & frame.select(_total(draft, "reserves") > 0).to_series()
    )
    return draft.with_fault(frame.filter(is_twice), None, "another row is the same; remove one")


def _guarantee_notes(draft: Draft) -> Iterator[Note]:
    """Yield notes on a guarantee that is not split by payer, or is repeated on several rows."""
    if not draft.headers.keys() & {"payer", *_forms("guarantee")[1:]}:
        yield note(
            Kind.DATA,
            "guarantee_not_split_by_payer",
            None,
            "no column tells the employer's guarantee from the member's, so all is taken as the "
            "employer's, which needs no funding before it is paid. If that is right, set "
            "files.opening_balances.constants.payer to employer.",
        )
    guarantee = _total(draft, "guarantee")
    whose = [name for name in ("member_id", "payer") if name in draft.headers]
    repeated = pl.struct(*whose, amount=guarantee).is_duplicated()
    if len(rows := draft.frame.filter(repeated, guarantee > 0)):
        yield note(
            Kind.DATA,
            "guarantee_repeated",
            None,
            "row {rows}: a member has the same guarantee on several rows, and they are added up. "
            "If each row repeats the total, keep it on one.",
            rows=_rows(rows),
        )
