"""Publishers' exports, as they hand them out."""

import gzip
import json
from datetime import date

import polars as pl
import pytest

from tasks.ingest.publishers import population_tables as population
from tasks.ingest.publishers.yield_tables import OLO_YIELDS, YIELDS
from tasks.ingest.sources import Source, ingest_source
from tasks.models.avs import inputs as avs
from tasks.models.shared.life_tables import inputs as life_tables
from tests.cubes import GERMAN, px
from tests.support import refusal

READERS = population.READERS | avs.READERS | {"yields": YIELDS, "life": life_tables.READER}
CUBE = "ofs/population-by-age-1860-2024.px"
MAY = [(date(2024, 5, 1), 0.0305)]


def has(rows, column, value, **where):
    """So many rows, and a figure as the file prints it or as its publisher states it."""
    return lambda table, _: (
        (len(table), table.filter(**where)[column].sum())
        == (
            rows,
            pytest.approx(value),
        )
    )


def as_the_cube(years):
    return lambda table, cube: len(table) == len(table.join(cube, on=cube.columns)) == years * 200


# A text is the cause for which the file is refused.
FILES = {
    CUBE: ("observed", has(33_000, "population", 9_051_029, year=2024)),
    "ofs/population-stattab-export.xlsx": ("observed", as_the_cube(38)),
    "ofs/population-resaved-damaged.csv": ("observed", as_the_cube(165)),
    "ofs/stattab-years-as-columns.csv": ("observed", as_the_cube(3)),
    "ofs/births.px": ("births", has(222, "total", 62_520, year=1803)),
    "ofs/deaths.px": ("deaths", has(222, "total", 71_942, year=2024)),
    "ofs/aargau-published-reference-scenario.csv": (
        "observed",
        has(6262, "population", 415, year=2055, sex="men", age=100),
    ),
    "ofs/aargau-rates-2025-2055.csv": (
        "rates",
        has(18_786, "death_probability", 0.002639, scenario="high", year=2025, sex="women", age=0),
    ),
    **{
        f"ofs/aargau-start-{name}.csv": ("observed", has(200, "population", n, sex="women", age=0))
        for name, n in (("high", 3729), ("low", 3224), ("reference", 3498))
    },
    "ofs/cantonal-scenario-cube-labels.csv": ("projected", "found 'code', 'text', 'values'"),
    "ofs/cpi.csv": ("economy.indices", "no column for 'wage_index'"),
    "ofs/median-wage-by-age-and-sex-mittelland.xlsx": ("labour.wages", "Bruttolohn (Zentralwert)"),
    "ofs/population-by-civil-status.xlsx": ("pensioners.civil_status", "population by canton"),
    "ofs/pxweb-metadata-reply.json": ("observed", "only the description of the cube"),
    "ofs/stats-swiss-sdmx-excerpt.csv": ("observed", "no column for 'age'; found 'GEO', 'NATCAT'"),
    "ofs/stattab-scenarios-wide-excerpt.csv": ("totals", "no figures for opening, births, deaths"),
    "yields/nbb-sdmx-excerpt.csv": ("yields", has(3, "yield", -0.0037, date=date(2021, 1, 4))),
    "yields/eurostat-long-term-yields.tsv": (
        "yields",
        has(550, "yield", 0.1106, date=date(1980, 1, 1)),
    ),
    "yields/ecb-sdmx-excerpt.csv": ("yields", "REF_AREA holds 'FR', not 'BE'"),
    "yields/ecb-portal-other-series.csv": ("yields", "Government debt held by residents"),
    "yields/fred-switzerland.csv": ("yields", "holds 'IRLTLT01CHM156N'"),
    "mortality/FR.xml": ("life", has(120, "qx", 0.000336, age=0)),
    "mortality/MR.xml": ("life", has(120, "qx", 0.000585, age=0)),
    "mortality/TF00-02.xml": ("life", has(113, "qx", 0.00384, age=0)),
    "mortality/TH00-02.xml": ("life", has(111, "qx", 0.00489, age=0)),
    "mortality/TGF05.xml": ("life", has(8092, "qx", 1 - 80_356 / 100_000, year=1900, age=96)),
    "mortality/TGH05.xml": ("life", has(7866, "qx", 1 - 73_481 / 100_000, year=1900, age=96)),
    "mortality/swiss-1988-93-men.xml": ("life", has(109, "qx", 0.007541994, age=0)),
    "mortality/swiss-1988-93-women.xml": ("life", has(109, "qx", 0.005851404, age=0)),
    "mortality/select-and-ultimate.xml": ("life", "is a select table"),
    "mortality/switzerland-un-abridged.csv": ("life", "an abridged table"),
    "mortality/switzerland-hmd-1950-2016.csv": (
        "mortality",
        has(13_400, "mx", 0.027293, year=1950, sex="women", age=0),
    ),
}


