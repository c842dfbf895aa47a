"""A form as the UI shows it: the usual few keys first, and the others behind a tab.

Prefect's UI cannot fold a section, but it draws the choices of an `anyOf` as tabs, and shows only
the chosen one.
"""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any

from flows.service.forms import Form, group
from schemas.errors import InputError

MORE = "more"
_FIRST, _LAST = ("scenario", "name", "extends"), ("set", "vary")


def folded(whole: Form, usual: Sequence[str]) -> Form:
    """A form of `forms` with these dotted keys in view, and offered first in its lists of keys."""
    form = deepcopy(whole["properties"]["form"])
    rest = form["properties"]
    first = {key: rest.pop(key) for key in _FIRST if key in rest}
    last = {key: rest.pop(key) for key in _LAST}
    for rows in last.values():
        row = rows["items"]["properties"]
        row["key"] = _tabs(
            row["key"],
            {"type": "string", "title": "Usual keys", "enum": list(usual)},
            {"type": "string", "title": "All keys", "enum": row["key"]["enum"]},
        )
    if rest:
        first |= {key: _taken(rest, key) for key in usual}
        first[MORE] = _tabs(
            {"title": "Other keys", "description": "They count only while they are shown."},
            {"type": "null", "title": "None"},
            group(rest) | {"title": "Show them"},
        )
    return whole | {"properties": {"form": form | group(first | last, form["required"])}}


def unfolded(answers: Mapping[str, Any]) -> dict[str, Any]:
    """The answers to a folded form, nested as those to the whole form are."""
    more = answers.get(MORE) or {}
    nested = deepcopy(dict(more)) if isinstance(more, Mapping) else {MORE: more}
    for dotted, answer in answers.items():
        if dotted == MORE:
            continue
        *sections, key = dotted.split(".")
        place = nested
        for section in sections:
            if not isinstance(place := place.setdefault(section, {}), dict):
                raise InputError(f"the form: {section}: write a mapping of keys and values")
        if key in place:
            raise InputError(f"the form: {dotted} is stated twice; keep one")
        place[key] = deepcopy(answer)
    return nested


def _taken(entries: dict[str, Form], dotted: str) -> Form:
    """The entry of a dotted key, which is removed from `entries`, as is a section left empty."""
    key, _, inner = dotted.partition(".")
    if not inner:
        return entries.pop(key)
    section = entries[key]
    entry = _taken(section["properties"], inner)
    if not section["properties"]:
        del entries[key]
    return entry | {"title": f"{section['title']}: {entry['title'].lower()}"}


def _tabs(entry: Form, *choices: Form) -> Form:
    kept = {key: entry[key] for key in ("title", "description", "position") if key in entry}
    return kept | {"anyOf": list(choices)}
