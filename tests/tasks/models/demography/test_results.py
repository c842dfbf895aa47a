import polars as pl
import pytest

from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.reading import is_reading
from tasks.ingest.sources import Source, ingest_source
from tests.support import DATA, by_age, checked, compute, noted, refusal, series, stocks_csv

A = "population.scenario=A-00-2025"
BUILT_IN = ("switzerland", A)


@pytest.fixture(scope="module")
def ofs(shared):
    def ofs(name, reader):
        return ingest_source(
            Source(shared / "data/files/ofs" / name, READERS[reader])
        ).checked.table

    return ofs


@pytest.fixture(scope="module")
def observed(ofs):
    return ofs("population-by-age-1860-2024.px", "observed").with_columns(pl.col("sex").str.head(1))


@pytest.fixture(scope="module")
def swiss(shared):
    return DATA / "contract/population-switzerland.yaml"


@pytest.fixture(params=["built-in", "observed"])
def contract(request):
    """The Swiss contract scenario on either past. Only OFS's needs other people's data."""
    if request.param == "observed":
        return [request.getfixturevalue("swiss")]
    return [DATA / "contract/population-switzerland.yaml", "population.observed=null"]


def totals(table, low=0, high=200):
    ages = table.filter(pl.col("age").is_between(low, high))
    return dict(ages.group_by("year").agg(pl.sum("population")).rows())


def test_observed_years_are_ofss_to_the_person(swiss, observed):
    results = compute(swiss, A, "years.first=1948")
    assert series(results, "population")[2024] == 9_051_029
    assert series(results, "population", "65+")[2024] == 1_769_253
    assert len(by_age(results).join(observed, on=["year", "sex", "age", "population"])) == 77 * 200


@pytest.mark.parametrize("scenario", ["A-00-2025", "B-00-2025", "C-00-2025"])
def test_scenarios_have_ofss_flows_and_keep_the_gap_of_2024(contract, scenario):
    """A millionth of a person is the rounding of floats."""
    published = pl.read_csv(DATA / "published/ofs-scenario-totals.csv").filter(scenario=scenario)
    results = compute(*contract, f"population.scenario={scenario}")
    gap = series(results, "population")[2024] - published["pop_31dec"][0]
    later = published.slice(1).with_columns(population=pl.col("pop_31dec") + gap)
    assert later["year"].to_list() == list(range(2025, 2076))
    for metric in ("births", "deaths", "immigration", "emigration", "population"):
        ours = [series(results, metric)[year] for year in later["year"]]
        assert ours == pytest.approx(later[metric].to_list(), abs=1e-6, rel=0)
    assert noted(results, "ages_reconstructed")[0].arguments["year"] == 2025


def test_every_cohort_balances_and_carries_over_from_1948_to_2075(contract):
    results = compute(*contract, A, "years.first=1948")
    rows, c = by_age(results), pl.col
    gap = c("opening") + c("births") - c("deaths") + c("net_migration") - c("population")
    assert rows.select(gap.abs().max()).item() < 1e-9
    aged = rows.group_by("sex", year=c("year") + 1, age=(c("age") + 1).clip(0, 99)).agg(
        carried=pl.sum("population")
    )
    both = rows.join(aged, on=["year", "sex", "age"])
    assert len(both) == 127 * 2 * 99
    assert (both["opening"] == both["carried"]).all()


def test_aargau_is_ofss_own_result(shared, ofs):
    """OFS projects two nationalities in whole persons; the merged rates leave a small gap."""
    published = ofs("aargau-published-reference-scenario.csv", "observed")
    results = compute(DATA / "contract/population-aargau.yaml")
    assert series(results, "population") == pytest.approx(totals(published), rel=0.0006)
    both = results.details["population_by_age"].join(published, on=["year", "sex", "age"])
    both = both.filter(pl.col("age") <= 90)
    assert len(both) == 31 * 2 * 91
    assert (both["population"] / both["population_right"] - 1).abs().max() < 0.003
    assert all(map(is_reading, results.notes))


def test_totals_reconstruct_the_ages_of_a_known_projection(shared, ofs, work):
    """Aargau's own totals under the national patterns. The limits guard the manual's."""
    scenario = DATA / "contract/population-aargau.yaml"
    flows = by_age(compute(scenario)).group_by("year").agg(pl.col(pl.Float64).sum())
    flows = flows.with_columns(immigration=pl.col("net_migration") + pl.col("emigration"))
    file = work.write("totals.csv", flows.write_csv())
    results = compute(scenario, f"population={{rates: null, scenario: null, totals: {file}}}")
    published = ofs("aargau-published-reference-scenario.csv", "observed")
    assert series(results, "population", "20-64") == pytest.approx(
        totals(published, 20, 64), rel=0.01
    )
    assert series(results, "population", "65+") == pytest.approx(totals(published, 65), rel=0.048)


@pytest.mark.parametrize(
    ("segment", "low", "high", "room"), [("20-64", 20, 64, 0.006), ("65+", 65, 99, 0.007)]
)
def test_the_built_in_switzerland_is_near_ofss_from_2000(observed, segment, low, high, room):
    """Odd years were left out of the fit."""
    ours = series(compute(*BUILT_IN, "years={first: 2000, last: 2024}"), "population", segment)
    assert ours == pytest.approx(
        totals(observed.filter(pl.col("year") >= 2000), low, high), rel=room
    )


