"""Wetzel's examples and limits, AGIRC-ARRCO's published yields, and the scheme's identities."""

import math

import polars as pl
import pyliferisk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.points import weighing
from tests.support import checked, compute, printed, refusal, series, warned

SCHEME = "purchase_price: 20, service_value: 1, expenses: 0%, interest: 2%"
HEADER = "status,sex,age,points,points_bought"
# Nobody dies before 60. After that as many die at each age, up to 100.
Q = [0] * 60 + [1 / (100 - age) for age in range(60, 100)]
WIDOWS = "survivor_pension={rate: 60%, married_share: 70%, age_gap: 3, from_age: 55}"


def ready(work, bought, paid, new, past, scheme=f"{SCHEME}, reserves: 0"):
    valuation = f"points_bought: {bought}, points_in_payment: {paid}, new_liabilities: {new}"
    text = f"model: points\nyear: 2026\nscheme: {{{scheme}}}\n"
    return work.write("s.yaml", f"{text}valuation: {{{valuation}, past_liabilities: {past}}}")


def valued(work, rows, header=HEADER):
    work.write("q.csv", "\n".join(["age,qx", *(f"{age},{q}" for age, q in enumerate(Q))]))
    work.write("members.csv", "\n".join([header, *rows]))
    return work.write(
        "s.yaml",
        f"model: points\nyear: 2026\nscheme: {{{SCHEME}, reserves: 0, retirement_age: 60}}\n"
        "members: members.csv\nmortality: q.csv",
    )


def stationary(work, growth=0.0):
    """Each generation buys a point a year from 20 to 59, and is `growth` larger than the last."""
    rows = []
    for age in range(20, 100):
        size = (1 + growth) ** -age * min((100 - age) / 40, 1)
        active = f"active,m,{age},{size * (age - 20):.15f},{size:.15f}"
        rows.append(active if age < 60 else f"pensioner,m,{age},{size * 40:.15f},")
    return valued(work, rows)


def course(rule, growth=0, until=2125):
    return f"projection={{until: {until}, entry_age: 20, entrant_growth: {growth}, rule: {rule}}}"


def one(results, metric, segment="all"):
    return series(results, metric, segment)[2026]


def values(results, metric, statistic="value"):
    return list(series(results, metric, statistic=statistic).values())


class TestWetzel:
    @pytest.mark.parametrize(("actives", "career", "printed"), [(2, 40, 0.05), (5, 30, 0.167)])
    def test_section_3(self, work, actives, career, printed):
        results = compute(ready(work, actives, career, 1, 1))
        assert one(results, "cash_yield") == pytest.approx(printed, abs=0.0005)

    @pytest.mark.parametrize("interest", ["0%", "2%"])
    def test_with_no_contributors_the_reserves_are_shared_out(self, work, interest):
        scenario = ready(work, 0, 50, 0, 800, f"{SCHEME}, reserves: 1000")
        results = compute(scenario, f"scheme.interest={interest}")
        assert one(results, "actuarial_service_value") == 1000 / 800
        assert one(results, "deficit") == one(results, "cash_yield") == 0

    def test_a_fully_funded_scheme_pays_only_the_premium(self, work):
        """A point costs 20 and is worth 16 pensions, so 1.25 needs reserves of 1.25 × 800."""
        results = compute(ready(work, 10, 50, 160, 800, f"{SCHEME}, reserves: 1000"))
        assert one(results, "actuarial_service_value") == pytest.approx(1.25)
        assert one(results, "perpetuity") == pytest.approx(0, abs=1e-12)

    def test_the_contract(self, shared):
        results = compute(shared / "contract/points.yaml")
        weighed = (50 * 0.98 + 0.02 * 6000 / 20) / (620 + 0.02 * 22_000)
        assert one(results, "actuarial_yield") == pytest.approx(weighed)
        assert one(results, "deficit") == pytest.approx(22e9 * 20 * weighed - 6e9)
        assert one(results, "deficit", "at_current_value") == pytest.approx(22e9 * 1.4 - 6e9)

    @given(*[st.floats(1, 1e9)] * 4, st.floats(1, 1.5), st.floats(0, 0.2), st.floats(0, 0.1))
    def test_contributions_pay_the_expenses_the_premium_and_the_perpetuity(
        self, bought, new, past, reserves, call, expenses, interest
    ):
        valuation, terms = weighing.Valuation(bought, 1, new, past), (20, call, expenses, interest)
        v = weighing.actuarial_service_value(valuation, weighing.Terms(*terms), reserves)
        paid = bought * 20 * call
        owed = expenses * paid + v * new + interest * weighing.deficit(past, v, reserves)
        assert owed == pytest.approx(paid, rel=1e-6)


