"""Small made-up funds whose figures are worked out by hand or in closed form."""

import math
from statistics import NormalDist

import pytest

from schemas.notes import Kind
from tests.funds import values
from tests.support import DATA, FEW_PATHS, compute, noted, refusal, series


def case(name, *overrides):
    return compute(DATA / f"cases/swiss-fund/{name}.yaml", *overrides)


def last(results, metric, segment="all", statistic="value"):
    return values(results, metric, segment, statistic)[-1]


def test_amounts_may_be_written_the_swiss_way():
    assert values(case("swiss-amounts"), "coverage_ratio") == pytest.approx([0.88, 0.8776])


class TestInterestPolicy:
    def test_a_participation_rests_where_the_fund_credits_what_it_earns(self):
        results, ratios, rates = case("interest-policy"), [1.15], []
        for _ in range(30):
            rates.append(0.0125 + max(0, ratios[-1] - 1.15) / 4)
            ratios.append(ratios[-1] * 1.04 / (1 + rates[-1]))
        assert values(results, "coverage_ratio") == pytest.approx(ratios)
        assert values(results, "credited_rate") == pytest.approx(rates)
        assert [ratios[7], ratios[10], ratios[30]] == pytest.approx(
            [1.2504, 1.2567, 1.26], abs=5e-5
        )
        assert last(results, "cumulative_burden") == 0

    def test_a_grid_holds_from_each_ratio_on(self):
        grid = "[{coverage: 120%, rate: 9%}, {coverage: 115%, rate: 2%}]"
        policy = f"fund.interest_policy={{above: null, participation: null, grid: {grid}}}"
        results = case("interest-policy", policy)
        assert values(results, "credited_rate")[:5] == [0.02, 0.02, 0.02, 0.09, 0.02]
        assert (
            values(case("interest-policy", policy, "fund.assets=1100"), "credited_rate")[0]
            == 0.0125
        )

    def test_a_measure_overrules_it_and_is_a_burden_against_it(self):
        results = case("interest-policy", "fund.assets=1190", "measures.credited_rate=1.25%")
        assert values(results, "credited_rate") == [0.0125] * 30
        assert values(results, "burden")[0] == pytest.approx(1000 * 0.04 / 4)


class TestLongevity:
    def test_a_generational_table_is_not_strengthened_again(self):
        """The conversion rate is the table's own, rounded to 0.01 point."""
        results = case("longevity-twice")
        assert last(results, "coverage_ratio") == pytest.approx(1, abs=0.00005)
        without = case("longevity-twice", "fund.longevity_rate=0%")
        assert values(results, "deficit") == pytest.approx(values(without, "deficit"))
        assert noted(results, "longevity_on_generations")

    def test_a_period_table_is(self):
        results = case("longevity-twice", "mortality.year=2020")
        capital = series(results, "liabilities", "pensioner_capital")[2027]
        assert series(results, "deficit_change", "longevity")[2028] == pytest.approx(
            capital * 0.005
        )
        assert not noted(results, "longevity_on_generations")

    def test_the_opening_pensions_still_are(self):
        results = case("longevity-twice", "fund={pensioner_capital: 200, pensions: 14}")
        strengthened = values(results, "deficit_change", "longevity")
        assert strengthened[:2] == pytest.approx([1, 0.005 * (200 * 1.025 - 14)])


class TestProvisions:
    @pytest.mark.parametrize("name", ["provision-for-rate-cut", "provision-for-retirement-losses"])
    def test_one_is_used_up_when_its_event_comes(self, name):
        results = case(name)
        assert last(results, "deficit") == pytest.approx(0, abs=0.001)
        assert last(results, "provisions") == pytest.approx(0, abs=0.001)

    def test_what_it_does_not_cover_is_charged(self):
        results = case("provision-for-retirement-losses", "fund.conversion_rate=6.5%")
        assert last(results, "deficit") == pytest.approx(100 * (6.5 / 5 - 1) - 20)
        assert noted(results, "retirement_losses_not_rebuilt")

    def test_one_with_another_purpose_stays(self):
        provisions = "fund.provisions={retirement_losses: null, risk: 20}"
        results = case("provision-for-retirement-losses", provisions)
        assert values(results, "provisions", "risk") == [20, 20]