def test_the_built_in_death_rates_give_hmds_life_expectancy(shared, swiss):
    """Thirteen knots in age and four in time leave it up to 0.7% off, or half a year."""
    hmd = f"population.mortality={shared}/data/files/mortality/switzerland-hmd-1950-2016.csv"

    def expectancy(*overrides):
        rows = by_age(compute(swiss, A, "years={first: 1990, last: 2016}", *overrides))
        survival = 1 - pl.col("deaths") / (pl.col("opening") + pl.col("births"))
        years = rows.group_by("year", "sex", maintain_order=True).agg(e=survival.cum_prod().sum())
        return years["e"].to_list()

    assert expectancy() == pytest.approx(expectancy(hmd), rel=0.01)


def test_the_reconstructed_ages_agree_with_ofss_press_release(contract):
    """OFS, April 2025, scenario A: the 65+ grow fastest in 2029, by 2.6%, and by about 50% from
    2024 to 2055. None of this entered the fit. The tolerances are its rounding, and
    0.1 point more on the built-in past."""
    built_in = "population.observed=null" in contract
    old = series(compute(*contract, A), "population", "65+")
    growth = {year: old[year] / old[year - 1] - 1 for year in range(2025, 2056)}
    assert growth[2029] == pytest.approx(0.026, abs=0.0015 if built_in else 0.0005)
    assert max(growth, key=growth.get) == 2029
    assert old[2055] / old[2024] == pytest.approx(1.5, abs=0.05)


def test_the_built_in_switzerland_is_small_and_says_what_it_is():
    run = checked(*BUILT_IN)
    assert len(run.inputs["population.built_in"].table) < 500
    assert {note.kind for note in run.notes} == {"assumption"}
    assert "population.built_in" in {note.subject for note in run.notes}
    assert noted(run, "population_built_in")


def test_past_deaths_from_a_life_table_are_near_the_registered_ones(shared, swiss, ofs):
    """Within 1%, but for 2001-2010: there a gap builds up, and ends with the register census."""
    hmd = shared / "data/files/mortality/switzerland-hmd-1950-2016.csv"
    results = compute(swiss, A, "years={first: 1950, last: 2018}", f"population.mortality={hmd}")
    registered = dict(
        ofs("deaths.px", "deaths").filter(pl.col("year").is_between(1950, 2018)).rows()
    )
    for year, deaths in series(results, "deaths").items():
        assert deaths == pytest.approx(registered[year], rel=0.032 if 2000 < year <= 2010 else 0.01)
    assert noted(results, "death_rates_built_in")[0].arguments == {"years": "2017-2018"}
    assert [note.subject for note in noted(results, "input_not_needed")] == ["population.totals"]


def test_registered_births_and_deaths_are_kept(shared, swiss):
    files = [f"population.{k}={shared}/data/files/ofs/{k}.px" for k in ("births", "deaths")]
    results = compute(swiss, A, *files)
    assert series(results, "births")[2024] == pytest.approx(78_256)
    assert series(results, "deaths")[2024] == pytest.approx(71_942)
    assert not noted(results, "births_inferred") + noted(results, "deaths_from_rates")


class TestOwnFiles:
    @pytest.fixture(autouse=True)
    def _files(self, work):
        work.write("stocks.csv", stocks_csv((2023, 2024)))
        scenario = "model: demography\nyears: {first: 2023, last: 2024}\n"
        work.write("s.yaml", scenario + "population: {observed: stocks.csv}")

    def test_what_is_not_known_is_left_out_and_not_zero(self):
        results = compute("s.yaml")
        assert list(series(results, "deaths")) == [2024]
        assert series(results, "immigration") == {}
        assert series(results, "old_age_ratio")[2023] == 35 / 45
        assert noted(results, "population_flows_missing")[0].arguments == {"years": "2023"}

    def test_qx_and_mx_describe_the_same_mortality(self, work):
        work.write("q.csv", stocks_csv(persons=0.1).replace("population", "qx"))
        deaths = by_age(compute("s.yaml", "population.mortality=q.csv")).filter(year=2024, age=50)
        assert deaths["deaths"].to_list() == pytest.approx([100, 100])

    @pytest.mark.parametrize(
        ("stocks", "override", "message"),
        [
            (stocks_csv((2023, 2024)), "years.last=2025", "but the past ends with 200,000"),
            (stocks_csv((2021,), 45_000), "years={first: 2025, last: 2025}", "observed up to 2023"),
            (stocks_csv((2022, 2024)), "name=s", "no figures for 2023; it holds 2022, 2024"),
            (stocks_csv((2023, 2024), top_age=90), "name=s", "ages end at 90"),
            (
                stocks_csv((2023, 2024)).replace("2024,f,7,1000\n", ""),
                "name=s",
                "women aged 7 in 2024",
            ),
            (
                stocks_csv((2023, 2024)),
                "population={rates: a, totals: b}",
                "set all but one to null",
            ),
            (
                stocks_csv((2023, 2024)),
                "population.deaths=deaths.csv",
                "71,942 deaths among 200,000",
            ),
        ],
        ids=range(7),
    )
    def test_impossible_scenarios(self, work, stocks, override, message):
        work.write("stocks.csv", stocks)
        work.write("deaths.csv", "year,deaths\n2024,71942")
        assert message in refusal(checked, "s.yaml", override)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("years.first=1947", "starts in 1948"),
        ("years.last=2080", "no figures for 2076-2080"),
        ("population.scenario=D", "'A-00-2025', 'B-00-2025', 'C-00-2025'"),
        ("population.rates=r.csv", "add `observed`"),
    ],
)
def test_beyond_the_built_in_switzerland(override, message):
    assert message in refusal(checked, *BUILT_IN, override)
