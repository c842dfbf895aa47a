"""Notes on how a scenario was written, which its validated values no longer show."""

import math
import re
import statistics
from collections.abc import Iterator, Sequence

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios import spellings
from schemas.scenarios.base import Scenario
from schemas.scenarios.spellings import Typed
from tasks.ingest.scenario.nodes import Node

# Fewer other amounts than this do not show in which unit a scenario is kept.
_FEWEST_PEERS = 2
# The powers of ten by which a balance sheet's smallest item may lie under its usual one.
_SMALLEST_ITEM = 2.5


def written_notes(tree: Node, scenario: Scenario, typed: Typed) -> list[Note]:
    """The notes on a scenario's text. Raises InputError if its amounts name two currencies."""
    amounts = _given(tree, typed.amounts)
    _require_one_currency(amounts, scenario.currency)
    doubtful = {key: node for key, node in amounts.items() if _seems_thousands(key, amounts)}
    doubtful |= {
        key: node
        for key, node in _given(tree, typed.counts).items()
        if spellings.has_two_readings(node.text)
    }
    doubtful |= _doubtful_in_solve(tree)
    return [
        *(_thousands_note(key, node) for key, node in doubtful.items()),
        *_date_notes(_given(tree, typed.days)),
        *_dropped_simulation(tree, scenario),
        *_overridden_by_solve(tree, scenario),
    ]


def _given(tree: Node, values: Sequence[object]) -> dict[str, Node]:
    """The nodes that hold these very values, by their dotted keys."""
    identities = set(map(id, values))
    return {key: node for key, node in tree.leaves() if id(node.value) in identities}


def _doubtful_in_solve(tree: Node) -> dict[str, Node]:
    """The numbers of `solve` whose decimal mark may be meant for thousands, by their keys.

    They may be rates as well as amounts, so a point is doubted only before zeros.
    """
    solve = tree.entries.get("solve")
    return {
        key: node
        for key, node in (solve.leaves("solve") if solve else ())
        if key.startswith(("solve.between", "solve.equals", "solve.step"))
        and spellings.has_two_readings(node.text)
        and ("," in node.text or node.text.endswith("00"))
    }


def _require_one_currency(amounts: dict[str, Node], currency: str | None) -> None:
    """Refuse an amount that is typed with another currency than the scenario's, or the first."""
    for key, node in amounts.items():
        if own := spellings.currency_of(node.text):
            currency = currency or own
            if own != currency:
                raise InputError(
                    f"{node.where}: {key}: found {node.text}, in a scenario in {currency}; "
                    "write all amounts in one currency"
                )


def _size(node: Node) -> float:
    """An amount as it is read, without its sign."""
    value = node.value if isinstance(node.value, int | float) else spellings.read_number(node.text)
    return abs(value or 0)


def _seems_thousands(key: str, amounts: dict[str, Node]) -> bool:
    """Whether an amount's point more likely marks thousands, judged by the other amounts.

    It marks decimals if it is then of their size, unless it ends in zeros that nobody would
    type, or another amount has points between its thousands.
    """
    own = amounts[key]
    if not spellings.has_two_readings(own.text):
        return False
    peers = [node for other, node in amounts.items() if other != key and _size(node)]
    texts = [spellings.digits_of(node.text) for node in peers]
    if len(peers) < _FEWEST_PEERS or any(re.search(r"\.\d{3}[.,]", text) for text in texts):
        return True
    keeps_three_decimals = any(re.search(r"\.\d(?!00)\d\d$", text) for text in texts)
    if spellings.digits_of(own.text).endswith("00") and not keeps_three_decimals:
        return True
    # Amounts with two readings agree with each other either way, so the others count first.
    sure = [node for node in peers if not spellings.has_two_readings(node.text)]
    usual = statistics.median(math.log10(_size(node)) for node in sure or peers)
    return usual - math.log10(_size(own)) > _SMALLEST_ITEM


def _thousands_note(key: str, node: Node) -> Note:
    """The note that a number was read with decimals, and may have been meant in thousands."""
    return note(
        Kind.DATA,
        "amount_read_as_decimal",
        key,
        "`{key}` is written {written}, and is read as {read:g}. If {other} is meant, write it so.",
        key=key,
        written=node.text,
        read=float(spellings.digits_of(node.text).replace(",", ".")),
        other=int(re.sub("[.,]", "", spellings.digits_of(node.text))),
    )


def _date_notes(days: dict[str, Node]) -> Iterator[Note]:
    """Yield a note for each date whose day and month could be swapped."""
    for key, node in days.items():
        read, *others = spellings.date_readings(node.text)
        for other in others:
            yield note(
                Kind.DATA,
                "date_read_day_first",
                key,
                "`{key}` is written {written}, and is read as {read}. If {other} is meant, "
                "write it so.",
                key=key,
                written=node.text,
                read=read,
                other=other,
            )


def _dropped_simulation(tree: Node, scenario: Scenario) -> Iterator[Note]:
    """Yield a note if `simulation` is stated, and `with_simulation` has dropped it."""
    stated = tree.entries.get("simulation")
    if stated and stated.value is not None and getattr(scenario, "simulation", None) is None:
        yield note(
            Kind.UNUSED,
            "simulation_without_market",
            "simulation",
            "`simulation` is not used, since there is no `market`.",
        )


def _overridden_by_solve(tree: Node, scenario: Scenario) -> Iterator[Note]:
    """Yield a note for each key that `solve` sets, though it was stated on top of that `solve`.

    A value from the file that solves, or from below it, is only a placeholder.
    """
    if not (scenario.solve and (sought := tree.find(["solve", "for"]))):
        return
    for key in filter(None, (*scenario.solve.keys, scenario.solve.rest)):
        stated = tree.find(key.split("."))
        if stated and stated.value is not None and stated.top_layer > sought.top_layer:
            yield note(
                Kind.UNUSED,
                "solve_overrides_key",
                key,
                "`{key}` is stated as {written}, but `solve` replaces that value. To keep it, set "
                "`solve` to null.",
                key=key,
                written=stated.written(),
            )
