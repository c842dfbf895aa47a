"""Rules for a key that a scenario inherits, while a later layer states another.

A section lists them in its `inheritance`, by key. The layers are the files that extend one
another, then each `--set`. The other keys are dotted, from the top of the scenario.
"""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class GivesWayTo:
    """The key would override `keys`, so it is dropped if a later layer states one of them."""

    keys: Sequence[str]


@dataclass(frozen=True)
class SetFor:
    """The key's value suits those of `keys`, so it gets a note if a later layer changes one.

    With `along_with`, one of those keys must have changed too.
    """

    keys: Sequence[str]
    along_with: Sequence[str] = ()


@dataclass(frozen=True)
class TotalOrParts:
    """The key is one total or a mapping of its parts, which replaces an inherited total."""


Rule = GivesWayTo | SetFor | TotalOrParts
