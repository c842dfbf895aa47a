"""Notes: what a run tells its user beside the figures."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from numbers import Integral
from typing import Self

Argument = str | int | float | date


@dataclass(frozen=True)
class Quoted:
    """An argument of a note that gives away one row's cell, which may be a member's."""

    value: Argument


class Withheld:
    """What stands for a quoted cell in a sentence, whatever its format."""

    def __format__(self, specification: str) -> str:
        return repr(self)

    def __repr__(self) -> str:
        return "…"


class Kind(StrEnum):
    """The kinds of note, from the most urgent to the least."""

    LAW = "law"  # A rule may be broken.
    DATA = "data"  # An input looks wrong, or was read in one of two ways.
    UNUSED = "unused"  # A key or a column had no effect.
    ASSUMPTION = "assumption"  # A stand-in was used.
    LIMIT = "limit"  # The model leaves something out.

    @property
    def needs_action(self) -> bool:
        """Whether the user may have something to mend, so that a terminal prints the note."""
        return self in (Kind.LAW, Kind.DATA, Kind.UNUSED)


@dataclass(frozen=True)
class Note:
    """One remark on a run. Code decides by its `kind`, `code` and `arguments`, never its `text`.

    `subject` is the scenario key or the input that it is about. The warnings of the first
    release were plain sentences, so they have no code, and most have no kind.
    """

    kind: Kind | None
    code: str | None
    subject: str | None
    text: str
    arguments: Mapping[str, Argument] = field(default_factory=dict, compare=False)
    # The same note without its `Quoted` arguments, if it has any.
    withheld: Self | None = field(default=None, compare=False, repr=False)

    def in_input(self, name: str) -> Self:
        """This note of a file's reader, once it is known which input the file is."""
        arguments = {**self.arguments, "input": name}
        text, withheld = f"{name}: {self.text}", self.withheld and self.withheld.in_input(name)
        return replace(self, subject=name, text=text, arguments=arguments, withheld=withheld)

    def without_cells(self) -> Self:
        """This note without any cell that it quotes, for wherever it is kept."""
        return self.withheld or self

    @property
    def arguments_json(self) -> str:
        """The arguments as the warehouse stores them, with dates in ISO form."""
        return json.dumps(self.arguments, ensure_ascii=False, default=date.isoformat)


def note(
    kind: Kind, code: str, subject: str | None, template: str, **arguments: Argument | Quoted
) -> Note:
    """Make a note, whose sentence is `template` with the arguments filled in by `str.format`.

    The code and the template are literals, and a code has one template, so that the sentence
    can be made again in another language. Arguments are figures, keys and users' text, never
    our own words. A reader of files passes no subject: `Note.in_input` adds it.
    """
    values = {k: v.value if isinstance(v, Quoted) else v for k, v in arguments.items()}
    # NumPy's integers are no `int`, and JSON refuses them.
    plain = {k: int(v) if isinstance(v, Integral) else v for k, v in values.items()}
    withheld = None
    if cells := {k: Withheld() for k, v in arguments.items() if isinstance(v, Quoted)}:
        others = {k: v for k, v in plain.items() if k not in cells}
        withheld = Note(kind, code, subject, template.format(**others, **cells), others)
    return Note(kind, code, subject, template.format(**plain), plain, withheld)
