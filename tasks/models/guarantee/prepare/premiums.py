"""A plan's contribution formulas and recorded payments, as the engine's premiums."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from schemas.inputs.guarantee import ACCOUNTS
from schemas.notes import Kind, Note, note
from schemas.scenarios import guarantee_plan as sections
from schemas.scenarios.fields import compounded, required
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import continuous
from tasks.engines.guarantee.members import Indices, to_time
from tasks.engines.guarantee.premiums import Charges, Deposits, Formula, Premiums
from tasks.ingest.parsing.vocabulary import plain
from tasks.models.base import Inputs
from tasks.models.guarantee.prepare.arrays import times
from tasks.models.guarantee.prepare.census import paid_on
from tasks.models.guarantee.prepare.generations import opening_balances

_c = pl.col
_PAYERS = ("employer", "member")


def premiums(
    scenario: GuaranteeScenario,
    census: pl.DataFrame,
    inputs: Inputs,
    *,
    years: range,
    valuation: int,
    salary_index: dict[int, float],
) -> tuple[Premiums, list[Note]]:
    """The plan's formulas over `years`, with the deposits that its files record, and the notes."""
    plan = scenario.plan
    per_year = 12 if plan.frequency == "monthly" else 1
    months = np.arange(12 * (years[0] - 1970), 12 * (years.stop - 1970) + 1, 12 // per_year)
    salaries = np.array([salary_index[year] for year in years])
    charges = Charges(
        plan.fees, inputs["plan.law"].table.filter(name="deductible_fees")["value"].item()
    )
    rates = [
        [plan.employer_rate, plan.member_rate],
        [plan.employer_rate_above, plan.member_rate_above],
    ]
    formulas = sorted((plan.formulas or {}).values(), key=lambda formula: formula.rank)
    recorded, notes = _recorded(scenario, census, charges, inputs)
    found = Premiums(
        due=to_time(months.astype("datetime64[M]")),
        per_year=per_year,
        salary_index=salaries,
        ceiling=_ceiling(plan, years, valuation, salaries),
        rates=np.array(rates, float),
        formulas=[_formula(formula, census) for formula in formulas],
        risk_premium=plan.risk_premium,
        charges=charges,
        recorded=recorded,
    )
    return found, [*notes, *_category_notes(plan, census)]


def _ceiling(plan: sections.Plan, years: range, valuation: int, salaries: Array) -> Array:
    """The salary ceiling by [year]. It grows as stated, or else as the `salaries` do."""
    if not plan.salary_ceiling:
        return salaries * np.inf
    if (growth := plan.ceiling_growth) is None:
        return salaries * plan.salary_ceiling
    required("plan.ceiling_growth", growth, years[0] + 1)
    return np.array([plan.salary_ceiling * compounded(growth, valuation, year) for year in years])


def _formula(formula: sections.Formula, census: pl.DataFrame) -> Formula:
    """A formula with the time from which it applies to each member, if it ever does."""
    starts = np.full(len(census), formula.from_year or -np.inf, float)
    for column, years in (("birth_date", formula.from_age), ("hire_date", formula.from_service)):
        if years:
            starts = np.maximum(starts, times(census[column].dt.offset_by(f"{years}y")))
    if formula.category is not None:
        own = [label for label in _categories(census) if _is_same(label, formula.category)]
        starts[~census["category"].is_in(own).fill_null(False).to_numpy()] = np.inf
    ends = (formula.until_year or np.inf) + 1
    return Formula(rates=np.array(formula.rates, float), starts=starts, ends=ends)


def _categories(census: pl.DataFrame) -> list[str]:
    """The categories that the member file names, in alphabetical order."""
    return census["category"].drop_nulls().unique().sort().to_list()


def _is_same(label: str, category: str) -> bool:
    """Whether two categories are one, whatever their case and accents."""
    return plain(label) == plain(category)


def _category_notes(plan: sections.Plan, census: pl.DataFrame) -> Iterator[Note]:
    """Yield notes where the formulas and the member file name different categories."""
    labels = _categories(census)
    named = {name: each.category for name, each in (plan.formulas or {}).items() if each.category}
    for name, category in named.items():
        if not any(_is_same(label, category) for label in labels):
            yield note(
                Kind.DATA,
                "category_has_no_member",
                f"plan.formulas.{name}.category",
                "No member is in the category {category}, so the formula {name} applies to "
                "nobody. Check its spelling, and the column `category` of `members`.",
                category=category,
                name=name,
            )
    others = [label for label in labels if not any(_is_same(label, c) for c in named.values())]
    if len(labels) > 1 and others:
        yield note(
            Kind.ASSUMPTION,
            "categories_without_formula",
            "plan.formulas",
            "These categories have no formula of their own, and get the plan's rates: {labels}.",
            labels=", ".join(others[:20]),
        )


def _recorded(
    scenario: GuaranteeScenario, census: pl.DataFrame, charges: Charges, inputs: Inputs
) -> tuple[Deposits, list[Note]]:
    """The deposits in the files of contributions and opening balances, in order of member."""

    def placed(table: pl.DataFrame, day: pl.Expr) -> tuple[pl.DataFrame, Indices, Array]:
        """A file's table, with each row's member and time."""
        numbered = census.select("member_id", "affiliation_date").with_row_index()
        table = table.join(numbered, on="member_id", maintain_order="left")
        return table, table["index"].cast(pl.Int64).to_numpy(), times(table.select(day).to_series())

    nothing, notes = np.zeros((2, 0)), list[Note]()
    parts = [charges.deposits(np.zeros(0, np.int64), np.zeros(0), nothing, nothing)]
    if scenario.contributions:
        table, member, time = placed(inputs["contributions"].table, paid_on())
        risk = (_c(f"{p}_risk").fill_null(_c(p) * scenario.plan.risk_premium) for p in _PAYERS)
        gross = table.select(_PAYERS).to_numpy().T
        parts.append(charges.deposits(member, time, gross, table.select(risk).to_numpy().T))
    if scenario.opening_balances:
        balances, notes = opening_balances(scenario, census, inputs)
        table, member, time = placed(balances, _c("date"))
        amounts = [(table["amount"] * (table["account"] == name)).to_numpy() for name in ACCOUNTS]
        parts.append(
            Deposits(
                member=member,
                time=time,
                gross=np.zeros((2, len(table))),
                amounts=np.array(amounts),
                rate=continuous(table["rate"].to_numpy(), scenario.plan.compounding),
                is_balance=np.ones(len(table), bool),
            )
        )
    recorded = Deposits._make(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    return recorded.take(np.argsort(recorded.member, kind="stable")), notes
