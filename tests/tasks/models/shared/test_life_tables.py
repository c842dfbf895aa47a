"""Life tables from file to annuity."""

import io

import numpy as np
import polars as pl
import pyliferisk
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from schemas.scenarios.mortality import Mortality
from tasks.engines import annuities
from tasks.engines.annuities import Reversion
from tasks.engines.life_table import AGES, LifeTable, covered, life_expectancy
from tasks.ingest.sources import ingest_source
from tasks.models.base import Inputs
from tasks.models.shared.life_tables import basis as mortality
from tests.support import printed, refusal, warned

BORN = np.array([1961.0])
# De Moivre's law: as many die at each age, up to 100.
DE_MOIVRE = [1 / (100 - age) for age in range(100)]


def load(stated, births=range(1961, 1962)):
    section = Mortality.model_validate(stated)
    inputs = {name: ingest_source(s).checked for name, s in mortality.sources(section).items()}
    return mortality.for_annuities(section, Inputs(inputs), births)


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.fixture
def tables(shared):
    return shared / "data/files/mortality"


def theirs(file, interest):
    per_mille = [1000 * q for q in printed(file)]
    return pyliferisk.Actuarial(nt=[0, *per_mille], i=interest)


class TestAnnuities:
    @pytest.mark.parametrize("interest", [0.0, 0.015, 0.04])
    def test_agree_with_pyliferisk_on_the_swiss_table(self, tables, interest):
        """The same sums in another order, so only rounding may differ."""
        files = {sex: tables / f"swiss-1988-93-{sex}.xml" for sex in ("men", "women")}
        table = load(files).table
        for sex, file in enumerate(files.values()):
            book = theirs(file, interest)
            lives = annuities.lives(table, BORN, 65, Reversion())
            monthly = annuities.factors(lives, annuities.monthly_in_advance(interest))
            settled = annuities.factors(lives, annuities.at_year_end(interest))
            for age in (30, 58, 65, 80, 100):
                due, arrears = pyliferisk.aax(book, age), pyliferisk.ax(book, age)
                assert monthly.pensioner[sex, 0, age] == pytest.approx(
                    pyliferisk.aax(book, age, 12), rel=1e-10
                )
                assert settled.survivor[sex, 0, age] == pytest.approx(
                    (due / (1 + interest) + arrears) / 2, rel=1e-10
                )
            assert monthly.deferred[sex, 0, 40] == pytest.approx(
                pyliferisk.nEx(book, 40, 25) * pyliferisk.aax(book, 65, 12), rel=1e-10
            )

    def test_a_reversion_is_the_spouses_annuity_less_the_joint_one(self, tables):
        files = {"men": tables / "TH00-02.xml", "women": tables / "TF00-02.xml"}
        men, women = (theirs(file, 0.02) for file in files.values())
        found = annuities.at_retirement(load(files).table, BORN, 65, 0.02, Reversion(0.6, 0.8, 3))
        for sex, (own, other, age) in enumerate([(men, women, 62), (women, men, 68)]):
            both = (own.lx[65 + t] * other.lx[age + t] / 1.02**t for t in range(44))
            joint = sum(both) / own.lx[65] / other.lx[age]
            reversion = 0.6 * 0.8 * (pyliferisk.aax(other, age) - joint)
            assert found[sex, 0] == pytest.approx(pyliferisk.aax(own, 65, 12) + reversion, rel=1e-9)

    @given(st.floats(0.01, 0.5), st.floats(0, 0.1), st.integers(0, 70))
    def test_under_a_constant_hazard_a_pension_is_a_geometric_series(self, q, interest, age):
        table = LifeTable(np.full((2, 1, len(AGES)), q)).closed()
        ratio = (1 - q) / (1 + interest)
        due = (1 - ratio ** (131 - age)) / (1 - ratio)
        found = annuities.at_retirement(table, BORN, age, interest, Reversion())
        assert found == pytest.approx(due - 11 / 24)


