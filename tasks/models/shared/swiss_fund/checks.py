"""Checks of a fund's people against the closing date, the life table and each other."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.run import Input
from tasks.engines.life_table import AGES, covered
from tasks.engines.valuation.people import FOR_LIFE, Actives, Pensioners, PensionKind
from tasks.engines.valuation.runoff import Bases

Mask = NDArray[np.bool_]
_MEMBER_AGES = (15, 75)
_OLDEST = 120
_EARLIEST_OLD_AGE, _LATEST_BRIDGE = 55, 70
_YOUNGEST_ADULT = 16
_MOST_ROWS = 200
# No fund's mean salary or old-age pension is this low in francs a year.
_LOW_SALARY, _LOW_PENSION = 12_000, 4_000


def rows_of(file: Input, which: Mask) -> str:
    """The file's row numbers at which `which` holds, as ranges, and only the first of many."""
    rows = file.table["row"].gather(np.flatnonzero(which)[: _MOST_ROWS + 1])
    return spans(rows[:_MOST_ROWS]) + (", ..." if len(rows) > _MOST_ROWS else "")


def _faults(file: Input, advice: dict[str, Mask]) -> list[str]:
    """The lines of an error for the rows at which each advice applies, or none."""
    lines = [f"  row {rows_of(file, rows)}: {text}" for text, rows in advice.items() if rows.any()]
    return [f"{file.origin}:", *lines] if lines else []


def member_faults(file: Input, actives: Actives, year: int) -> list[str]:
    """The lines of an error for members whose age cannot be an active's."""
    age, (low, high) = year - actives.birth_year, _MEMBER_AGES
    advice = f"not aged {low} to {high} in {year}; check the birth, and the year of the closing"
    return _faults(file, {advice: (age < low) | (age > high)})


def pensioner_faults(file: Input, people: Pensioners, year: int) -> list[str]:
    """The lines of an error for pensioners whose age does not fit their pension."""
    is_child, unborn = people.kind == PensionKind.CHILD, people.age < 0
    return _faults(
        file,
        {
            f"not aged 0 to {_OLDEST} at the end of {year}; check the birth": (
                unborn | (people.age >= _OLDEST + 1)
            ),
            f"an old-age pension before the age of {_EARLIEST_OLD_AGE}; check the birth and kind": (
                (people.kind == PensionKind.OLD_AGE) & (people.age < _EARLIEST_OLD_AGE) & ~unborn
            ),
            "too young for this kind of pension; a child's has the kind child": (
                ~is_child & (people.age < _YOUNGEST_ADULT) & ~unborn
            ),
            "a year or more past the pension's end_age; give the child's own birth, correct "
            "end_age, or remove the row": is_child & (people.age >= people.end_age + 1),
            "a year or more past the pension's end_age; correct it, or remove the row": (
                ~is_child & (people.age >= people.end_age + 1)
            ),
            f"the spouse is not aged {_YOUNGEST_ADULT} to {_OLDEST}; check the spouse's birth": (
                (people.spouse_age < _YOUNGEST_ADULT) | (people.spouse_age > _OLDEST)
            ),
        },
    )


def require_in_table(file: Input, people: Pensioners, bases: Bases, year: int) -> None:
    """Refuse pensioners who are younger than the life table's first age, or past its last."""
    generations = bases.generation(year=year, age=AGES, birth_year=year - AGES)
    known = covered(bases.table.cohorts(generations.astype(float)))[:, AGES, AGES]
    lost = ~known[people.sex, people.age.astype(int)] & (people.kind != PensionKind.CHILD)
    if lines := _faults(file, {"the life table has no qx at this age; extend it": lost}):
        raise InputError("\n".join(lines))


