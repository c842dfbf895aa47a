"""The AVS's figures on any path of wages, prices and returns, from one pass of the cohort model.

Who contributes and who draws does not depend on the economy. Pensions are proportional to the
minimum pension, but for women's supplement. Contributions are proportional to wages, but for the
small parts that follow the minimum pension and the allowance, which are taken to first order. So a
path rescales the central one, and a deterministic run is the path that deviates by nothing.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.engines import dynamics
from tasks.engines.arrays import Array
from tasks.engines.avs.account import (
    STABILISER_DELAY,
    AccountRates,
    Stabiliser,
    collected_vat_rate,
    investment_income,
)
from tasks.engines.avs.contributions import Contributions
from tasks.engines.avs.indexation import Indexation
from tasks.engines.avs.pensions import Pensions
from tasks.engines.avs.spending import Spending

# A year's figures by (metric, segment), each by [path], in francs of that year.
Figures = dict[tuple[str, str], Array]
# The segments of contributions are the first three.
SEGMENTS = ("all", "men", "women", "switzerland", "abroad")


class Totals(NamedTuple):
    """The cohort model's sums for one year on the central path.

    The last axis is the population scenario, and the first is the segment where there are two.
    `spending` is by the fields of `Spending` instead.
    """

    contributions: Array
    by_pension: Array
    by_allowance: Array
    earnings: Array
    pensioners: Array
    pensions: Array
    supplement: Array
    ordinary: Array
    spending: Array


def totals(paid_in: Contributions, paid_out: Pensions, spending: Spending | None) -> Totals:
    """One population's sums for a year, which still lack the axis of population scenarios."""

    def with_all(by_sex: Array) -> Array:
        return np.append(by_sex.sum(), by_sex)

    def by_segment(cells: Array) -> Array:
        return np.append(with_all(cells.sum(axis=(1, 2, 3))), cells.sum(axis=(0, 1, 2)))

    return Totals(
        contributions=with_all(paid_in.francs.sum(axis=(1, 2))),
        by_pension=with_all(paid_in.by_pension),
        by_allowance=with_all(paid_in.by_allowance),
        earnings=np.asarray(paid_in.earnings),
        pensioners=by_segment(paid_out.pensioners),
        pensions=by_segment(paid_out.francs),
        supplement=by_segment(paid_out.supplement),
        ordinary=np.asarray(paid_out.ordinary.sum()),
        spending=np.array(spending or ()),
    )


def stacked(by_population: Sequence[Totals]) -> Totals:
    """The sums of several population scenarios, on a new last axis."""
    return Totals(*(np.stack(parts, axis=-1) for parts in zip(*by_population, strict=True)))


@dataclass(frozen=True, kw_only=True)
class Opening:
    """The account at the end of its last closed year, and the rules and rates of the later ones.

    `other_share` is other expenditure as a share of ordinary pensions, where it has no parts.
    `closed` has the published lines of closed years, by year and metric.
    """

    year: int
    fund: float
    receivables: float
    vat_base: float
    vat_base_year: int
    vat_first_year: float
    other_revenue: float
    other_share: float | None
    rates: Mapping[int, AccountRates]
    closed: Mapping[int, Mapping[str, float]]
    stabiliser: Stabiliser | None


class Paths(NamedTuple):
    """Paths of the economy: by year, the logarithm of each figure over its central value.

    The arrays are by [path], and a year that is left out is central. `population` is the index of
    each path's population scenario.
    """

    population: np.ndarray
    wages: Mapping[int, Array]
    prices: Mapping[int, Array]
    returns: Mapping[int, Array]


CENTRAL = Paths(population=np.zeros(1, int), wages={}, prices={}, returns={})


def drawn_paths(population: np.ndarray, years: range, deviations: Iterator[Array]) -> Paths:
    """The paths whose yearly growth deviates as `deviations` say, in each of `years`."""
    drawn = np.array([next(deviations) for _ in years])
    return Paths(
        population=population,
        wages=dict(zip(years, drawn[:, dynamics.WAGES].cumsum(axis=0), strict=True)),
        prices=dict(zip(years, drawn[:, dynamics.INFLATION].cumsum(axis=0), strict=True)),
        returns=dict(zip(years, drawn[:, dynamics.RETURN], strict=True)),
    )


@dataclass(frozen=True, kw_only=True)
class Projection:
    """The central path of the AVS, from which the figures of any other are derived."""

    totals: Mapping[int, Totals]
    wages: Mapping[int, float]
    prices: Mapping[int, float]
    minimum_pension: Mapping[int, float]
    indexation: Indexation
    opening: Opening | None

    def figures(self, paths: Paths) -> Iterator[tuple[int, Figures]]:
        """Yield each year and its figures on these paths, at current prices."""
        wages, prices = (
            {year: level * np.exp(deviation.get(year, 0)) for year, level in central.items()}
            for central, deviation in ((self.wages, paths.wages), (self.prices, paths.prices))
        )
        minimum_pensions = self.indexation.minimum_pensions(wages, prices)
        ledger = self.opening and _Ledger(self.opening, self.totals, self.prices, paths)
        for year, central in self.totals.items():
            sums = Totals(*(part[..., paths.population] for part in central))
            wage = np.exp(paths.wages.get(year, 0))
            pension = minimum_pensions[year] / self.minimum_pension[year]
            figures = _cohort_figures(sums, wage, pension)
            figures["minimum_pension", "all"] = minimum_pensions[year] + 0 * sums.earnings
            if ledger:
                figures |= ledger.close(year, figures, sums, wage, pension)
            yield year, figures