@pytest.fixture(scope="module")
def table(shared):
    def table(name, key):
        return ingest_source(Source(shared / "data/files" / name, READERS[key])).checked.table

    return table


@pytest.fixture(scope="module")
def cube(table):
    return table(CUBE, "observed")


@pytest.mark.parametrize("name", FILES)
def test_each_file_is_read_right_or_refused_with_its_cause(table, cube, name):
    key, expected = FILES[name]
    if isinstance(expected, str):
        assert expected in refusal(table, name, key)
    else:
        assert expected(table(name, key), cube)


def test_the_cube_has_the_totals_that_ofs_publishes(cube):
    totals = dict(cube.group_by("year").agg(pl.sum("population")).rows())
    assert [totals[year] for year in (1948, 2020, 2024)] == [4_611_200, 8_670_300, 9_051_029]


def test_deaths_are_not_births(table):
    assert "no total of births" in refusal(table, "ofs/deaths.px", "births")


def test_eurostats_row_is_the_national_banks_series(table):
    """Two publishers' means of one market: they differ by the days that they count."""
    eurostat = table("yields/eurostat-long-term-yields.tsv", "yields")
    both = eurostat.join(ingest_source(OLO_YIELDS).checked.table, on="date")
    assert len(both) > 300
    assert (both["yield"] - both["yield_right"]).abs().mean() < 0.0004


def json_stat(dimensions, values, **more):
    """The index is listed backwards, since only its numbers give the order."""
    described = {
        name: {
            "category": {
                "index": {f"c{n}": n for n in reversed(range(len(labels)))},
                "label": {f"c{n}": label for n, label in enumerate(labels)},
            }
        }
        for name, labels in dimensions.items()
    }
    sizes = [len(labels) for labels in dimensions.values()]
    return {"id": list(dimensions), "size": sizes, "dimension": described, "value": values, **more}


EUROSTAT = "freq,int_rt,geo\\TIME_PERIOD\t2024-05 \nM,MCBY,AT\t: m\nM,MCBY,BE\t3.05 e\n"
ECB = "Long-term rate (IRS.M.{}.L.L40.CI.0000.EUR.N.Z)"
RATES = {"int_rt": ["EMU convergence criterion bond yields"], "geo": ["Austria", "Belgium"]}


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(EUROSTAT.encode()),
        "observation_date,IRLTLT01CHM156N,IRLTLT01BEM156N\n2024-05-01,.,3.050",
        f"DATE,TIME PERIOD,{ECB.format('FR')},{ECB.format('BE')}\n2024-05-01,2024May,2.9,3.05",
        "DATAFLOW,FREQ: Frequency,IROLOBE2_MATUR: Maturity,TIME_PERIOD: Time,OBS_VALUE\n"
        "BE2:DF(1.0),M: Monthly,10Y: 10 years,2024-05,3.05\n"
        "BE2:DF(1.0),D: Daily,10Y: 10 years,2024-05-02,3.1",
        json.dumps(json_stat({**RATES, "time": ["2024-05"]}, {"1": 3.05})),
    ],
    ids=["eurostat", "fred", "ecb", "nbb", "json-stat"],
)
def test_belgium_is_found_among_other_series(read, content):
    assert read(content, YIELDS).table.rows() == MAY


