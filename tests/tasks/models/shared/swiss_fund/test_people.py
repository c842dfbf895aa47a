"""The files of members, pensioners and spouses: their languages, their faults and their doubts."""

import pytest

from tests.support import checked, compute, noted, refusal
from tests.swiss_people import MEMBERS, PENSIONERS, figure, fund, rows

HEADERS = {
    "de": (
        "Vers.-Nr.,Geburtsdatum,Geschlecht,Jahreslohn,Sparguthaben,davon BVG,Art. 17 FZG",
        "Rentner-Nr.,Geburtsdatum,Geschlecht,Rentenart,Jahresrente",
        ("Altersrente", "Witwenrente"),
    ),
    "fr": (
        "N° d'assuré,Date de naissance,Sexe,Salaire AVS,Avoir de vieillesse,Avoir LPP,Art. 17 LFLP",
        "N° d'assuré,Date de naissance,Sexe,Type de rente,Rente annuelle",
        ("Vieillesse", "Conjoint"),
    ),
    "it": (
        "Matricola,Data di nascita,Sesso,Salario,Avere di vecchiaia,Avere LPP,Importo minimo",
        "Matricola,Data di nascita,Sesso,Tipo di rendita,Rendita annua",
        ("Vecchiaia", "Vedova"),
    ),
}


def headed(table, header):
    return "\n".join([header, *table.splitlines()[1:]])


@pytest.mark.parametrize("language", HEADERS)
def test_each_language_gives_the_same_figures(work, language):
    members, pensioners, (old_age, spouse) = HEADERS[language]
    expected = compute(fund(work))
    translated = PENSIONERS.replace("old_age", old_age).replace("spouse", spouse)
    results = compute(fund(work, headed(MEMBERS, members), headed(translated, pensioners)))
    assert results.table.equals(expected.table)
    assert [note.code for note in results.notes if note.kind.needs_action] == []


def test_an_insured_salary_alone_is_taken_as_coordinated(work):
    members = "Jahrgang,Versicherter Lohn,Altersguthaben,BVG-Altersguthaben\n1982,53540,1,100000"
    results = compute(fund(work, members, None))
    assert rows(results)["expected_capital"][0] == pytest.approx(109_281)
    assert noted(results, "insured_salary_only")


def test_a_date_gives_the_exact_age_and_a_year_the_lpp_age(work):
    born = ("1960-12-31,", "1960-07-01,", "1959-12-31,", ",1960")
    lines = ["birth_date,birth_year,sex,kind,pension", *(f"{b},m,old_age,20000" for b in born)]
    people = rows(compute(fund(work, None, "\n".join(lines))))
    assert people["age"].to_list() == [66, 66.5, 67, 66]
    younger, between, older, by_year = people["capital"]
    assert (between, by_year) == pytest.approx(((younger + older) / 2, younger))


def test_children_run_to_18_or_25(work):
    lines = "birth_year,kind,pension,end_age\n2010,child,1,\n2006,child,1,\n2010,child,1,20"
    results = compute(fund(work, None, lines), "fund.technical_rate=0%")
    assert rows(results)["capital"].to_list() == pytest.approx([2, 5, 4])
    assert noted(results, "child_end_age_assumed")


def test_known_spouses_count_by_the_individual_method_only(work):
    lines = """Jahrgang,Geschlecht,Rentenart,Jahresrente,Zivilstand,Jahrgang Ehegatte
1956,m,Altersrente,20000,ledig,\n1956,m,Altersrente,21000,verheiratet,
1956,m,Altersrente,22000,,1959\n1956,m,Altersrente,23000,,"""
    results = compute(fund(work, None, lines), "survivor_pension.method=individual")
    single, married, known, unknown = rows(results)["reversion_factor"]
    assert (single, known, unknown) == pytest.approx((0, married, 0.7 * married))
    assert noted(results, "civil_status_partly_known")
    collective = compute(fund(work, None, lines))
    assert rows(collective)["reversion_factor"].n_unique() == 1
    assert noted(collective, "known_spouses_ignored")


@pytest.mark.parametrize(
    "table",
    [
        "sex,age,married_share,age_gap\nm,60,70%,3\nf,60,40%,2",
        "Geschlecht,Alter,wx,yx\nm,20,0.7,17\nm,100,0.7,97\nw,20,0.4,22\nw,100,0.4,102",
    ],
)
def test_a_table_of_spouses_gives_what_the_keys_by_sex_give(work, table):
    unset = ("married_share=null", "age_gap=null")
    by_sex = ("married_share={men: 70%, women: 40%}", "age_gap={men: 3, women: 2}")
    expected, results = (
        compute(fund(work), *(f"survivor_pension.{key}" for key in (*unset, *keys)))
        for keys in (by_sex, [f"table={work.write('spouses.csv', table)}"])
    )
    assert results.table["value"].to_list() == pytest.approx(expected.table["value"].to_list())


