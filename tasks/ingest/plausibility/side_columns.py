"""What the columns that we do not read say of those that we do: currency, period and status."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, Note, Quoted, note
from tasks.ingest import file_settings
from tasks.ingest.cells import header_list
from tasks.ingest.layout.breakdowns import listed
from tasks.ingest.layout.columns import Column, Draft
from tasks.ingest.parsing import casts, dates, words
from tasks.ingest.parsing.vocabulary import is_among, mentions, plain, squeezed
from tasks.ingest.plausibility.amounts import looks_short

# A column with more labels than this holds names or figures.
_MOST_LABELS = 200
# Amounts of a shorter period are at least this many times lower than yearly ones.
_LOWER = 2.5
_CURRENCIES = {name: code for code, names in words.CURRENCIES.items() for name in names.split(", ")}


class _Side:
    """A column that is not read, with its header and its different labels."""

    def __init__(self, cells: pl.Series) -> None:
        self.cells, self.name = cells, cells.name
        distinct = cells.drop_nulls().unique(maintain_order=True)
        self.labels: list[str] = distinct.head(5 * _MOST_LABELS).to_list()

    def where(self, test: Callable[[str], bool]) -> pl.Series:
        """For each row, whether its label passes a test."""
        if passing := list(filter(test, self.labels)):
            return self.cells.is_in(passing).fill_null(False)
        return pl.repeat(False, len(self.cells), eager=True)


def checked(
    draft: Draft, columns: Sequence[Column], headings: pl.Series | None, *, of_persons: bool
) -> Draft:
    """The draft with the faults and notes that its unread columns and its `headings` give rise to.

    `columns` are those that were read. The scenario's `periods` are applied here.
    """
    unread = [draft.cells.frame[header] for header in draft.unread]
    sides = [
        _Side(each) for each in unread if each.head(5 * _MOST_LABELS).n_unique() <= _MOST_LABELS
    ]
    sides += [] if headings is None else [_Side(headings.alias(""))]
    amounts = [column for column in columns if column.kind is casts.count]
    if amounts:
        draft = _in_one_currency(draft, amounts, sides)
    if yearly := [column for column in amounts if column.yearly]:
        draft = _made_yearly(draft, yearly, sides)
        draft = draft.noting(*_shorter_periods(draft, yearly, sides))
    return draft.noting(*_gone(draft, sides)) if of_persons else draft


def _currency(label: str) -> str | None:
    return _CURRENCIES.get(label.casefold().strip(". ()[]"))


def _in_one_currency(draft: Draft, amounts: Sequence[Column], sides: Sequence[_Side]) -> Draft:
    """The draft with a fault on the rows that a column gives in another currency than the first."""
    named: dict[str, str] = {}
    for side in sides:
        is_headed = any(stem in squeezed(side.name) for stem in words.CURRENCY_STEMS)
        labels = side.labels
        # Elsewhere FR is a language, and 978 any number.
        is_plain = all(_currency(e) and not e.isdecimal() and plain(e) != "fr" for e in labels)
        if not is_headed and not is_plain:
            continue
        codes = {
            label: _currency(label) or label.upper()
            for label in labels
            if _currency(label) or (len(label) == 3 and label.isalpha())
        }
        if len(found := list(dict.fromkeys(codes.values()))) > 1:
            others = side.cells.is_in([label for label in codes if codes[label] != found[0]])
            draft = draft.with_fault(
                draft.frame.filter(others),
                None,
                f"{side.name!r} holds {listed(sorted(found))}; give all amounts in one currency, "
                f"or read one of them with {file_settings.key('select')}",
            )
        named |= dict.fromkeys(found[:1], side.name)
    return draft.noting(*_currencies_of_columns(draft, amounts, named))


def _currencies_of_columns(
    draft: Draft, amounts: Sequence[Column], named: Mapping[str, str]
) -> Iterator[Note]:
    """Yield a note on the currencies in the amounts' headers and first cells, and those `named`.

    A column with a `scale` may have been converted, so its currency is unknown.
    """
    unscaled = [c for c in amounts if c.name not in (file_settings.current().scale or {})]
    found = dict(named) if len(unscaled) == len(amounts) else {}
    for header in (draft.headers[column.name] for column in unscaled):
        text = f"{header} {draft.cells.frame[header].first(ignore_nulls=True)!s}"
        signs = [*filter("€$£".__contains__, text), *filter(str.isalpha, plain(text).split())]
        found |= {code: header for code in map(_currency, signs) if code}
    if len(found) == 1:
        yield note(
            Kind.ASSUMPTION, "file_currency", None, "currency: {currency}.", currency=min(found)
        )
    elif found:
        yield note(
            Kind.DATA,
            "columns_in_two_currencies",
            None,
            "{headers} are in {currencies}, and nothing is converted. Convert one with {key}.",
            headers=header_list(dict.fromkeys(found.values())),
            currencies=", ".join(found),
            key=file_settings.key("scale"),
        )


def _period_sides(sides: Sequence[_Side]) -> Iterator[tuple[_Side, list[str]]]:
    """Yield each column that names periods shorter than a year, with those labels."""
    for side in sides:
        codes = words.PERIOD_CODES if mentions(side.name, words.PERIOD_HEADERS) else ""
        labels = [
            label
            for label in side.labels
            if mentions(label, words.SHORTER_PERIODS) or is_among(label, codes)
        ]
        if labels:
            yield side, labels


def _made_yearly(draft: Draft, yearly: Sequence[Column], sides: Sequence[_Side]) -> Draft:
    """The draft with its yearly amounts multiplied by the scenario's factor for their period."""
    factors = {plain(label): n for label, n in (file_settings.current().periods or {}).items()}
    if not factors:
        return draft
    having = [side for side in sides if factors.keys() & set(map(plain, side.labels))]
    # A code such as M is also a sex.
    headed = [side for side in having if mentions(side.name, words.PERIOD_HEADERS)]
    if len(having := headed or having) != 1:
        raise InputError(
            f"{draft.cells.file}: {file_settings.key('periods')}: {len(having)} unread columns "
            "have these labels; give labels that only the column of periods has"
        )
    factor = casts.labels(lambda label: factors.get(plain(label)), pl.Float64, "")(
        having[0].cells
    ).values
    names = [column.name for column in yearly]
    return draft.with_frame(draft.frame.with_columns(pl.col(names) * factor.fill_null(1)))


