from dataclasses import replace

import polars as pl
import pytest

from tasks.engines.avs import labour
from tasks.models.avs.inputs import SOURCES
from tasks.models.avs.law import Law
from tasks.models.avs.prepare import prepare
from tasks.models.base import Inputs
from tests.support import checked, noted

TODAY = ("avs-current-law", "years.last=2040", "prices=null")


def test_as_of_keeps_the_indices_before_its_year():
    past = ("lea-I", "years={first: 2018, last: 2018}")
    then, now = (
        checked(*past, f"law.as_of={year}").job.indices.prices[2018] for year in (2019, 2026)
    )
    assert then == now


UNEMPLOYMENT = "law.other_parameters.unemployment_benefit_rate"


@pytest.fixture(scope="module")
def run():
    return checked(*TODAY)


def unverified(notes):
    """The verified year of each table or parameter that the notes say a run has passed."""
    arguments = [note.arguments for note in notes if note.code == "law_not_verified"]
    return {name: each["year"] for each in arguments for name in each["name"].split(", ")}


def with_column(run, name, column):
    """A run's inputs, with one column of a table changed."""
    source = run.inputs[name]
    return Inputs({**run.inputs, name: replace(source, table=source.table.with_columns(column))})


def test_every_law_table_has_a_verified_year_that_a_later_run_notes(run):
    tables = {name for name in SOURCES if name.startswith("law.")} - {"law.verified"}
    assert unverified(run.notes) == dict.fromkeys(tables, 2026) | {UNEMPLOYMENT: 2008}
    assert noted(run, "minimum_pension_second_hand")[0].arguments["year"] == 2027
    law = Law(run.scenario.law, Inputs(run.inputs))
    assert unverified(law.notes(2026)) == {UNEMPLOYMENT: 2008}


def test_a_table_that_lags_the_others_is_named_alone(run):
    lagging = pl.col("verified_through") - (pl.col("table") == "law.cohorts")
    law = Law(run.scenario.law, with_column(run, "law.verified", lagging))
    assert unverified(law.notes(2026)) == {"law.cohorts": 2025, UNEMPLOYMENT: 2008}


def test_a_past_law_says_so_and_needs_no_later_verification():
    past = checked("lea-I")
    assert noted(past, "avs_law_as_of")[0].arguments == {"year": 2007}
    assert not unverified(past.notes)
    assert not noted(past, "minimum_pension_second_hand")


def test_the_unemployed_pay_on_the_benefit_rate_of_the_table(run):
    def paid(job):
        [(population, market)] = job.insured
        by_status = market.contributions(population, {2024: job.labour[2024]})[2024].francs
        return by_status[..., labour.UNEMPLOYED].sum()

    lower = with_column(run, "law.other_parameters", pl.col("value").replace(0.8, 0.7))
    assert paid(prepare(run.scenario, lower)) / paid(run.job) == pytest.approx(7 / 8)
