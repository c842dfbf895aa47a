"""`population.projected`, on a made-up cube under OFS's labels."""

import itertools

import numpy as np
import pytest

from tasks.engines.population.balance import fold
from tasks.ingest.reading import is_reading
from tests import cubes
from tests.cubes import CLOSING, DEATHS, FRENCH, GERMAN, OPENING, scenario_cube
from tests.support import checked, compute, noted, refusal, stocks_csv

FIGURES = cubes.scenario_figures()
OBSERVED = "population.observed=stocks.csv"


@pytest.fixture(autouse=True)
def _scenario(work):
    work.write("cube.px", scenario_cube(FIGURES, nationalities=[0]))
    work.write(
        "s.yaml",
        """\
        model: demography
        years: {first: 2025, last: 2027}
        population: {projected: cube.px, scenario: B-00-2025}
        """,
    )


def ours(results, column):
    return results.details["population_by_age"][column].to_numpy().reshape(3, 2, 100)


def theirs(measure, scenario=1):
    return fold(np.moveaxis(FIGURES[scenario, 0, 1:, 1:, :, measure], -1, 0))


@pytest.mark.parametrize("labels", [GERMAN, FRENCH], ids=["de", "fr"])
@pytest.mark.parametrize("nationalities", [(0, 1, 2, 3), (1, 2, 3)], ids=["total", "parts"])
def test_each_person_counts_once(work, labels, nationalities):
    work.write("cube.px", scenario_cube(FIGURES, labels, nationalities))
    results = compute("s.yaml")
    assert np.array_equal(ours(results, "population"), theirs(CLOSING))
    assert np.array_equal(ours(results, "deaths"), theirs(DEATHS))
    assert all(map(is_reading, results.notes))


def test_a_csv_export_with_a_column_for_each_measure(work):
    axes = (GERMAN.sexes, GERMAN.ages, cubes.YEARS)
    rows = zip(itertools.product(*axes), FIGURES[0, 0].reshape(-1, 7), strict=True)
    lines = [[*GERMAN.dimensions[2:5], *GERMAN.measures], *([*key, *row] for key, row in rows)]
    work.write("cube.csv", "\n".join(";".join(map(str, line)) for line in lines).encode("cp1252"))
    results = compute("s.yaml", "population={projected: cube.csv, scenario: null}")
    assert np.array_equal(ours(results, "population"), theirs(CLOSING, 0))


def test_a_scenario_is_chosen_by_its_letter_and_never_by_default():
    results = compute("s.yaml", "population.scenario=A")
    assert np.array_equal(ours(results, "population"), theirs(CLOSING, 0))
    assert "Referenzszenario A-00-2025" in refusal(checked, "s.yaml", "population.scenario=null")


def test_each_cohort_keeps_its_gap_to_the_scenario(work):
    """Section 1.2 of the paper."""
    stocks = stocks_csv(persons=1200, top_age=104).replace("2024,m,40,1200", "2024,m,40,1250")
    work.write("stocks.csv", stocks)
    results = compute("s.yaml", OBSERVED)
    gap = ours(results, "population") - theirs(CLOSING)
    assert np.argwhere(gap).tolist() == [[0, 0, 41], [1, 0, 42], [2, 0, 43]]
    assert gap.sum() == 3 * 50
    assert noted(results, "gap_to_population_scenario")[0].arguments["gap"] == 50


def test_a_cohort_smaller_than_its_exits_stops_at_zero(work):
    stocks = stocks_csv(persons=1200, top_age=104)
    work.write("stocks.csv", stocks.replace(",f,5,1200", ",f,5,0").replace(",m,5,1200", ",m,5,0"))
    results = compute("s.yaml", OBSERVED)
    assert ours(results, "population").min() == 0
    assert noted(results, "exits_exceed_cohort")[0].kind == "data"


def test_a_partial_or_edited_cube_is_refused(work):
    work.write("cube.px", scenario_cube(FIGURES, nationalities=[1, 2]))
    assert "not the whole population" in refusal(checked, "s.yaml")
    work.write("cube.px", scenario_cube(FIGURES, nationalities=[0], measures=[OPENING, CLOSING]))
    assert "no figures for births, deaths, immigration, emigration" in refusal(checked, "s.yaml")
    edited = FIGURES.copy()
    edited[0, 0, 1, 41, 0, DEATHS] += 100
    work.write("cube.px", scenario_cube(edited, nationalities=[0]))
    assert "Mann / 40 Jahre / 2025 / Bevölkerungsstand am 31." in refusal(checked, "s.yaml")


def test_a_cube_without_its_oldest_ages_is_refused(work):
    labels = GERMAN._replace(ages=GERMAN.ages[:101])
    work.write("cube.px", scenario_cube(FIGURES[:, :, :, :101], labels, nationalities=[0]))
    assert "this total is not the sum by age" in refusal(checked, "s.yaml")
