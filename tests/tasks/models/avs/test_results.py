import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.inputs.avs import CIVIL_STATUSES, MARITAL_STATUSES
from tasks.engines.avs.civil_status import AGE_GAPS
from tasks.engines.avs.formula import CLASSES
from tests.support import checked, compute, noted, series

TODAY = ("avs-current-law", "years.last=2040", "prices=null")
SHORT = ("lea-RA10", "years={first: 2008, last: 2010}")


@pytest.fixture(scope="module")
def today():
    return compute(*TODAY)


@pytest.fixture(scope="module")
def short():
    return compute(*SHORT)


def change(results, base, metric, segment="all"):
    before = series(base, metric, segment)
    return {year: value - before[year] for year, value in series(results, metric, segment).items()}


def of_cohort(results, column, sex, birth_year):
    rows = results.details["avs_pensions"].filter(
        pl.col("year") - pl.col("age") == birth_year, sex=sex
    )
    return dict(rows.group_by("age").agg(pl.sum(column)).rows())


def test_no_anticipation_is_the_base_model():
    nobody = "retirement={men: {early: [0%, 0%]}, women: {early: {1939: [0%]}, deferred: [0%]}}"
    assert compute("lea-RA10", nobody).table.equals(compute("lea-I").table)


@settings(max_examples=4)
@given(st.integers(0, 30), st.integers(0, 100))
def test_migration_settings_leave_total_pensions_unchanged(short, returning, years):
    moved = compute(
        *SHORT, f"migration={{return_probability: {returning}%, emigrant_years: {years}%}}"
    )
    assert series(moved, "pensions") == pytest.approx(series(short, "pensions"), rel=1e-12)
    assert series(moved, "pensions", "abroad") != series(short, "pensions", "abroad")


def test_the_13th_is_a_twelfth_less_what_the_years_dead_drew(today):
    """About 4% of pensioners die in a year, having drawn half of it."""
    without = compute(*TODAY, "law.extra_pensions=0")
    extra = change(today, without, "pensions")
    assert extra[2025] == 0
    assert 0.97 < 12 * extra[2026] / series(without, "pensions")[2026] < 0.99
    assert change(today, without, "expenditure") == pytest.approx(extra)


def test_womens_reference_age_rises_by_months():
    """Born in 1962, a woman retires at 64 and a half: by December of 2026, 5 in 12 draw."""
    results = compute(*TODAY, "retirement=null")
    for birth_year, months_later in ((1960, 0), (1961, 3), (1962, 6), (1963, 9)):
        drawing = of_cohort(results, "pensioners", "women", birth_year)
        assert drawing[64] / drawing[66] == pytest.approx((11 - months_later) / 12, rel=0.03)
    assert 64 not in of_cohort(results, "pensioners", "women", 1964)


def test_the_transitional_cohorts_get_their_supplement_or_their_lower_reduction():
    def at_70(*overrides):
        common = (
            "retirement=null",
            "retirement.women.reference_age={1961: 65}",
            "law.extra_pensions=0",
        )
        fixed = ("economy={wage_growth: 0%, inflation: 0%}", "years.first=2034", "account=null")
        fixed += ("pensioners.recalculation=null",)
        results = compute(*TODAY, *common, *fixed, *overrides)
        francs, persons = (
            of_cohort(results, c, "women", 1964)[70] for c in ("pensions", "pensioners")
        )
        return francs, persons, series(results, "minimum_pension")[2034]

    full, persons, minimum = at_70()
    old_law, _, old_minimum = at_70("law.as_of=2023")
    plain = old_law * minimum / old_minimum
    # CHF 50 to 160 a month, times a partial-pension factor of about 0.6.
    assert 30 < (full - plain) / persons / 12 < 100
    early, *_ = at_70("retirement.women.early={1964: [100%]}")
    ordinary, *_ = at_70("retirement.women={early: {1964: [100%]}, reduction: [6.8%]}")
    assert 1 - 0.035 < early / (ordinary / (1 - 0.068)) < 1


def test_a_deferred_pension_starts_later_and_is_higher_for_good():
    base, late = (
        compute(*TODAY, "retirement=null", f"retirement.men.deferred={{1960: [0%, {share}]}}")
        for share in ("0%", "100%")
    )
    before, after = (of_cohort(results, "pensions", "men", 1960) for results in (base, late))
    assert min(after) == 67
    assert after[75] / before[75] == pytest.approx(1.108)
    assert series(late, "contributions") == series(base, "contributions")


def test_a_lowered_age_may_start_in_january():
    rules = "retirement.men={reference_age: {1944: 64}, early: null}"
    birthday, january = (
        of_cohort(compute(*SHORT, rules, *more), "pensions", "men", 1944)
        for more in ((), ("retirement.men.from_january=[1944]",))
    )
    assert birthday[64] / january[64] == pytest.approx(5.5 / 12, rel=0.02)
    assert birthday[66] == january[66]