def _cohort_figures(sums: Totals, wage: Array, pension: Array) -> Figures:
    """Contributions, pensions and pensioners, with wages and the minimum pension rescaled."""
    by_metric = {
        "contributions": sums.contributions * wage
        + sums.by_pension * (pension - wage)
        + sums.by_allowance * (1 - wage),
        "pensions": sums.pensions + (sums.pensions - sums.supplement) * (pension - 1),
        "pensioners": sums.pensioners,
    }
    return {
        (metric, segment): values
        for metric, by_segment in by_metric.items()
        for segment, values in zip(SEGMENTS, by_segment, strict=False)
    }


class _Ledger:
    """The account on a set of paths, which is closed year after year."""

    def __init__(
        self,
        opening: Opening,
        totals: Mapping[int, Totals],
        prices: Mapping[int, float],
        paths: Paths,
    ) -> None:
        self.opening, self.totals, self.prices, self.paths = opening, totals, prices, paths
        self.zero = np.zeros(len(paths.population))
        self.fund = opening.fund + self.zero
        self.receivables = opening.receivables + self.zero
        self.steps: dict[int, Array] = {}
        self.fund_ratios: dict[int, Array] = {}

    def close(
        self, year: int, figures: Figures, sums: Totals, wage: Array, pension: Array
    ) -> Figures:
        """A year's lines of the account, and its contributions if the stabiliser raises them."""
        opening = self.opening
        if year < opening.year and year not in opening.rates:
            return {}
        lines = self._spending(sums, wage, pension)
        expenditure = figures["pensions", "all"] + sum(lines.values(), self.zero)
        if opening.other_share is not None:
            expenditure = expenditure + opening.other_share * sums.ordinary * pension
        published = {name: v + self.zero for name, v in opening.closed.get(year, {}).items()}
        expenditure = published.get("expenditure", expenditure)
        if not (rates := opening.rates.get(year)):
            self.fund_ratios[year] = self.fund / expenditure
            return {}

        surcharge, more_vat = self._stabilise(year)
        raised = {
            key: values * (1 + surcharge / rates.contribution_rate)
            for key, values in figures.items()
            if key[0] == "contributions" and surcharge.any()
        }
        contributions = (figures | raised)["contributions", "all"]
        first = Totals(*(part[..., self.paths.population] for part in self.totals[opening.year]))
        base_earnings = self.totals[opening.vat_base_year].earnings[..., self.paths.population]
        vat_base = opening.vat_base * wage * sums.earnings / base_earnings
        inflation = self.prices[year] / self.prices[opening.year]
        surprise = np.exp(self.paths.prices.get(year, self.zero))
        revenue = {
            "federal_contribution": rates.federal_share * expenditure,
            "vat": (rates.vat_rate + more_vat) * vat_base,
            "other_revenue": opening.other_revenue * inflation * surprise,
        }
        balance = contributions + sum(revenue.values(), self.zero) - expenditure
        lines |= {"expenditure": expenditure, **revenue, "balance": balance}
        if year > opening.year:
            deviation = self.paths.returns.get(year, self.zero)
            lines["investment_income"] = investment_income(
                fund=self.fund,
                receivables=self.receivables,
                balance=balance,
                asset_return=rates.asset_return + (1 + rates.asset_return) * np.expm1(deviation),
                rates=rates,
            )
            self.fund = self.fund + balance + lines["investment_income"]
            if opening.receivables:
                self.receivables = opening.receivables * contributions / first.contributions[0]
        lines |= published
        if year >= opening.year:
            lines["fund"] = self.fund
            if opening.receivables:
                lines["invested_assets"] = self.fund - rates.ai_debt - self.receivables
        lines["liquid_assets"] = lines["fund"] - rates.ai_debt
        lines["fund_ratio"] = self.fund_ratios[year] = lines["fund"] / expenditure
        if opening.stabiliser:
            lines |= {"added_contribution_rate": surcharge, "added_vat_rate": self._vat(year)}
        return raised | {(name, "all"): values for name, values in lines.items()}

    @staticmethod
    def _spending(sums: Totals, wage: Array, pension: Array) -> dict[str, Array]:
        """The parts of other expenditure, if it has any. Costs follow wages."""
        if not len(sums.spending):
            return {}
        part = dict(zip(Spending._fields, sums.spending, strict=True))
        survivors = part["widows"] + part["widows_abroad"] + part["orphans"]
        return {
            "survivor_pensions": survivors * pension,
            "child_pensions": part["children"] * pension,
            "allowances": part["allowances"] * pension,
            "costs": part["costs"] * wage,
        }

    def _stabilise(self, year: int) -> tuple[Array, Array]:
        """Set the stabiliser's steps of a year. Returns the added rate, and the VAT collected."""
        if not (rule := self.opening.stabiliser):
            return self.zero, self.zero
        known = year - STABILISER_DELAY
        if year >= rule.first_year and known >= self.opening.year:
            self.steps[year] = rule.next_steps(
                self.steps.get(year - 1, self.zero),
                self.steps.get(known, self.zero),
                self.fund_ratios[known],
            )
        vat = collected_vat_rate(self._vat(year), self._vat(year - 1), self.opening.vat_first_year)
        return rule.contribution_rate * self.steps.get(year, self.zero), vat

    def _vat(self, year: int) -> Array:
        """The points of VAT that the stabiliser adds in a year."""
        rule = self.opening.stabiliser
        return (rule.vat_rate if rule else 0) * self.steps.get(year, self.zero)
