"""The languages of reports and workbooks: their gettext catalogues, numbers and dates.

A text is a whole English sentence or label, with `str.format` placeholders. Outside `speaking`
everything is English, so commands, errors and what the warehouse stores never change.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from enum import StrEnum
from functools import cache
from gettext import c2py
from pathlib import Path
from string import Formatter
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

from schemas.notes import Note, Withheld

if TYPE_CHECKING:
    from babel.messages import Catalog

CATALOGUES = Path(__file__).parent / "locale"
# A note's context in a catalogue is this and its code.
NOTE = "note:"
# The context of the shipped scenarios' descriptions.
SHIPPED = "shipped"


class Language(StrEnum):
    """The languages in which a report can be written."""

    EN = "en"
    FR = "fr"
    DE = "de"
    NL = "nl"

    @property
    def locale(self) -> str:
        """The locale of its numbers: 1,234.50, then 1 234,50, 1'234.50 and 1.234,50."""
        return {"en": "en_GB", "fr": "fr", "de": "de_CH", "nl": "nl_BE"}[self.value]


_current = ContextVar("language", default=Language.EN)


def current() -> Language:
    """The language that is being written."""
    return _current.get()


@contextmanager
def speaking(language: Language | str) -> Iterator[None]:
    """Write in this language within the block."""
    token = _current.set(Language(language))
    try:
        yield
    finally:
        _current.reset(token)


def tr(template: str, /, **arguments: object) -> str:
    """A literal template in the current language, with its arguments filled in.

    Numbers and dates follow the locale. If an argument is `Markup`, so is the result, and all
    else in it is escaped.
    """
    return filled(translated(template), **arguments)


def tr_plural(one: str, many: str, count: int, /, **arguments: object) -> str:
    """Like `tr`, in the form that suits `count`, which is also an argument."""
    template = one if count == 1 else many
    if forms := _entries(current()).get((None, one)):
        template = forms[c2py(catalogue(current()).plural_expr)(count)]
    return filled(template, count=count, **arguments)


def mark(text: str) -> str:
    """A literal text, unchanged. It enters the catalogues, for `translated` to look up later."""
    return text


def translated(text: str, context: str | None = None) -> str:
    """A text in the current language, or as it is if the catalogue lacks it.

    `context` is a model's name: a deficit is a "découvert" in a Swiss fund, but not elsewhere.
    """
    entries = _entries(current())
    return (entries.get((context, text)) or entries.get((None, text)) or [text])[0]


def exactly(text: str, context: str) -> str:
    """A text in the current language if it is ours in that context. A user's stays as it is."""
    return (_entries(current()).get((context, text)) or [text])[0]


def note_text(note: Note) -> str:
    """A note's sentence in the current language, made again from its code and arguments.

    It stays in English if it has no code, or was stored with other arguments than today's.
    """
    forms = _entries(current()).get((f"{NOTE}{note.code}", ""))
    if not forms:
        return note.text
    arguments = {name: _restored(value) for name, value in note.arguments.items()}
    if repr(Withheld()) in note.text:
        # A member's cell is stored neither in the sentence nor among its arguments.
        arguments = dict.fromkeys(placeholders(forms[0]), Withheld()) | arguments
    if placeholders(forms[0]) | {"input"} != {*arguments, "input"}:
        return note.text
    try:
        text = filled(forms[0], **arguments)
    except (TypeError, ValueError):
        return note.text
    name = note.arguments.get("input")
    prefixed = name is not None and "input" not in placeholders(forms[0])
    return tr("{name}: {text}", name=name, text=text) if prefixed else text


def placeholders(template: str) -> set[str]:
    """The names of a template's arguments."""
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def filled(template: str, /, **arguments: object) -> str:
    """A template that is already translated, with its arguments filled in as `tr` does."""
    as_html = any(isinstance(value, Markup) for value in arguments.values())
    formatter, pieces = Formatter(), []
    for literal, name, spec, conversion in formatter.parse(template):
        pieces.append(literal)
        if name is not None:
            pieces.append(_field(formatter.convert_field(arguments[name], conversion), spec or ""))
    return Markup().join(map(escape, pieces)) if as_html else "".join(pieces)


def number(value: float, spec: str = ",") -> str:
    """A number in the current locale, by one of Python's format specifications, such as ',.2%'."""
    group, decimal, percent = symbols(current())
    signs: dict[str, str | int | None] = {",": group, ".": decimal, "%": percent, "-": "−"}
    return format(value, spec).translate(str.maketrans(signs))


def long_date(day: date, skeleton: str = "yMMMMd") -> str:
    """A date in words, such as '31 December 2025'. The skeleton 'yMMMM' gives a month."""
    from babel import dates

    if skeleton == "yMMMMd":
        return dates.format_date(day, "long", current().locale)
    return dates.format_skeleton(skeleton, day, locale=current().locale)


def listed(items: Sequence[str]) -> str:
    """Items joined by commas and a last 'and'. It is `Markup` if any item is."""
    from babel.lists import format_list

    if any(isinstance(item, Markup) for item in items):
        return Markup(format_list([escape(item) for item in items], locale=current().locale))
    return format_list(items, locale=current().locale)


@cache
def symbols(language: Language) -> tuple[str, str, str]:
    """A language's thousands separator, decimal sign, and percent sign with any space before it."""
    from babel import numbers

    return (
        numbers.get_group_symbol(language.locale),
        numbers.get_decimal_symbol(language.locale),
        numbers.format_percent(0, locale=language.locale).removeprefix("0"),
    )


@cache
def catalogue(language: Language) -> "Catalog":
    """A language's catalogue. The .po file is read as it is, so nothing has to be compiled."""
    from babel.messages.pofile import read_po

    with (CATALOGUES / f"{language}.po").open("rb") as file:
        return read_po(file, locale=language.locale)


@cache
def _entries(language: Language) -> dict[tuple[str | None, str], Sequence[str]]:
    """The finished translations by context and English text. A note's are by its code alone."""
    found: dict[tuple[str | None, str], Sequence[str]] = {}
    for message in () if language is Language.EN else catalogue(language):
        text = message.id if isinstance(message.id, str) else message.id[0]
        forms = [message.string] if isinstance(message.string, str) else message.string or [""]
        if text and all(forms) and not message.fuzzy:
            found[message.context, "" if (message.context or "").startswith(NOTE) else text] = forms
    return found


def _field(value: object, spec: str) -> str:
    """One argument as text in the current locale."""
    if isinstance(value, date):
        return long_date(value, "yMMMM" if spec == "%Y-%m" else "yMMMMd")
    if isinstance(value, int | float):
        return number(value, spec)
    return value if isinstance(value, Markup) else format(value, spec)


def _restored(value: object) -> object:
    """A note's stored argument, as a date again if it was one."""
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        try:
            return date.fromisoformat(value)
        except ValueError:
            pass
    return value