def test_each_shipped_reform_acts_from_its_year_and_on_its_side(today):
    age, rate, cap = (
        compute(f"avs-{name}", *TODAY[1:])
        for name in ("reference-age-66", "higher-rate", "higher-couple-cap")
    )
    assert change(age, today, "pensions")[2028] == 0
    assert change(age, today, "pensions")[2040] < 0 < change(age, today, "contributions")[2040]
    assert change(rate, today, "contributions")[2027] == 0
    assert series(rate, "contributions")[2028] / series(today, "contributions")[
        2028
    ] == pytest.approx(9.5 / 8.7)
    assert series(rate, "pensions") == series(today, "pensions")
    assert change(cap, today, "pensions")[2029] == 0 < change(cap, today, "pensions")[2030]


def test_prices_deflate_francs_and_not_persons(today):
    real = compute(*TODAY, "prices=2030")
    assert series(real, "pensions")[2040] == pytest.approx(
        series(today, "pensions")[2040] / 1.01**10
    )
    assert series(real, "pensioners") == series(today, "pensioners")
    for results, level in ((real, "2030"), (today, "current")):
        declared = {name: (m.stored_unit, m.price_level) for name, m in results.metrics.items()}
        assert declared.pop("pensioners") == ("persons", None)
        assert declared.pop("fund_ratio") == ("fraction", None)
        assert declared.pop("first_shortfall_year") == ("year", None)
        assert set(declared.values()) == {("CHF", level)}


def test_drifts_move_contributions(short):
    drifting = compute(*SHORT, "labour.wage_drift={2001: 0%, 2010: 1%}")
    assert change(drifting, short, "contributions")[2010] == 0
    assert series(drifting, "contributions")[2009] == pytest.approx(
        series(short, "contributions")[2009] / 1.01, rel=5e-4
    )
    working = compute(*SHORT, "labour.participation_drift.women={1995: 0%, 2009: 10%}")
    assert change(working, short, "contributions", "women")[2008] == 0
    assert change(working, short, "contributions", "women")[2010] > 0
    assert series(working, "contributions", "men") == series(short, "contributions", "men")


def test_the_detail_views_add_up_to_the_results(work):
    work.run("avs-current-law", "--set", "years.last=2026")
    for metric in ("contributions", "pensions", "pensioners"):
        [(detail,)] = work.sql(f"SELECT sum({metric}) FROM avs_by_cohort WHERE year = 2026")
        query = f"SELECT value FROM headlines WHERE metric = '{metric}'"
        assert detail == pytest.approx(work.sql(query)[0][0], rel=1e-9)


def test_an_office_can_supply_every_table(work, short):
    """The built-in curves, written out as an office's own tables, give the same results."""
    job = checked(*SHORT).job

    def table(key, array, column, **axes):
        grid = np.meshgrid(*map(np.asarray, axes.values()), indexing="ij")
        rows = pl.DataFrame(
            dict(zip(axes, map(np.ravel, grid), strict=True)) | {column: np.ravel(array)}
        )
        if "gap" in axes:
            rows = rows.with_columns(spouse_age=pl.col("age") + pl.col("gap")).filter(
                pl.col("age").is_between(60, 65)
            )
        return f"{key}={work.write(f'{key}.csv', rows.write_csv())}"

    sex, ages, years = ["m", "f"], range(100), range(1948, 2011)
    statuses = [job.households.marital_status(year)[:, 55:76] for year in years]
    own = [
        table("labour.wages", job.labour[2010].wages, "income", year=[2010], sex=sex, age=ages),
        table(
            "migration.emigration",
            [job.insured[0].population[y].emigration for y in years],
            "emigrants",
            year=years,
            sex=sex,
            age=ages,
        ),
        table(
            "pensioners.civil_status",
            statuses,
            "share",
            year=years,
            sex=sex,
            age=range(55, 76),
            civil_status=MARITAL_STATUSES,
        ),
        table(
            "pensioners.spouse_ages",
            job.households.spouse_ages,
            "share",
            sex=sex,
            age=ages,
            gap=AGE_GAPS,
        ),
        table(
            "pensioners.mortality_ratios",
            job.households.mortality_ratio,
            "ratio",
            sex=sex,
            age=ages,
        ),
        table(
            "pensioners.income_classes",
            1e4 * job.incomes.classes,
            "persons",
            sex=sex,
            civil_status=CIVIL_STATUSES,
            income_class=CLASSES,
        ),
        table(
            "pensioners.spouse_classes",
            job.incomes.spouse_classes,
            "share",
            sex=sex,
            income_class=CLASSES,
            spouse_class=CLASSES,
        ),
    ]
    results = compute(*SHORT, *own)
    assert results.table["value"].to_list() == pytest.approx(
        short.table["value"].to_list(), rel=1e-9
    )
    stand_ins = {"pensioners.built_in", "labour.built_in", "migration.emigration"}
    assert stand_ins <= {note.subject for note in short.notes}
    assert not stand_ins & {note.subject for note in noted(results, "file_statement")}
    assert not noted(results, "emigration_fitted")
    assert [note.subject for note in noted(results, "unused_with_key")] == [
        "pensioners.income_level"
    ]
    assert noted(results, "wage_level_self_employed_only")
