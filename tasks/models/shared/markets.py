"""A scenario's investment returns: expected, lognormal, or those of a simulated market."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict
from itertools import islice
from typing import NamedTuple

import numpy as np

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios import market as sections
from schemas.scenarios.base import Simulation
from schemas.scenarios.fields import required
from schemas.scenarios.returns import InvestingScenario
from tasks.engines.arrays import Array
from tasks.engines.market import Equity, HullWhite, Market, Vasicek
from tasks.engines.monte_carlo import BLOCK, Draws
from tasks.engines.returns import Fund, Invested, Lognormal, Returns
from tasks.ingest.sources import Source
from tasks.models.base import Inputs, stated_keys, unused_with, unused_without
from tasks.models.shared import curves

_MARKET_KEYS = ("market", "allocation", "bond_maturity")
RETURN_KEYS = ("expected_return", "volatility", *_MARKET_KEYS, "simulation")


class Investment(NamedTuple):
    """The returns on a fund's assets, and how they are simulated, if they are.

    `expected` has a return for each year. On a market it is the mean of one block of paths.
    """

    returns: Returns
    expected: list[float]
    simulation: Simulation | None
    notes: list[Note]

    def growth(self) -> Iterator[Array]:
        """Yield one plus each year's return, by [path]. With no simulation there is one path."""
        if self.simulation is None:
            return self.central()
        return self.returns.growth(Draws(self.simulation.seed, self.simulation.paths))

    def central(self) -> Iterator[Array]:
        """Yield one plus each year's expected return, as a single path."""
        return (np.array([1 + rate]) for rate in self.expected)


def sources(section: sections.Market | None) -> dict[str, Source]:
    """The file of a market's curve by its input name, if the scenario names one."""
    return curves.sources("market.curve", section.curve if section else None)


def market_model(
    section: sections.Market,
    years: range,
    inputs: Inputs,
    fitted: Vasicek | None = None,
    *,
    equity: bool,
    currency: str | None,
) -> tuple[Market, list[Note]]:
    """The engine's market from 1 January of the first of `years`, and its notes.

    The parameters of a `fitted` short rate replace the stated ones. `equity` says whether the run
    holds any, and `currency` is that of its amounts, if known.
    """
    index = Equity(**dict(section.equity)) if equity and section.equity else Equity()
    rate = section.short_rate
    if section.curve is None:
        vasicek = fitted or Vasicek(**rate.stated, term_premium=rate.term_premium or 0.0)
        notes = unused_without("market.curve", stated_keys(section, ["olo_spread"], "market."))
        return Market(vasicek, index), notes
    curve, notes = curves.curve_of("market.curve", section.curve, years, inputs, currency)
    replaced = stated_keys(rate, ["start", "long_run", "term_premium"], "market.short_rate.")
    parameters = asdict(fitted) if fitted else rate.stated
    model = HullWhite(curve, parameters["reversion"], parameters["volatility"])
    return Market(model, index), notes + unused_with("market.curve", None, replaced)


def fund_model(allocation: sections.Allocation, bond_maturity: int | None) -> Fund:
    """The engine's fund for an `allocation` section and the maturity of its bonds."""
    return Fund(
        cash=allocation.cash,
        bonds=allocation.bonds,
        equity=allocation.equity,
        bond_maturity=bond_maturity,
    )


def investment(
    scenario: InvestingScenario,
    years: range,
    otherwise: float | list[float] | None = None,
    net_of: float = 0.0,
    *,
    inputs: Inputs,
    currency: str | None = None,
    widened: Callable[[Invested], Returns] = lambda invested: invested,
) -> Investment:
    """The investment returns that a scenario states for `years`.

    `otherwise` is the return, or each year's, if `expected_return` is left out. A market's returns
    are taken net of the yearly rate `net_of`, for a model whose amounts are deflated by it.
    `currency` is the model's, if the scenario states none. `widened` adds any further classes to
    the fund's cash, bonds and equity.
    """
    simulation, market = scenario.simulation, scenario.market
    if simulation and market and scenario.allocation:
        fund = fund_model(scenario.allocation, scenario.bond_maturity)
        # Any further class may be correlated with equity.
        risky = not math.isclose(fund.cash + fund.bonds, 1)
        model, notes = market_model(
            market, years, inputs, equity=risky, currency=scenario.currency or currency
        )
        invested = widened(Invested(model, fund, deflator=1 + net_of))
        sample = islice(invested.growth(Draws(simulation.seed, BLOCK)), len(years))
        expected = [float(growth.mean()) - 1 for growth in sample]
        notes.append(_mean_return_note(expected[0], years[0], is_net=bool(net_of)))
        if scenario.allocation.equity and not model.equity.premium:
            notes.append(
                note(
                    Kind.ASSUMPTION,
                    "equity_earns_no_premium",
                    "market.equity.premium",
                    "Equity earns no premium here, so probabilities are not forecasts.",
                )
            )
        notes += unused_with("market", None, stated_keys(scenario, ["expected_return"]))
        return Investment(invested, expected, simulation, notes)
    if scenario.expected_return is not None:
        expected = [required("expected_return", scenario.expected_return, year) for year in years]
    elif otherwise is not None:
        expected = otherwise if isinstance(otherwise, list) else [otherwise] * len(years)
    else:
        raise InputError("expected_return: missing; add it")
    if simulation:
        notes = unused_without("market", stated_keys(scenario, _MARKET_KEYS))
    else:
        notes = unused_without("simulation", stated_keys(scenario, ["volatility", *_MARKET_KEYS]))
    return Investment(Lognormal(expected, scenario.volatility or 0), expected, simulation, notes)


def _mean_return_note(rate: float, year: int, *, is_net: bool) -> Note:
    """A note of the mean return that a market's parameters imply in its first year."""
    if is_net:
        return note(
            Kind.ASSUMPTION,
            "market_mean_net_return",
            "market",
            "The market's mean net return is about {rate:.2%} in {year}.",
            rate=rate,
            year=year,
        )
    return note(
        Kind.ASSUMPTION,
        "market_mean_return",
        "market",
        "The market's mean return is about {rate:.2%} in {year}.",
        rate=rate,
        year=year,
    )