class TestMandatoryShare:
    def test_zero_interest_saves_nothing_on_mandatory_savings(self):
        results = case("shadow-interest")
        assert last(results, "coverage_ratio") == pytest.approx(900 * 1.025**5 / 1000 / 1.0125**5)
        assert values(results, "burden") == pytest.approx([0] * 5, abs=1e-9)
        assert values(results, "years_to_recovery") == []
        assert not noted(results, "interest_too_far_below_minimum")

    def test_art_65d_lowers_their_interest_only_after_contributions(self):
        results = case("shadow-interest", "measures.underfunded.minimum_rate_cut=0.5%")
        assert last(results, "coverage_ratio") == pytest.approx(0.9809, abs=0.00005)
        assert noted(results, "low_interest_without_contributions")

    def test_the_burdens_with_interest_are_what_the_members_lose(self):
        """The accounts fall to the minimum, then catch up with it at the usual 3%."""
        fund = "fund={mandatory_share: 99%, credited_rate: 3%}"
        bare = case("shadow-interest", fund, "measures=null")
        plan = "measures={underfunded: null, credited_rate: {2027: 0%, 2029: 3%}}"
        planned = case("shadow-interest", fund, plan)
        burdens = series(planned, "burden")
        lost = last(bare, "liabilities") - last(planned, "liabilities")
        assert sum(b * 1.03 ** (2031 - year) for year, b in burdens.items()) == pytest.approx(lost)
        assert burdens[2029] > 0

    @pytest.mark.parametrize(("share", "ratio"), [("100%", 0.9653), ("80%", 0.9913), ("70%", 1)])
    def test_they_convert_at_the_legal_rate(self, share, ratio):
        results = case("shadow-conversion", f"fund.mandatory_share={share}")
        assert last(results, "coverage_ratio") == pytest.approx(ratio, abs=0.00005)
        assert last(results, "burden") == pytest.approx(36.45 - last(results, "deficit"), abs=1e-9)


class TestHeadlines:
    @pytest.mark.parametrize("volatility", [0.12, 0.02])
    def test_the_chance_of_being_covered_has_the_lognormal_law(self, volatility):
        """Within four standard errors."""
        results = case("recovered-once", f"volatility={volatility}")
        variance = math.log1p((volatility / 1.0275) ** 2)
        drift = math.log(0.95) + 7 * (math.log(1.0275 / 1.02) - variance / 2)
        covered = last(results, "coverage_probability", statistic="mean")
        assert covered == pytest.approx(
            NormalDist().cdf(drift / math.sqrt(7 * variance)), abs=0.014
        )
        assert covered < last(results, "recovery_probability", statistic="mean")
        metrics = {headline.metric for headline in results.headlines}
        assert "coverage_probability" in metrics
        assert "recovery_probability" not in metrics

    def test_a_waiver_is_no_recovery(self):
        results = case("recovered-once", FEW_PATHS, "measures.waiver={2033: 1000}")
        assert last(results, "coverage_probability", statistic="mean") == 1
        [headline] = [each for each in results.headlines if each.metric == "coverage_probability"]
        assert headline.segment == "without_waiver"

    def test_the_return_to_recover_leaves_the_fund_covered_at_the_end(self):
        [rate] = values(case("return-to-recover"), "return_to_recover")
        assert rate == pytest.approx(0.01478621, abs=5e-9)
        earning = case("return-to-recover", f"expected_return={rate}")
        assert last(earning, "coverage_ratio") == pytest.approx(1)

    def test_the_target_return_holds_the_ratio(self):
        results = case("sollrendite")
        target = values(results, "target_return")[0]
        assert target == pytest.approx(1078 / 1000 - 1 - 58 / 1200)
        assert values(results, "required_return")[0] == pytest.approx(20 / 1200)
        earning = case("sollrendite", f"expected_return={target}")
        assert last(earning, "coverage_ratio") == pytest.approx(1.2)

    def test_the_shipped_solved_plan_is_covered_at_its_horizon(self):
        results = compute("fund-recovery-in-seven-years", "simulation.paths=400", "years.last=2033")
        below = last(results, "coverage_ratio", statistic="prob_below_100%")
        assert below == pytest.approx(0.25, abs=1.01 / 400)