def test_agirc_arrco_in_2022(work, shared):
    published = pl.read_csv(shared / "data/files/points/french-point-values.csv")
    _, _, price, value, call, *_ = published.filter(scheme="agirc_arrco", year=2022).row(0)
    scheme = f"scheme={{purchase_price: {price}, service_value: {value}, call_rate: {call}}}"
    results = compute(ready(work, 1, 1, 1, 1), scheme)
    assert one(results, "current_yield") == pytest.approx(0.0737, abs=0.00005)
    assert one(results, "current_yield", "after_call") == pytest.approx(0.0580, abs=0.00005)


class TestMembers:
    def test_are_valued_as_pyliferisk_values_them(self, work):
        book = pyliferisk.Actuarial(nt=[0, *(1000 * q for q in Q)], i=0.02)

        def pension(age):
            return (pyliferisk.aax(book, age) / 1.02 + pyliferisk.ax(book, age)) / 2

        rows = ["active,m,40,3,2", "deferred,f,50,5,", "pensioner,m,70,7,", "survivor,f,80,11,"]
        results = compute(valued(work, rows))
        waiting = 3 * pyliferisk.nEx(book, 40, 20) + 5 * pyliferisk.nEx(book, 50, 10)
        past = waiting * pension(60) + 7 * pension(70) + 11 * pension(80)
        assert one(results, "past_liabilities") == pytest.approx(past)
        assert one(results, "new_liabilities") == pytest.approx(2 * pension(60) / 1.02**19)
        assert one(results, "points_in_payment") == pytest.approx(7 * 59 / 60 + 11 * 39 / 40)

    def test_on_the_generations_of_tgf05(self, work, shared):
        """Born in 1950, so 76: the annuity straight from the file's survivors."""
        files = [shared / f"data/files/mortality/TG{sex}05.xml" for sex in "HF"]
        alive = printed(files[1], 1950)[76 - 46 :]
        worth = sum(sum(alive[t : t + 2]) / 2 / 1.02 ** (t + 1) for t in range(len(alive)))
        scenario = valued(work, ["pensioner,f,76,1,"])
        scenario.write_text(scenario.read_text().replace("mortality: q.csv", ""))
        results = compute(scenario, f"mortality={{men: '{files[0]}', women: '{files[1]}'}}")
        assert one(results, "past_liabilities") == pytest.approx(worth / alive[0])

    def test_a_group_and_a_birth_date_say_the_same(self, work):
        single = compute(valued(work, ["active,m,40,3,2"] * 4))
        header = "status,sexe,birth_date,count,points,points_bought"
        grouped = compute(valued(work, ["cotisant,H,1986-03-01,4,3,2"], header))
        assert grouped.table.equals(single.table)

    def test_a_year_of_birth_lies_between_two_ages(self, work):
        by_age = compute(valued(work, ["deferred,m,59,1,", "deferred,m,60,1,"]))
        by_birth = compute(
            valued(work, ["deferred,m,1966,2,"], HEADER.replace("age", "birth_year"))
        )
        assert by_birth.table.equals(by_age.table)

    def test_a_young_survivor_is_paid_at_once(self, work):
        assert one(compute(valued(work, ["survivor,f,50,7,"]), WIDOWS), "points_in_payment") == 7


