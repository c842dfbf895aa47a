"""Life tables as offices print them, in five languages: each gives the rates written into it."""

import io

import numpy as np
import pytest
import xlsxwriter

from tests.support import DATA, compute, noted, refusal, series
from tests.tasks.models.shared.life_tables.tables import read

AGES = range(60, 111)
Q = {"men": {a: round(0.006 * 1.1 ** (a - 60), 5) for a in AGES}}
Q["women"] = {a: round(q * 0.6, 5) for a, q in Q["men"].items()}
M, W = Q["men"], Q["women"]
# The words for age, year, men, women, both sexes, qx, lx and "per 100,000".
LANGUAGES = {
    "fr": "Âge exact (x);Année;Hommes;Femmes;Les deux sexes réunis;Quotient de mortalité;"
    "Survivants;pour 100 000 survivants",
    "nl": "Exacte leeftijd;Jaar;Mannen;Vrouwen;Beide geslachten;Sterftekans;Overlevenden;"
    "per 100.000",
    "de": "Vollendetes Alter;Jahr;Männer;Frauen;Insgesamt;Sterbewahrscheinlichkeit;Überlebende;"
    "je 100'000",
    "it": "Età;Anno;Maschi;Femmine;Totale;Probabilità di morte;Sopravviventi;per 100.000",
    "en": "Age;Year;Males;Females;Both sexes;Probability of dying;Survivors;per 100,000",
}


def text(*rows):
    return "\n".join(";".join(map(str, row)) for row in rows)