def _shorter_periods(
    draft: Draft, yearly: Sequence[Column], sides: Sequence[_Side]
) -> Iterator[Note]:
    """Yield a note on low amounts whose row names a shorter period than a year.

    Beside an ordinary yearly amount, such a label only says how often it is paid.
    """
    settings = file_settings.current()
    stated = set(map(plain, settings.periods or {}))
    for side, labels in _period_sides(sides):
        for column in yearly:
            values = draft.frame[column.name]
            rest = _median(values.filter(~side.cells.is_in(labels).fill_null(False)))
            low = [
                label
                for label in labels
                if plain(label) not in stated
                and (median := _median(values.filter(side.cells == label)))
                and (looks_short(column, median) or median * _LOWER < rest)
            ]
            if low:
                yield note(
                    Kind.DATA,
                    "amounts_of_shorter_period",
                    None,
                    "row {rows}: {column} is read as a yearly amount, though the file says "
                    "{labels}. Under {key}, give each label its payments in a year, or 1.",
                    rows=draft.cells.rows_at(side.cells.is_in(low).fill_null(False)),
                    column=column.name,
                    labels=header_list(low),
                    key=file_settings.key("periods"),
                )


def _median(values: pl.Series) -> float:
    return pl.select(pl.lit(values).median()).item() or 0


def _gone(draft: Draft, sides: Sequence[_Side]) -> Iterator[Note]:
    """Yield a note on rows that a column calls dead or, if they have salaries, not active."""
    frame = draft.frame
    are_active = (
        any(name.endswith("salary") for name in draft.headers) and "status" not in draft.headers
    )
    # Rows by year rightly have those who left since.
    exits = words.EXIT_HEADERS if are_active and "year" not in draft.headers else ""
    for side in sides:
        is_gone = _is_gone(side, f"{words.DEATH_HEADERS}, {exits}", are_active=are_active)
        if "exit_date" in frame.columns:
            is_gone &= frame["exit_date"].is_null()
        if is_gone.any():
            yield note(
                Kind.DATA,
                "status_says_gone",
                None,
                "row {rows}: the file says {says}, but these members are valued like the others. "
                "Give their exit, remove them, or choose rows with {key}.",
                rows=draft.cells.rows_at(is_gone),
                says=Quoted(
                    header_list(
                        f"{side.name}: {label}".removeprefix(": ")
                        for label in _Side(side.cells.filter(is_gone)).labels[:3]
                    )
                ),
                key=file_settings.key("select"),
            )


def _is_gone(side: _Side, flags: str, *, are_active: bool) -> pl.Series:
    """For each row, whether this column says that the member is dead, or else no longer active.

    Under one of the headers `flags`, any entry but a no says so.
    """
    if is_among(side.name, flags):
        entries = _Side(dates.without_open_ends(side.cells))
        return entries.where(lambda e: bool(plain(e)) and not is_among(e, f"{words.NO}, NA, NULL"))
    if are_active and is_among(side.name, words.ACTIVE_HEADERS):
        return side.where(lambda label: is_among(label, words.NO))
    said = [words.DEAD, words.LEFT] if are_active else [words.DEAD]
    if mentions(side.name, words.STATUS_HEADERS):
        said += [words.DEATH, words.LEAVING] if are_active else [words.DEATH]
    elif side.name:
        # Elsewhere such a word may be part of a name or of a plan's title.
        return side.where(lambda e: mentions(e, words.DEAD) or is_among(e, ", ".join(said)))
    return side.where(lambda e: mentions(e, ", ".join(said)) and not mentions(e, words.NEGATIONS))
