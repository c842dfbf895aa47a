"""A run's parameters as people write them, and what sets one run apart from another."""

from collections.abc import Iterator
from typing import NamedTuple, get_args

from pydantic import BaseModel

from schemas.language import current, number, symbols, tr
from schemas.scenarios import fields
from tasks.analysis import differences as comparison
from tasks.report.runs import Run, known_model
from warehouse.stored_run import InputFile

# The checks that only a rate, a share or a ratio goes through.
_PERCENT = [get_args(kind)[1].func for kind in (fields.Rate, fields.Share, fields.Ratio)]


class DifferenceRow(NamedTuple):
    """A row of the table "What differs": a key, a run's value and the reference's, as text."""

    key: str
    value: str
    reference: str


def stated(run: Run) -> dict[str, str]:
    """A run's parameters as text, without the scenario's prose and with each file by its name."""
    files = {each.origin: each.name for each in run.inputs.values()}
    texts = {key: _value(value, run.model, key) for key, value in run.parameters.items()}
    return {key: files.get(text, text) for key, text in texts.items() if not _is_prose(key)}


def differences(reference: Run, run: Run) -> list[DifferenceRow]:
    """The rows that tell a reader how a run differs from the reference."""
    ours, theirs = stated(run), stated(reference)
    both_solved = all("solve.for" in each.parameters for each in (run, reference))
    rows, software = [], []
    for kind, key, a, b in comparison.differences(reference.definition, run.definition):
        if kind == "input":
            rows.append(DifferenceRow(tr("{key} (file)", key=key), _file(b), _file(a)))
        elif kind == "software":
            if key in ("pensionflow", "source"):
                software.append(DifferenceRow(tr("software ({key})", key=key), b, a))
        # The finding tells of one run's search, and the key that it set differs in any case.
        elif not _is_prose(key) and (both_solved or not key.startswith("solve.")):
            rows.append(
                DifferenceRow(key, ours.get(key, tr("not set")), theirs.get(key, tr("not set")))
            )
    return [*rows, *software[:1]]


def _is_prose(key: str) -> bool:
    """Whether a key only names or describes the scenario, which a report shows elsewhere."""
    return key.split(".")[0] in ("name", "model", "description", "assumed")


def is_percentage(model: str, key: str) -> bool:
    """Whether a model's schema makes a dotted key a rate, a share or a ratio."""
    known = known_model(model)
    kinds: list[object] = [known.schema] if known else []
    for name in key.split("."):
        sections = [
            kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)
        ]
        found = [
            info
            for section in sections
            for field, info in section.model_fields.items()
            if name == (info.alias or field)
        ]
        # Under a mapping, the name is a key of the user's, and the kinds stay.
        if sections:
            kinds = [k for info in found for k in (*info.metadata, *_within(info.annotation))]
    return any(getattr(kind, "func", None) in _PERCENT for kind in kinds)


def _within(annotation: object) -> Iterator[object]:
    """A type annotation and all the types inside it."""
    yield annotation
    for argument in get_args(annotation):
        yield from _within(argument)


def _value(value: object, model: str, key: str) -> str:
    """A parameter's value as people write it, with rates in percent."""
    match value:
        case bool():
            return tr("yes") if value else tr("no")
        case float() if is_percentage(model, key):
            return number(value * 100, ".6g") + symbols(current())[2]
        case float():
            return number(value, ",.15g")
        case list():
            return " / ".join(_value(item, model, key) for item in value) or "–"
        case dict():
            entries = [
                f"{name}: {_value(item, model, key if name.isdigit() else f'{key}.{name}')}"
                for name, item in value.items()
            ]
            return "; ".join(entries) or "–"
    return str(value)


def _file(file: InputFile | None) -> str:
    """An input file's name and short hash, or that there is none."""
    return file.described if file else tr("not set")
