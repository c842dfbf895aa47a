"""The kernel against the ledger, as Python and compiled, on generated plans."""

import numpy as np
import pytest

from tasks import steps
from tasks.engines.guarantee.deterministic import value_plan
from tasks.engines.guarantee.growth import Rates
from tasks.engines.guarantee.ledger import keep_ledger
from tasks.engines.guarantee.simulation import risk as simulation
from tasks.engines.guarantee.totals import Totals, payments
from tasks.engines.monte_carlo import Draws
from tests.belgian_plan import MARKET, generate
from tests.support import checked

PATHS = 100
RATES = "legal_rate={use_published: false, change_test: rate_in_force}"


@pytest.fixture(params=[False, True], ids=["python", "compiled"])
def _mode(request, monkeypatch):
    monkeypatch.setattr(simulation, "pays_to_compile", lambda *_: request.param)


def ways_of_leaving(members, today, turnover):
    """Yield each member with each exit that turnover may bring, and its chance."""
    for row in range(len(members.row)):
        member, stays = members.take(np.array([row])), 1.0
        years = range(max(int(member.joined[0]), today) + 1, int(np.ceil(member.stops[0])))
        for year in years if member.may_leave[0] and turnover.rate else ():
            leaves, stays = stays * turnover.rate, stays * (1 - turnover.rate)
            left = member._replace(stops=np.array([float(year)]))
            yield left._replace(paid=left.stops), leaves * turnover.transfer_share
            yield left, leaves * (1 - turnover.transfer_share)
        yield member, stays


def by_the_ledger(risk, future, path, premiums_before=np.inf):
    """The totals from the valuation on and the present value of one path, way by way."""
    plan, years = risk.plan, len(risk.years)
    world = plan.world(Rates._make(rates[:, [path]] for rates in future.rates))
    cash, first = future.cash[:, path], plan.valuation_year - plan.first_year
    discount = np.exp(cash - cash.cumsum())
    sums, discounted = np.zeros((len(Totals._fields), years, 1)), np.zeros(years)
    for member, chance in ways_of_leaving(plan.members, plan.valuation_year, risk.turnover):
        deposits = plan.premiums.deposits(member).due_before(premiums_before)
        totals = keep_ledger(plan, world, member, deposits).totals()
        weight = chance * risk.survival(member.row).T
        own = Totals(*(np.array([each[first : first + years] for each in totals]) * weight))
        sums += own
        discounted += own.settlements[:, 0] * discount * np.exp(-cash * (member.paid[0] % 1))
    totals = Totals(*sums)
    paid = payments(totals.top_ups, totals.settlements, totals.surplus, world, plan.free_reserve)
    unmet = paid.settlements / np.maximum(totals.settlements, 1e-300)
    return totals, discounted @ unmet[:, 0] + discount @ paid.top_ups[:, 0]


@pytest.mark.usefixtures("_mode")
@pytest.mark.parametrize("seed", [*range(8), 11, 15])
def test_every_total_and_present_value_is_the_ledgers(work, seed):
    more = {"market": MARKET, "simulation": {"paths": PATHS}}
    if 2 <= seed < 11:
        more["turnover"] = {"rate": 0.1, "transfer_share": (0, 0.4, 1)[seed % 3]}
    generate(work, 100 + seed, **more)
    work.write("q.csv", "age,qx\n" + "".join(f"{age},0.02\n" for age in range(121)))
    reserve = "plan.free_reserve={opening: 500, share: 60%}" if seed % 4 < 2 else "plan.fees=3%"
    # The kernel has short ways through the years of yearly premiums on vertical accounts.
    short = ["plan={method: vertical, frequency: yearly}"] * (seed % 4 == 3)
    job = checked("s.yaml", RATES, "mortality=q.csv", reserve, *short).job
    risk, earlier = job.risk, value_plan(job.ledger, job.world, 1, print).earlier_top_ups
    outcome, future = risk.simulate(earlier, PATHS, 1, 1, print), risk.future(Draws(1, PATHS))
    for path in (PATHS - 1, int(outcome.totals.top_ups.sum(axis=0).argmax())):
        totals, value = by_the_ledger(risk, future, path)
        for name, expected, found in zip(Totals._fields, totals, outcome.totals, strict=True):
            assert found[:, path] == pytest.approx(expected[:, 0], abs=1e-6), name
        assert outcome.present_value.total[path] == pytest.approx(value, abs=1e-6)
    _, past_service = by_the_ledger(risk, future, path, premiums_before=2025)
    assert outcome.present_value.past_service[path] == pytest.approx(past_service, abs=1e-6)
    _, intrinsic = by_the_ledger(risk, risk.future(Draws(1, 1), volatile=False), 0)
    assert outcome.intrinsic_value.total == pytest.approx([intrinsic], abs=1e-6)


@pytest.mark.usefixtures("_mode")
def test_threads_change_no_digit(work, monkeypatch):
    generate(work, 1, market=MARKET, turnover={"rate": 0.1, "transfer_share": 0.5})
    monkeypatch.setattr(simulation, "_CHUNK", 1)
    monkeypatch.setattr("tasks.engines.guarantee.deterministic._CHUNK", 2)
    run, results = checked("s.yaml", RATES, f"simulation.paths={PATHS}"), []
    for threads in "12":
        monkeypatch.setenv("PENSIONFLOW_THREADS", threads)
        results.append(steps.compute(run, lambda done: None))
    assert results[0].table.equals(results[1].table)
    assert all(table.equals(results[1].details[name]) for name, table in results[0].details.items())