def workbook(sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def layouts(language):
    age, year, men, women, both, qx, lx, per = LANGUAGES[language].split(";")
    pairs = [(a, M[a], W[a]) for a in AGES]
    per_lives = {sex: [round(Q[sex][a] * 1e5) for a in AGES] for sex in Q}
    blocks = [(a, 9, M[a], 9, W[a], 9, 0.5) for a in AGES]
    return {
        "sex after": text((age, f"qx {men}", f"qx {women}"), *pairs),
        "sex before": text((age, f"{men} - {qx}", f"{women} - {qx}"), *pairs),
        "women only named": text((age, "qx", f"qx ({women})"), *pairs),
        "blocks": text(("", men, "", women, "", both, ""), (age, *[lx, qx] * 3), *blocks),
        "centred": text(("", "", men, "", women, "", both), (age, *[lx, qx] * 3), *blocks),
        "measure above": text(
            (age, qx, "", lx, ""), ("", men, women, men, women), *((*p, 9, 9) for p in pairs)
        ),
        "own ages": text(
            (men, "", "", women, ""),
            (age, qx, "", age, qx),
            *((a, M[a], "", 170 - a, W[170 - a]) for a in AGES),
        ),
        "stacked": text(
            (men,), (age, qx), *M.items(), (), (women,), (age, qx), *W.items(), ("Source: x",)
        ),
        "unit in header": text(
            (age, f"{qx} {per} {men}", f"{qx} {per} {women}"),
            *zip(AGES, *per_lives.values(), strict=True),
        ),
        "ages across": text(
            (f"{qx} {per}",),
            (year, "sex", *AGES),
            (2024, men, *per_lives["men"]),
            ("", women, *per_lives["women"]),
        ),
        "age in the corner": text((age, *AGES), (men, *M.values()), (women, *W.values())),
        "sheets": workbook({men: [(age, qx), *M.items()], women: [(age, qx), *W.items()]}),
        "spaces": "\n".join(
            [
                f"{qx}, 2024",
                f"  {age}    {men}    {women}",
                *(f"{a:4} {m:9} {w:9}" for a, m, w in pairs),
            ]
        ),
    }


def rates(found, sex):
    return dict(found.table.filter(sex=sex).select("age", "qx").rows())


def codes(found, kind="data"):
    return [each.code for each in found.notes if each.kind == kind]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_layout_gives_the_rates_written_into_it(work, language):
    for name, content in layouts(language).items():
        found = read(work.write("table", content))
        for sex in Q:
            assert rates(found, sex) == pytest.approx(Q[sex]), name
        assert not codes(found), name


@pytest.mark.parametrize(
    "header", ["x;qx;y;qy", "Alter;qxm;Alter;qxf", "Leeftijd M;q_x M;Leeftijd V;q_x V"]
)
def test_each_sex_keeps_its_own_ages(work, header):
    rows = [(a, M[a], a - 3, W[a - 3]) for a in AGES[3:]]
    found = read(work.write("t.csv", text([header], *rows, ("", "", 108, W[108]))))
    assert rates(found, "women") == {a: W[a] for a in range(60, 109)}
    assert rates(found, "men") == {a: M[a] for a in AGES[3:]}


@pytest.mark.parametrize("other", ["qx hommes", "qx 2", "qx lissé", "Frauen"])
def test_a_column_that_could_have_been_read_is_named(work, other):
    found = read(work.write("t.csv", text(("age", "qx", other), *((a, W[a], M[a]) for a in AGES))))
    (doubt,) = (each for each in found.notes if each.kind == "data")
    assert doubt.arguments["rivals"] == repr(other)


def test_a_column_that_the_scenario_names_serves_for_both_sexes(work):
    file = work.write("t.csv", layouts("de")["sex after"])
    found = read(file, columns={"qx": "qx Frauen"})
    assert found.table["qx"].to_list() == list(W.values())
    assert found.table["sex"].is_null().all()
    assert not codes(found)


def test_a_fault_is_told_under_its_own_header(work):
    file = work.write("t.csv", layouts("fr")["blocks"].replace(f";{W[61]};", ";abc;"))
    assert "row 4, column 'Femmes / Quotient de mortalité': found 'abc'" in refusal(read, file)


def test_many_tables_are_listed_with_the_setting_to_paste(work):
    sheets = {name: [(f"Table de {name}",), ("Age", "qx"), *M.items()] for name in ("Vaud", "Jura")}
    message = refusal(read, work.write("t.xlsx", workbook(sheets)))
    assert "'Jura': Table de Jura" in message
    assert "files: {mortality.file: {sheet: 'Vaud'}}" in message


def test_a_column_that_tells_tables_apart_is_named(work):
    rows = [(canton, a, M[a]) for canton in ("VD", "JU") for a in AGES]
    file = work.write("t.csv", text(("Kanton", "Alter", "qx"), *rows))
    assert "files: {mortality.file: {select: {'Kanton': 'VD'}}}" in refusal(read, file)
    assert len(read(file, select={"Kanton": "VD"}).table) == len(AGES)


def test_one_sexs_table_is_doubted_where_it_serves_for_the_other(work):
    file = work.write("t.csv", text(("Tavola di mortalità, maschi",), ("Età", "qx"), *M.items()))
    assert not codes(read(file, "men"))
    assert codes(read(file, "women")) == codes(read(file)) == ["life_table_of_one_sex"]


@pytest.mark.parametrize(
    "label",
    ["85+", "85 ans et plus", "85 en ouder", "85 u. älter", "85 e oltre", "85 and over", "≥ 85"],
)
def test_an_open_age_group_is_carried_on_or_named(work, label):
    rows = [(a, M[a], 20) for a in range(60, 85)]
    cut = read(work.write("q.csv", text(("age", "qx", "dx"), *rows, (label, 1, 5))))
    assert [n.arguments["label"] for n in cut.notes if n.kind == "data"] == [label]
    for header, last in (("qx;ex", (1, 5)), ("mx;dx", (0.2, 5))):
        found = read(work.write("e.csv", text(("age", header), *rows, (label, *last))))
        assert found.table["qx"].to_numpy()[25:] == pytest.approx([1 - np.exp(-0.2)] * 46)
        assert not codes(found)


def value(work, file, *overrides):
    scenario = work.write(
        "s.yaml",
        "model: points\nyear: 2027\nscheme: {purchase_price: 20, service_value: 1.4, "
        "reserves: 1000000, expenses: 2%, interest: 1.5%, retirement_age: 64}\n"
        f"members: {DATA / 'life-tables/members.csv'}\nmortality: {{file: {file}}}",
    )
    results = compute(scenario, *overrides)
    return series(results, "past_liabilities")[2027], results


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ages-across.csv", 172_142.02),
        ("ages-x-and-y.csv", 188_518.52),
        ("cohorts-under-year.csv", 196_371.81),
        ("geburtsjahrgang.csv", 189_538.43),
        ("hmd-text.txt", 188_505.41),
        ("open-age-mx.csv", 188_318.44),
        ("qx-maenner.csv", 188_518.52),
        ("sexes-side-by-side.csv", 188_518.52),
        ("women-column-dropped.csv", 188_518.52),
    ],
)
def test_a_layout_gives_the_liabilities_of_the_same_table_written_plainly(work, name, expected):
    assert value(work, DATA / "life-tables" / name)[0] == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    "title",
    [
        "Tables de mortalité par génération",
        "Sterftetafels naar geboortejaar",
        "Tavole di mortalità per anno di nascita",
        "Death probabilities (cohort 1x1)",
        "Generationentafel",
    ],
)
def test_a_title_of_generations_asks_what_the_years_are(work, title):
    rows = (DATA / "life-tables/cohorts-under-year.csv").read_text().partition("\n")[2]
    file = work.write("t.csv", f"{title}\n{rows}")
    presumed, results = value(work, file)
    assert noted(results, "life_table_years_presumed")
    meaning = "calendar_years" if title == "Generationentafel" else "birth_years"
    stated, results = value(work, file, f"mortality.years_are={meaning}")
    assert stated == presumed
    assert not noted(results, "life_table_years_presumed")