def member_notes(file: Input, actives: Actives) -> Iterator[Note]:
    """Notes on the floors that a members' file does not give, and on figures that look wrong."""
    table = file.table
    if table["lpp_savings"].has_nulls():
        yield note(
            Kind.LAW,
            "lpp_savings_not_given",
            "members",
            "members: no column is headed lpp_savings, so the LPP minimum is not checked in any "
            "vested benefit or new pension.",
        )
    lacking = (table["minimum_benefit"].is_null() & table["brought_in"].is_null()).to_numpy()
    if lacking.any():
        yield note(
            Kind.LAW,
            "minimum_benefit_not_given",
            "members",
            "members: {rows:,} of {total:,} rows have no minimum_benefit, nor brought_in and "
            "own_contributions, so the minimum of art. 17 LFLP is not checked for them.",
            rows=int(lacking.sum()),
            total=len(table),
        )
    if table["sex"].has_nulls():
        yield note(
            Kind.ASSUMPTION,
            "members_without_sex",
            "members",
            "members: {rows:,} rows have no sex, and retire as half men and half women.",
            rows=table["sex"].null_count(),
        )
    if table["salary"].has_nulls():
        yield note(
            Kind.ASSUMPTION,
            "insured_salary_only",
            "members",
            "members: there is no salary beside insured_salary, so the LPP credits are reckoned "
            "on the insured salary, within the legal limits.",
        )
    elif table["insured_salary"].has_nulls():
        yield note(
            Kind.ASSUMPTION,
            "whole_salary_insured",
            "members",
            "members: there is no insured_salary, so the plan's credits and contributions are "
            "reckoned on the whole salary.",
        )
    if actives.lpp_savings.sum() > 1.05 * actives.savings.sum():
        yield note(
            Kind.DATA,
            "lpp_savings_exceed_savings",
            "members",
            "members: lpp_savings add up to more than savings. Is `savings` the whole account, "
            "with its mandatory part?",
        )
    earning = actives.avs_salary[actives.avs_salary > 0]
    if len(earning) and earning.mean() < _LOW_SALARY:
        yield note(
            Kind.DATA,
            "salaries_too_low",
            "members",
            "members: the mean salary is {mean:,.0f}. Are the salaries in francs a year?",
            mean=float(earning.mean()),
        )


def pensioner_notes(file: Input, people: Pensioners, bases: Bases) -> Iterator[Note]:
    """Notes on what is assumed of the pensioners, and on figures that look wrong."""
    old_age = people.pension[people.kind == PensionKind.OLD_AGE]
    if len(old_age) and old_age.mean() < _LOW_PENSION:
        yield note(
            Kind.DATA,
            "pensions_too_low",
            "pensioners",
            "pensioners: the mean old-age pension is {mean:,.0f}. Are the pensions in francs a "
            "year?",
            mean=float(old_age.mean()),
        )
    endless = (people.kind == PensionKind.CHILD) & file.table["end_age"].is_null().to_numpy()
    if endless.any():
        yield note(
            Kind.ASSUMPTION,
            "child_end_age_assumed",
            "pensioners",
            "pensioners: {rows:,} children's pensions have no end_age. They run to 18, or to 25 "
            "for a child who is past 18.",
            rows=int(endless.sum()),
        )
    disabled = people.kind == PensionKind.DISABILITY
    if disabled.any():
        yield note(
            Kind.LIMIT,
            "disabled_on_ordinary_table",
            "pensioners",
            "Disability pensions are valued on the ordinary life table, and nobody recovers.",
        )
    if (disabled & (people.end_age < FOR_LIFE)).any():
        yield note(
            Kind.LIMIT,
            "temporary_disability",
            "pensioners",
            "A disability pension with an end_age stops there. The savings that then buy an "
            "old-age pension count only if they are in `members`, and their future credits only "
            "if they are stated as a provision.",
        )
    bridging = (people.kind == PensionKind.OLD_AGE) & (people.end_age < FOR_LIFE)
    if (ending := bridging & (people.end_age > _LATEST_BRIDGE)).any():
        yield note(
            Kind.DATA,
            "old_age_pension_ends",
            "pensioners",
            "pensioners, row {rows}: an old-age pension with an end_age stops there, and leaves "
            "no spouse's pension. Leave end_age empty for a pension for life.",
            rows=rows_of(file, ending),
        )
    yield from _spouse_notes(people, bases)


def _spouse_notes(people: Pensioners, bases: Bases) -> Iterator[Note]:
    """Notes on how the file's knowledge of spouses meets the method of valuation."""
    unknown = np.isnan(people.married[people.kind <= PensionKind.DISABILITY])
    if unknown.all() or not bases.spouses.rate:
        return
    if bases.spouses.collective:
        yield note(
            Kind.ASSUMPTION,
            "known_spouses_ignored",
            "survivor_pension.method",
            "The collective method ignores what `pensioners` says of who is married, and to whom.",
        )
    elif unknown.any():
        yield note(
            Kind.DATA,
            "civil_status_partly_known",
            "pensioners",
            "pensioners: {rows:,} rows have neither a civil_status nor a spouse's birth, so "
            "married_share applies to them. If they are single, say so under civil_status.",
            rows=int(unknown.sum()),
        )