@pytest.mark.parametrize(
    ("content", "held", "select"),
    [
        (EUROSTAT.replace("BE", "FR"), "'AT', 'FR'", {"geo": "FR"}),
        (
            "DATAFLOW,REF_AREA,ITEM,TIME_PERIOD,OBS_VALUE\nECB:ICP(1.0),BE,HICP,2024-05,3.05",
            "holds ECB:ICP(1.0)",
            {"item": "HICP"},
        ),
        ("Pays;Mois;Taux\nBE;05/2024;3,05%\nFR;05/2024;3%", "'Pays' holds", {"pays": "be"}),
    ],
    ids=["country", "indicator", "several"],
)
def test_another_series_is_named_and_read_only_if_selected(read, content, held, select):
    message = refusal(read, content, YIELDS)
    assert held in message
    assert "files.x.select" in message
    assert read(content, YIELDS, select=select).table.rows() == MAY


PEOPLE = {"Geschlecht": ["Mann", "Frau"], "Alter": ["0 Jahre"], "Jahr": ["2023", "2024"]}
VERSION_2 = json_stat(PEOPLE, [1, 2.125, 3, 4])
VERSION_1 = {
    "dimension": {**VERSION_2["dimension"], "id": VERSION_2["id"], "size": VERSION_2["size"]},
    "value": VERSION_2["value"],
}
CELLS = [(1, 2023, 1), (1, 2024, "2.1250"), (2, 2023, 3), (2, 2024, 4)]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(VERSION_2),
        json.dumps({"dataset": VERSION_1}).encode("utf-16"),
        px(PEOPLE, [1, 2.125, 3, 4]),
        '"Alter","Mann 2023","Mann 2024","Frau 2023","Frau 2024"\n"0 Jahre",1,2.1250,3,4',
        "DATAFLOW,SEX,AGE,TIME_PERIOD,OBS_VALUE,OBS_STATUS\n"
        + "".join(f"CH1.STATPOP:DF(1.0),{sex},Y0,{year},{n},A\n" for sex, year, n in CELLS),
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,SEX,Sexe,AGE,Âge,TIME_PERIOD,Année,OBS_VALUE,"
        "Valeur\n"
        + "".join(
            f"DATAFLOW,X:DF(1.0),Population,I,{sex},{'?HF'[sex]},100,0 an,{year},,{n},\n"
            for sex, year, n in CELLS
        ),
    ],
    ids=["json-stat 2", "json-stat 1", "px", "stat-tab", "sdmx codes", "sdmx names"],
)
def test_one_cube_in_each_format(read, content):
    assert read(content).table.sort("sex", "year")["population"].to_list() == [1, 2.125, 3, 4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps(VERSION_2 | {"label": "Todesfälle nach Alter"}), "holds 'Todesfälle nach"),
        ("freq,age,sex,geo\\TIME_PERIOD\t2024\nA,Y1,F,CH\t5", "on 1 January"),
        (
            px({**PEOPLE, GERMAN.dimensions[-1]: GERMAN.measures[:1]}, range(4)),
            "no figures for pop",
        ),
        ("SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nF,0,2024,5,3", "UNIT_MULT"),
        (json.dumps(VERSION_2 | {"value": [1, 2, 3]}), "announce 2 × 1 × 2 = 4 cells"),
        (json.dumps(VERSION_2 | {"size": [1, 2, 2]}), "do not make a JSON-stat dataset"),
        (json.dumps(VERSION_2 | {"size": [2, 1, float("inf")]}), "do not make a JSON-stat"),
        (json.dumps(VERSION_2)[:-9], "cut or damaged"),
        (json.dumps({"a": VERSION_1, "b": VERSION_1}), "holds the datasets a, b"),
    ],
    ids=range(9),
)
def test_a_cube_of_something_else_says_what_it_holds(read, content, message):
    assert message in refusal(read, content)


def test_stat_tabs_totals_with_their_labels_joined_across_the_top(read):
    flows = dict(zip(GERMAN.measures, [100, 10, 5, 4, 2, 0, 107], strict=True))
    columns = {
        f"{measure} {nationality} {scenario}": persons * scale // share
        for measure, persons in flows.items()
        for nationality, share in zip(GERMAN.nationalities, (1, 2), strict=False)
        for scenario, scale in zip(GERMAN.scenarios, (1, 2), strict=True)
    }
    text = f"Jahr,{','.join(columns)}\n2025,{','.join(map(str, columns.values()))}"
    table = read(text.encode("cp1252"), READERS["totals"]).table
    assert table.select("scenario", "births", "population").rows() == [
        (GERMAN.scenarios[0], 10, 107),
        (GERMAN.scenarios[1], 20, 214),
    ]
