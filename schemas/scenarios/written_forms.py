"""Decorators by which a validator declares what may be written for its value.

pydantic describes the value that is kept, such as a float. Editors and the reference need the
forms that a scenario may state, such as `1,75 %`. A validator that declares nothing only tidies
its value, which is then written as it is kept.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Json = dict[str, Any]
Validator = TypeVar("Validator", bound=Callable[..., object])

SINGLE_VALUE: Json = {"type": ["string", "number"]}
_ATTRIBUTE = "written_form"


def written_as(form: Json | Callable[[Json], Json]) -> Callable[[Validator], Validator]:
    """Declare the JSON Schema of what a validator reads, or a function of the kept value's.

    The schema's `$comment` is the name of the type in the reference.
    """

    def declare(validator: Validator) -> Validator:
        setattr(validator, _ATTRIBUTE, form)
        return validator

    return declare


def short_form(validator: Validator) -> Validator:
    """Declare that a validator also reads a single value, such as a path for a whole section."""
    return written_as(lambda kept: {"anyOf": [kept, dict(SINGLE_VALUE)]})(validator)


def written_form(validator: object, kept: Json) -> Json:
    """The JSON Schema of what a validator reads, given that of the value which it keeps."""
    form = getattr(validator, _ATTRIBUTE, kept)
    return dict(form(kept) if callable(form) else form)
