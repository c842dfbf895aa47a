"""The output of `explain`: for a reader, and as rows."""

from flows.cli import terminal
from schemas import figures
from schemas.metrics import Unit
from tasks.analysis.explain import Explanation
from tasks.analysis.parts import Part
from tasks.analysis.shapley import MOST_FOR_SHAPLEY
from tasks.models.roll_forward import GROUP_LABELS, MOVEMENT_LABELS, headcount_table

COLUMNS = ["cause", "kind", "a", "b", "effect", "method", "std_error", "within_noise", "category"]
_METHODS = {
    "shapley": "Each effect of a key or an input is its mean over every order (Shapley values).",
    "ordered": f"With over {MOST_FOR_SHAPLEY} causes, they are applied in this order; another "
    "order would give other effects.",
    "accounting": "The causes are applied in this order: demographic, financial, then the others.",
}


def records(found: Explanation) -> list[tuple[object, ...]]:
    """A row of `COLUMNS` for each part."""
    return [
        (
            *(part.cause, part.kind, part.a, part.b, part.effect, found.method, part.std_error),
            *(None if part.std_error is None else part.is_noise, part.category),
        )
        for part in found.parts
    ]


def describe(found: Explanation, a: str, b: str) -> None:
    """Print both figures, each cause with its effect, any head counts, and what differs."""
    in_percent = figures.unit_of(found.unit, found.row.statistic) == Unit.FRACTION
    unit = "" if in_percent else f" ({found.unit})"
    first, second = found.row.year, found.row_b.year
    years = f"in {first}" if first == second else f"from {first} to {second}"
    terminal.say(f"{figures.title(found.row._asdict())} {years}{unit}", "bold")
    terminal.say(f"  a: {_shown(found, found.value_a)}  {a}")
    terminal.say(f"  b: {_shown(found, found.value_b)}  {b}\n")
    if not found.parts:
        terminal.say("The runs have the same parameters, inputs and software.")
        return
    _print_parts(found)
    if found.headcounts:
        terminal.say("")
        groups, lines = headcount_table(found.headcounts)
        terminal.print_table(
            ["head count", *(GROUP_LABELS[group].lower() for group in groups)],
            [[MOVEMENT_LABELS[name], *map(_persons, counts)] for name, counts in lines.items()],
        )
    terminal.say("")
    for cause, before, after in found.changes:
        terminal.say(f"{cause}: from {before} to {after}")
    if sum(part.category is not None for part in found.parts) > 1:
        terminal.inform(_METHODS[found.method])


def _print_parts(found: Explanation) -> None:
    """Print the table of effects, with the kinds across two years and with any errors."""
    total = Part("total", "software", "", "", found.difference, found.std_error)
    parts = [*found.parts, total]
    columns = {"cause": [_name(part) for part in parts]}
    if found.method == "accounting" or any(part.kind in ("time", "experience") for part in parts):
        kinds = [part.category or part.kind for part in found.parts]
        columns = {"kind": [*kinds, ""], **columns}
    columns["effect"] = [_shown(found, part.effect, signed=True) for part in parts]
    if any(part.std_error for part in parts):
        errors = (_shown(found, part.std_error or None, signed=True) for part in parts)
        columns["s.e."] = [error.lstrip("+") for error in errors]
    if any(part.is_noise for part in parts):
        columns[""] = ["within noise" * part.is_noise for part in parts]
    terminal.print_table(list(columns), list(zip(*columns.values(), strict=True)))


def _name(part: Part) -> str:
    """A part's label, with a line for each of several joined causes."""
    return part.label.replace(" + ", "\n+ ")


def _shown(found: Explanation, value: float | None, *, signed: bool = False) -> str:
    """A figure or an effect as text."""
    decimals = figures.decimals_of(found.row.metric)
    return figures.figure(value, found.unit, found.row.statistic, signed=signed, decimals=decimals)


def _persons(count: float | None) -> str:
    """A head count as text. Rows that stand for several people can give fractions."""
    return "" if count is None else f"{count:z,.{2 if round(count, 2) % 1 else 0}f}"