@pytest.mark.parametrize(
    ("member", "pensioner", "message"),
    [
        ("A4,1990-01-01,F,80000,-5,0,0", "", "row 5, column 'savings': found '-5'"),
        ("A4,1990-01-01,F,80000,,0,0", "", "row 5, column 'savings': empty"),
        ("A4,1990-01-01,F,80000,5,,0", "", "no lpp_savings, where other rows have one"),
        ("A4,,F,80000,5,0,0", "", "row 5: give birth_date or birth_year"),
        ("A1,1990-01-01,F,80000,5,0,0", "", "another row has the same member_id"),
        ("A4,1930-01-01,F,80000,5,0,0", "", "row 5: not aged 15 to 75"),
        ("", "P4,1950-01-01,M,Rente,5000", "row 5, column 'kind': found 'Rente'"),
        ("", "P4,1950-01-01,,old_age,5000", "row 5: no sex"),
        ("", "P4,1990-01-01,M,old_age,5000", "row 5: an old-age pension before the age of 55"),
        ("", "P4,1961-01-01,M,child,5000", "give the child's own birth"),
        ("", "P4,2020-01-01,M,spouse,5000", "too young for this kind"),
        ("", "P4,2027-01-01,M,child,5000", "row 5: not aged 0 to 120"),
        ("", "P1,1961-12-31,M,old_age,30000", "another row has the same member_id"),
    ],
)
def test_a_bad_row_is_refused_with_its_number(work, member, pensioner, message):
    scenario = fund(work, f"{MEMBERS}\n{member}", f"{PENSIONERS}\n{pensioner}")
    assert message in refusal(checked, scenario)


def test_a_file_without_births_or_salaries_is_refused(work):
    assert "'birth_date' or 'birth_year'" in refusal(checked, fund(work, "salary,savings\n1,2"))
    assert "'insured_salary'" in refusal(checked, fund(work, "birth_year,savings\n1980,2"))


@pytest.mark.parametrize(
    ("members", "code"),
    [
        ("birth_year,salary,savings\n1980,80000,90000", "lpp_savings_not_given"),
        ("birth_year,salary,savings\n1980,80000,90000", "minimum_benefit_not_given"),
        ("birth_year,salary,savings\n1980,80,90", "salaries_too_low"),
        ("birth_year,salary,savings,lpp_savings\n1980,8e4,2e4,9e4", "lpp_savings_exceed_savings"),
        ("birth_year,salary,savings\n1980,80000,9000000", "coverage_implausible"),
    ],
)
def test_a_doubtful_file_is_noted(work, members, code):
    assert noted(compute(fund(work, members)), code)


def test_a_scaled_table_has_the_stated_life_expectancies(work):
    """At no interest a monthly annuity is the life expectancy, plus 1/24 for payment in advance."""
    results = compute(
        fund(work),
        *("survivor_pension=null", "fund.technical_rate=0%", "mortality.year=2021"),
        "mortality.life_expectancy={men: 20.42, women: 22.20, year: 2021}",
    )
    rates = [figure(results, "actuarial_conversion_rate", f"{s}_65") for s in ("men", "women")]
    assert [1 / rate - 1 / 24 for rate in rates] == pytest.approx([20.42, 22.20])
    absurd = "mortality.life_expectancy={men: 5, women: 22, year: 2021}"
    assert "no scaling" in refusal(checked, fund(work), absurd)


def test_a_factor_scales_each_sexs_death_rates(work):
    runs = (compute(fund(work), *keys) for keys in ([], ["mortality.factor={men: 80%, women: 1}"]))
    plain, lighter = (rows(results)["death_probability"][3:] for results in runs)
    assert (lighter / plain).to_list() == pytest.approx([0.8, 0.8, 1])


def test_names_beside_identifiers_need_no_note(work):
    named = "\n".join(
        f"{line},{'Name' if not n else 'X' * n}" for n, line in enumerate(MEMBERS.split())
    )
    assert [note for note in compute(fund(work, named)).notes if note.kind.needs_action] == []


def test_a_supplement_beside_the_pension_is_not_passed_over_in_silence(work):
    lines = "Jahrgang;Geschlecht;Rentenart;Rente;Teuerungszulage\n1950;m;Altersrente;30000;1200"
    assert noted(checked(fund(work, None, lines)), "pension_supplement_not_read")