def test_lower_interest_falls_on_the_old_and_contributions_on_all():
    """Furrer's plan of section 8, split as his section 9 describes."""
    results = case("burden-by-age")
    for segment, first, all_years in (("age_35_to_44", 0.625, 2.15), ("age_from_55", 2.225, 7.15)):
        assert values(results, "burden_by_age", segment)[0] == pytest.approx(first * 1e6)
        assert values(results, "burden_by_age_share", segment)[0] == pytest.approx(first / 15)
        assert last(results, "cumulative_burden_by_age", segment) == pytest.approx(all_years * 1e6)
        share = last(results, "cumulative_burden_by_age_share", segment)
        assert share == pytest.approx(all_years / 60)
    assert last(results, "burden_gap") == pytest.approx((7.15 - 2.15) / 60)
    assert "burden_gap" in {headline.metric for headline in results.headlines}
    assert last(results, "deficit") == pytest.approx(-0.179e6, abs=500)


def test_a_wave_of_retirements_is_seen(shared):
    """The expected figures are rounded to the franc, from annuities of five decimals."""
    tables = shared / "data/files/mortality"
    files = [f"mortality.{sex}={tables / f'swiss-1988-93-{sex}.xml'}" for sex in ("men", "women")]
    results = case("retirement-wave", *files)
    actives = [95_000_000, 90_804_000, 86_099_760, 80_868_629, 75_091_412, 68_748_360]
    assert values(results, "liabilities", "active_capital") == pytest.approx(actives, abs=1)
    pensioners = [33_923_672, 43_384_487, 52_867_619, 62_366_851, 71_876_918, 81_393_601]
    assert values(results, "liabilities", "pensioner_capital") == pytest.approx(pensioners, abs=2)
    deficits = [0, 1_370_107, 2_823_430, 4_362_751, 5_990_928, 7_710_899]
    assert values(results, "deficit") == pytest.approx(deficits, abs=2)


class TestFurtherClasses:
    MEAN = 0.45 * math.exp(0.01) + 0.3 * math.exp(0.05) + 0.25 * math.exp(0.03) - 0.02

    def test_real_estate_earns_its_premium(self):
        results = case("real-estate")
        assert last(results, "coverage_ratio", statistic="mean") == pytest.approx(
            self.MEAN, abs=0.002
        )
        assert [note for note in results.notes if note.kind is Kind.UNUSED] == []

    def test_with_no_premium_and_no_risk_it_is_cash(self):
        still = case("real-estate", "market.classes.real_estate={premium: 0%, volatility: 0%}")
        cash = case("real-estate", "allocation={cash: 70%, real_estate: null}")
        ratios = [last(each, "coverage_ratio", statistic="p5") for each in (still, cash)]
        assert ratios[0] == pytest.approx(ratios[1])
        assert [note.subject for note in cash.notes if note.kind is Kind.UNUSED] == [
            "market.classes"
        ]

    def test_a_shock_takes_its_share_of_the_class(self):
        still = [
            "market.equity.volatility=0%",
            "market.classes.real_estate.volatility=0%",
            FEW_PATHS,
        ]
        results = case("real-estate", *still, "market.shocks={equity: {2027: -30%}}")
        shocked = self.MEAN - 0.3 * 0.3 * math.exp(0.05)
        assert last(results, "coverage_ratio", statistic="mean") == pytest.approx(shocked)

    @pytest.mark.parametrize(
        ("override", "message"),
        [
            ("market.classes=null", "add `market.classes.real_estate`"),
            ("allocation.real_estate=30%", "sum to 105%"),
            ("market.classes.real_estate.correlations={mortgages: 0.2}", "`classes` lacks"),
            ("market.classes.real_estate.correlations={equity: 0.9, short_rate: 0.9}", "at once"),
        ],
    )
    def test_what_describes_no_market_is_refused(self, override, message):
        assert message in refusal(case, "real-estate", override)