class TestPublishedTables:
    @pytest.mark.parametrize("name", ["TGH05", "TGF05"])
    @pytest.mark.parametrize("born", [1900, 1950, 2005])
    def test_generations_give_back_their_survivors(self, tables, name, born):
        survivors = [x for x in printed(tables / f"{name}.xml", born) if x]
        [q] = load(tables / f"{name}.xml").table.cohorts(np.array([born]))[0]
        ages = AGES[covered(q)]
        assert ages[0] == max(1996 - born, 0)
        assert np.append(1, np.cumprod(1 - q[ages]))[:-1] == pytest.approx(survivors)

    def test_a_later_generation_takes_the_last_and_swapped_sexes_are_doubted(self, tables):
        files = {"men": tables / "TGF05.xml", "women": tables / "TGH05.xml"}
        basis = load(files, range(2000, 2011))
        assert warned(basis, "no generations 2006-2010")
        assert warned(basis, "Are the sexes swapped?")

    def test_a_table_that_does_not_end_at_1_is_closed(self, tables):
        basis = load(tables / "MR.xml")
        assert basis.table.q[0, 0, 119:121].tolist() == [0.922097, 1]
        assert warned(basis, "does not end at qx = 1")

    def test_select_and_abridged_tables_are_refused_by_name(self, tables):
        message = refusal(load, tables / "select-and-ultimate.xml")
        assert "'1986-92 CIA - Male, ANB' is a select table" in message
        assert "an abridged table" in refusal(load, tables / "switzerland-un-abridged.csv")

    def test_calendar_years_are_read_along_the_diagonal(self, tables):
        file = tables / "switzerland-hmd-1950-2016.csv"
        rate = pl.read_csv(file).filter(year=2000, sex="f", age=70)["mx"].item()
        q = load(file).table.cohorts(np.array([1930]))
        assert q[1, 0, 70] == pytest.approx(1 - np.exp(-rate))

    @pytest.mark.parametrize(("year", "years_off"), [(2017, 0.5), (2022, 0.75)])
    def test_the_built_in_table_beyond_its_fit(self, tables, year, years_off):
        """UN World Population Prospects 2024. Five coefficients are good for half a year.

        A trend knows nothing of the pandemic, which 2020-2025 includes.
        """
        rates = pl.read_csv(tables / "switzerland-un-abridged.csv")
        rates = rates.with_columns(pl.col("age").str.strip_suffix("+").cast(int))
        rates = rates.filter(pl.col("age") >= 65, period=f"{year - 2}-{year + 3}").sort("age")
        ours = life_expectancy(load({"year": year}).table.q[:, 0], 65)
        for sex, letter in enumerate("mf"):
            m = rates.filter(sex=letter)["mx"].to_numpy()
            alive = np.append(1, np.exp(-5 * m[:-1].cumsum()))
            assert ours[sex] == pytest.approx((-np.diff(alive, append=0) / m).sum(), abs=years_off)


class TestLayouts:
    def test_every_layout_gives_de_moivres_expectancy(self, work):
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["Age", "Hommes", "Femmes"])
            for age, q in enumerate(DE_MOIVRE):
                sheet.write_row(age + 1, 0, [age, q, q])
        files = {
            "q.csv": lines("age,qx", enumerate(DE_MOIVRE)),
            "l.csv": lines("age,lx", ((age, 1000 * (100 - age)) for age in range(101))),
            "all.csv": lines("x,lx,Lx,qx", ((age, 1, 1, q) for age, q in enumerate(DE_MOIVRE))),
            "wide.xlsx": buffer.getvalue(),
        }
        for name, content in files.items():
            table = load(work.write(name, content)).table
            assert life_expectancy(table.q, 60) == pytest.approx(20), name

    def test_years_across_the_top_must_be_explained(self, work):
        rows = ((age, q, q / 2 if age < 99 else 1) for age, q in enumerate(DE_MOIVRE))
        file = work.write("q.csv", lines("age,1960,1961", rows))
        assert "set mortality.years_are" in refusal(load, file)
        by_birth, by_year = (
            load({"file": file, "years_are": meaning}).table.cohorts(np.array([1960]))[0, 0, 60]
            for meaning in ("birth_years", "calendar_years")
        )
        assert (by_birth, by_year) == (1 / 40, 1 / 80)

    def test_survivors_that_all_start_in_one_year_are_generations_whatever_the_header(self, work):
        rows = [(y, age, 100 - age) for y in (1960, 1961, 1962) for age in range(1996 - y, 101)]
        assert load(work.write("l.csv", lines("year,age,lx", rows))).table.by_birth

    @pytest.mark.parametrize(
        ("text", "message"),
        [
            (lines("age,qx", enumerate(DE_MOIVRE[:70])), "stops while 86% of those aged 65"),
            (lines("age,qx", [r for r in enumerate(DE_MOIVRE) if r[0] != 70]), "no qx for ages 70"),
            ("age,qx\n60,8.5\n61,9", "row 2, column 'qx': found '8.5'; write a probability"),
            ("age,qx\n0,1\n1,0.99", "head the column lx"),
            ("age,lx\n0,100\n1,90\n2,95", "row 4, column 'lx': found '95'; more survivors"),
            ("age,lx\n0,100\n1,90\n3,80", "the age before this one is missing"),
            ("age,sex,qx\n99,m,1", "no rates for women"),
            ("age,year,qx\n99,2000,1\n99,2002,1", "no table for 2001"),
            ("<XTbML><ContentType>Projection Scale</ContentType></XTbML>", "not mortality"),
            ("<XTbML><Table>", "not readable XML"),
        ],
        ids=range(10),
    )
    def test_a_faulty_table_is_refused(self, work, text, message):
        assert message in refusal(load, work.write("table.csv", text))