class TestProjection:
    def test_those_who_joined_younger_do_not_enter_twice(self, work):
        results = compute(stationary(work), course("fixed_yield"), "projection.entry_age=25")
        bought = values(results, "points_bought")
        assert (max(bought), bought[-1]) == (40, 35)

    def test_a_closed_pay_as_you_go_scheme_repays_nothing_to_its_last(self):
        results = compute("points-pay-as-you-go", "projection.entrant_points=0")
        assert values(results, "internal_rate_of_return")[-1] == -1
        assert warned(results, "steered_yield is not within")

    def test_a_markets_returns_are_net_of_the_revaluation(self, work):
        rate = math.log(1.02 * 1.03)
        still = f"{{start: {rate}, long_run: {rate}, reversion: 1, volatility: 0}}"
        keys = (stationary(work), course("pay_as_you_go", until=2027), "scheme.reserves=100")
        keys += (f"market.short_rate={still}", "allocation.cash=1", "simulation.paths=100")
        assert "add `projection.revaluation`" in refusal(checked, *keys)
        results = compute(*keys, "projection.revaluation=3%")
        assert values(results, "reserves", "mean") == pytest.approx([102, 104.04])

    @pytest.mark.parametrize("reserves", [0, 9000])
    def test_steered_at_its_actuarial_yield_a_scheme_keeps_its_deficit(self, work, reserves):
        rule = course("converging, max_cut: 100%")
        results = compute(stationary(work), rule, WIDOWS, f"scheme.reserves={reserves}")
        deficits = values(results, "deficit")
        assert deficits == pytest.approx([deficits[0]] * 100, rel=1e-9)
        assert values(results, "steered_yield") == values(results, "actuarial_yield")

    def test_in_any_membership_each_year_closes_on_the_deficit_it_opened(self):
        results = compute("points-converging", "projection.max_cut=100%", "scheme.call_rate=110%")
        assert values(results, "closing_deficit") == pytest.approx(values(results, "deficit"))

    @pytest.mark.parametrize("growth", [-0.01, 0, 0.015])
    def test_stationary_pay_as_you_go_returns_its_growth(self, work, growth):
        """Samuelson and Aaron's result. In the past too the yield was the pay-as-you-go one."""
        scenario = stationary(work, growth)
        today = f"scheme.service_value={one(compute(scenario), 'cash_yield') * 20}"
        results = compute(scenario, course("pay_as_you_go", growth), today)
        returns = series(results, "internal_rate_of_return")
        assert returns == pytest.approx(dict.fromkeys(range(1927, 2067), growth), abs=1e-9)
        assert set(values(results, "reserves")) == {0}
        assert not series(results, "exhaustion_year")

    def test_points_sold_at_their_worth_return_the_interest(self, work):
        scenario = valued(work, ["active,f,20,0,1"])
        closed = "projection={until: 2140, entry_age: 20, entrant_growth: 0, entrant_points: 0, "
        closed += "rule: converging, max_cut: 100%, exit_rate: 100%}"
        results = compute(scenario, closed, WIDOWS)
        assert values(results, "internal_rate_of_return") == pytest.approx([0.02])
        assert values(results, "reserves")[-1] == pytest.approx(0, abs=1e-9)
        assert warned(results, "Nobody is left after")
        assert not series(results, "exhaustion_year")

    def test_reserves_run_out_when_an_annuity_certain_does(self, work):
        """Pensions exceed contributions by 80 a year, which 1,000 at 2% pays 14.5 times."""
        scheme = "scheme={reserves: 1000, service_value: 1.1}"
        results = compute(stationary(work), course("fixed_yield"), scheme)
        assert values(results, "exhaustion_year") == [2040]
        assert values(results, "rights_paid") == pytest.approx([1] * 79)
        assert warned(results, "The reserves run out in 2040")

    def test_a_cut_keeps_to_its_limit_until_the_yields_meet(self):
        results = compute("points-converging")
        value, supported = (
            values(results, m) for m in ("service_value", "actuarial_service_value")
        )
        assert value[:3] == pytest.approx([1.2 * 0.98**n for n in (1, 2, 3)])
        assert value[-50:] == supported[-50:]

    def test_the_actuarial_course_treats_the_generations_most_alike(self, work):
        rules = ("points-pay-as-you-go", "points-converging")
        work.run(*rules)
        assert work.command("compare", *rules).out.count("internal_rate_of_return") == 6
        [(cash,), (weighed,)] = work.sql(
            "SELECT stddev(value) FROM results WHERE metric = 'internal_rate_of_return' "
            "GROUP BY scenario ORDER BY scenario DESC"
        )
        assert weighed < cash

    def test_random_returns_spread_around_the_certain_course(self):
        short = ("points-converging", "projection.until=2070")
        certain = compute(*short)
        flat, random = (
            compute(*short, "simulation.paths=200", f"volatility={v}") for v in ("0%", "8%")
        )
        for metric in ("reserves", "steered_yield", "internal_rate_of_return", "rights_paid"):
            assert values(flat, metric, "p5") == pytest.approx(values(certain, metric))
        low, high = (series(random, "internal_rate_of_return", statistic=p) for p in ("p5", "p95"))
        assert low[2000] < series(certain, "internal_rate_of_return")[2000] < high[2000]


@pytest.mark.parametrize(
    ("row", "override", "message"),
    [
        ("pensioner,m,70,-1,", "name=x", "row 2, column 'points': found '-1'"),
        ("active,m,40,1,-2", "name=x", "row 2, column 'points_bought': found '-2'"),
        ("pensioner,m,100,1,", "name=x", "rows 2: age 100 is beyond the life table"),
        ("active,m,40,1,", "name=x", "an active needs points_bought"),
        ("deferred,m,40,1,3", "name=x", "only an active has points_bought"),
        ("pensioner,m,5,1,", "name=x", "age 5 on 1 January 2026 cannot be"),
        ("asleep,m,40,1,", "name=x", "column 'status': found 'asleep'"),
        ("active,m,40,1,1", "scheme.purchase_price=0", "scheme.purchase_price: found 0"),
        ("active,m,40,1,1", "scheme.call_rate=127", "write 127% or 1.27"),
        ("active,m,40,1,1", course("converging"), "needs `max_cut`"),
        ("active,m,40,1,1", course("fixed_yield"), "no active aged 20 buys points"),
    ],
)
def test_bad_input_is_refused_by_name(work, row, override, message):
    assert message in refusal(checked, valued(work, [row]), override)


def test_negative_ready_points_are_refused_by_name(work):
    assert "valuation.points_bought: found -1" in refusal(checked, ready(work, -1, 1, 1, 1))
