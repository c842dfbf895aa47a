import pytest

from flows.orchestration import batch
from tests.support import refusal, scenarios

BASE = """\
name: base
description: the base
model: legal_rate
years: {first: 2016, last: 2020}
legal_rate:
  yields: yields.csv
  floor: {2016: 1%, 2018: 2%}
  cap: 3%
"""


def test_mappings_merge_schedules_replace_and_null_resets(work):
    work.write("base.yaml", BASE)
    child = "extends: base.yaml\nyears: {last: 2022}\nlegal_rate: {floor: {2019: 0%}, cap: null}"
    [scenario] = scenarios(work.write("child.yaml", child))
    assert scenario.years.range == range(2016, 2023)
    assert scenario.legal_rate.floor == {2019: 0}
    assert scenario.legal_rate.cap is None
    assert (scenario.name, scenario.description) == ("child", None)


def test_paths_are_relative_to_the_file_that_states_them(work):
    work.write("a/base.yaml", BASE)
    child = work.write("b/child.yaml", "extends: ../a/base.yaml")
    assert scenarios(child)[0].legal_rate.yields == work.folder / "a/yields.csv"
    assert scenarios(child, "legal_rate.yields=y.csv")[0].legal_rate.yields == work.folder / "y.csv"
    grid = work.write("c/grid.yaml", "extends: ../b/child.yaml\nvary: {legal_rate.yields: [z.csv]}")
    assert scenarios(grid)[0].legal_rate.yields == work.folder / "c/z.csv"


def test_a_shipped_scenario_is_extended_by_name_with_its_assumptions(work):
    [scenario] = scenarios(work.write("s.yaml", "extends: guarantee-zero-floor"))
    assert scenario.plan.vehicle == "fund"
    assert "market" in scenario.assumed
    assert scenarios("s.yaml", "assumed.market=null")[0].assumed == {}


def test_vary_runs_the_grid_under_names_as_written(work):
    grid = BASE + 'vary:\n  legal_rate.cap: [3%, "3,5 %"]\n  years.last: [2020, 2021]'
    runs = scenarios(work.write("s.yaml", grid))
    assert [run.name for run in runs] == [
        f"base/legal_rate.cap={cap},years.last={last}"
        for cap in ("3%", "3,5 %")
        for last in (2020, 2021)
    ]
    assert (runs[3].legal_rate.cap, runs[3].years.last) == ({0: 0.035}, 2021)


def test_a_value_stated_later_pins_a_varied_key(work):
    assert [s.name for s in scenarios("switzerland", "population.scenario=B")] == ["switzerland"]
    work.write("s.yaml", "extends: switzerland\npopulation: {scenario: C}")
    assert [s.population.scenario for s in scenarios("s.yaml")] == ["C"]
    assert len(scenarios("switzerland", "vary=null")) == 1
    assert len(scenarios("switzerland", "vary.years.last=[2030, 2040]")) == 6


def test_a_key_beside_a_varied_mapping_leaves_the_grid_alone(work):
    work.write("s.yaml", BASE + "vary:\n  legal_rate: [{cap: 4%, share: 1}, {cap: 5%}]")
    runs = scenarios("s.yaml", "legal_rate.floor=0%")
    assert [(r.legal_rate.cap, r.legal_rate.floor) for r in runs] == [
        ({0: c}, {0: 0}) for c in (0.04, 0.05)
    ]
    assert "sets part of what" in refusal(scenarios, "s.yaml", "legal_rate.cap=6%")
    assert "set the same key" in refusal(scenarios, "s.yaml", "vary.legal_rate.cap=[6%]")


def test_a_grid_does_not_hide_a_misplaced_value():
    assert "found ofs.px" in refusal(scenarios, "switzerland", "population=ofs.px")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_saved_on_windows_loads(work, encoding):
    text = BASE.replace("name: base", "name: Genève").replace("\n", "\r\n")
    assert scenarios(work.write("s.yaml", text.encode(encoding)))[0].name == "Genève"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("cap: 3%", "cap: 3.75", "line 8: legal_rate.cap: found 3.75; that would mean 375%"),
        ("2018: 2%", "2018: 2", "line 7: legal_rate.floor.2018: found 2; that would mean 200%"),
        ("cap: 3%", "caps: 3%", "line 8: legal_rate.caps: unknown key; did you mean 'cap'?"),
        ("cap: 3%", "caps: null", "unknown key"),
        ("description", "extend", "unknown key; did you mean 'extends'?"),
        ("model: legal_rate", "model: legal-rate", "did you mean 'legal_rate'?"),
        ("model: legal_rate", "", "`model` is missing"),
        ("first: 2016, ", "", "line 4: years.first: missing"),
        ("last: 2020", "last: 2015", "last (2015) is before first (2016)"),
        ("cap: 3%", "floor: 3%", "line 8: 'floor' is stated twice, first in line 7"),
        ("  cap", "\tcap", "line 8: a tab"),
        ("2018: 2%", "2018: 0,5 %", 'write "0,5 %" in quotes'),
        ("cap: 3%", "cap: 3%\nvary: {legal_rate.cap: [0,5%]}", "reads as two values"),
        ("cap: 3%", "cap: 3%\nvary: {legal_rate.cap: 3%}", "write a dotted key and a list"),
        ("cap: 3%", "cap: 3%\nvary: {legal_rate.cap: [3%, 3%]}", "lists a value twice"),
        ("cap: 3%", "cap: 3%\nextends: s.yaml", "line 9: extends: the files extend each other"),
        ("cap: 3%", "cap: 3%\nextends: switzerlan", "did you mean 'switzerland'?"),
        ("cap: 3%", "cap: &loop [*loop]", "too many or too deeply nested"),
    ],
)
def test_a_faulty_scenario_is_refused_with_place_and_remedy(work, old, new, message):
    found = refusal(scenarios, work.write("s.yaml", BASE.replace(old, new)))
    assert message in found
    assert "s.yaml" in found


def test_all_faults_of_a_scenario_come_at_once(work):
    found = refusal(scenarios, work.write("s.yaml", BASE), "years.first=soon", "legal_rate.cap=3")
    assert "--set years.first=soon: years.first: found soon; write a whole number" in found
    assert "--set legal_rate.cap=3" in found


@pytest.mark.parametrize("override", ["years", "years.last=", "a..b=1"])
def test_a_malformed_override_is_refused(override):
    assert f"--set {override}" in refusal(scenarios, "belgian-legal-rate", override)


def test_two_files_cannot_land_under_one_name_but_a_file_may_be_named_twice(work):
    work.write("a.yaml", BASE)
    assert len(batch.plan([".", "a.yaml"])) == 1
    work.write("b.yaml", BASE)
    assert "has the same name" in refusal(scenarios, ".")


def test_a_resolved_scenario_is_a_valid_scenario(work):
    for shipped in scenarios(batch.SHIPPED):
        assert scenarios(work.write("s.yaml", shipped.model_dump_json())) == [shipped]


def test_text_pasted_from_a_page_or_written_on_windows(work):
    text = BASE.replace("  cap: 3%", "\xa0\xa0cap\xa0:\xa03%").replace("yields.csv", r"..\in\y.csv")
    [scenario] = scenarios(work.write("a/s.yaml", text))
    assert scenario.legal_rate.cap == {0: 0.03}
    assert scenario.legal_rate.yields == work.folder / "in/y.csv"


def test_a_merge_key_gives_way_to_what_is_stated(work):
    text = BASE.replace("{first: 2016,", "{<<: {first: 2017, last: 2019},")
    assert scenarios(work.write("s.yaml", text))[0].years.range == range(2017, 2021)


def test_the_settings_of_a_file_merge_whether_their_key_is_dotted_or_nested(work):
    work.write("s.yaml", BASE + "files: {legal_rate.yields: {sheet: 2024, decimal: comma}}")
    [scenario] = scenarios("s.yaml", "files.legal_rate.yields.decimal=point")
    settings = scenario.files["legal_rate.yields"]
    assert (settings.sheet, settings.decimal) == ("2024", "point")
    assert scenarios("s.yaml", "files.legal_rate.yields=null")[0].files == {}
    assert "did you mean 'sheet'?" in refusal(scenarios, "s.yaml", "files.legal_rate.yields.shet=a")
