"""The forms, and what becomes of their answers."""

import json

import pytest

from flows.orchestration import batch
from flows.service import answers, folding, forms
from tasks import steps
from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tasks.ingest.scenario.resolve import resolve
from tasks.models import MODELS, model_named
from tests.support import refusal, scenarios

RATE = "belgian-legal-rate"
YEARS = {"first": "2016", "last": "2020"}


def planned(work, model, **form):
    with answers.confined(work.folder):
        plan = answers.plan(model, form, work.folder)
    for item in plan:
        if isinstance(item, batch.Failure):
            raise item.error
    return plan


def entries(form):
    inner = form.get("items", form)
    for key, entry in inner.get("properties", {}).items():
        yield key, entry
        yield from entries(entry)


def typed(form, node):
    """What an analyst would type, copying a scenario file into the form."""
    if form["type"] == "object":
        stated = {key: each for key, each in node.entries.items() if each.value is not None}
        return {key: typed(form["properties"][key], each) for key, each in stated.items()}
    if form.get(forms.KEYED):
        value = form["items"]["properties"]["value"]
        stated = {key: each for key, each in node.entries.items() if each.value is not None}
        return [{"key": key, "value": typed(value, each)} for key, each in stated.items()]
    if form["type"] == "array":
        return [typed(form["items"], each) for each in node.value]
    is_file = form[forms.VERBATIM] and (batch.SHIPPED / node.text[:100]).is_file()
    return str(batch.SHIPPED / node.text) if is_file else node.written()


@pytest.mark.parametrize("model", MODELS)
def test_a_form_has_every_key_with_a_title_and_no_box_for_json_or_with_a_default(model):
    form = forms.model_form(model, ["one"])["properties"]["form"]
    assert set(model_named(model).schema.model_fields) - set(form["properties"]) == {"model"}
    for key, entry in entries(form):
        assert entry["title"], key
        assert "default" not in entry, key
        # The UI falls back on JSON for an object without properties.
        assert entry["type"] == "string" or entry.get("items", entry)["properties"], key
    assert len(json.dumps(form)) < 200_000


def test_help_gives_the_meaning_the_spelling_and_the_default():
    form = forms.model_form("guarantee", [])["properties"]["form"]["properties"]
    plan = form["plan"]["properties"]
    assert plan["five_year_rule"]["description"].endswith("five years. Default: true.")
    assert plan["credited_rate"]["title"] == "Credited rate"
    assert "{2026: 1.75%, 2030: 2%}" in plan["credited_rate"]["description"]
    assert plan["vehicle"]["enum"] == ["branch21", "branch23", "fund"]
    assert "Default: 100%" in plan["free_reserve"]["properties"]["share"]["description"]


def test_every_shipped_scenario_typed_into_its_form_is_that_scenario(work):
    seen = set()
    for file in batch.SHIPPED.glob("*.yaml"):
        tree, expected = resolve(file, (), batch.SHIPPED)[0], scenarios(file)[0]
        form = forms.model_form(expected.model, [])["properties"]["form"]
        filled = typed(form, tree.without("model"))
        # One word for a whole section, such as `mortality: built_in`, is an override.
        words = [key for key in filled if filled[key] == {} and tree.entries[key].text]
        filled["set"] = [{"key": key, "value": tree.entries[key].text} for key in words]
        assert planned(work, expected.model, **filled) == [expected]
        seen.add(expected.model)
    assert seen == set(MODELS)


def test_overrides_and_a_grid_are_those_of_the_command_line(work):
    file = work.write("scenarios/deep/mine.yaml", "extends: guarantee-stable-fund-vertical")
    changes = {"legal_rate.floor": "{2016: 1%, 2030: 0%}", "market.equity.premium": "1,5 %"}
    plan = planned(
        work,
        None,
        scenario="scenarios/deep/mine.yaml",
        set=[{"key": key, "value": value} for key, value in changes.items()],
        vary=[{"key": "market.short_rate.start", "values": "1%\n\n 2.5% "}],
    )
    overrides = [f"{key}={value}" for key, value in changes.items()]
    name = f"name={plan[0].written.point.grid}"
    grid = "vary.market.short_rate.start=[1%, 2.5%]"
    assert plan == scenarios(file, *overrides, grid, name, "description=null")


def test_an_unnamed_what_if_gets_a_name_of_its_own(work):
    def name(last, **form):
        changes = [{"key": "years.last", "value": last}] if last else []
        return planned(work, None, scenario=RATE, set=changes, **form)[0].name

    assert name("2020").startswith(f"{RATE}-what-if-")
    assert name("2020") == name("2020") != name("2021")
    assert (name(None), name("2020", name="mine")) == (RATE, "mine")
    assert name(None, vary=[{"key": "years.last", "values": "2020"}]).startswith(f"{RATE}-what-if-")


@pytest.mark.parametrize("model", MODELS)
def test_a_folded_form_shows_a_few_keys_and_has_each_other_one_behind_its_tab(model):
    usual, whole = model_named(model).usual_keys, forms.model_form(model, ["one"])
    shown = folding.folded(whole, usual)["properties"]["form"]["properties"]
    assert list(shown) == ["name", "extends", *usual, folding.MORE, "set", "vary"]
    assert 0 < len(usual) <= 8

    def boxes(form, place=""):
        for key, entry in form["properties"].items():
            yield from boxes(entry, f"{place}{key}.") if "properties" in entry else [place + key]

    behind = boxes(shown.pop(folding.MORE)["anyOf"][1])
    assert sorted([*boxes({"properties": shown}), *behind]) == sorted(
        boxes(whole["properties"]["form"])
    )


def test_the_usual_keys_and_the_others_make_one_scenario(work):
    form = {"legal_rate.floor": "1%", "more": {"legal_rate": {"share": "90%"}}}
    [run] = planned(work, "legal_rate", name="mine", extends=RATE, **form)
    assert [run] == scenarios(
        RATE, "name=mine", "description=null", "legal_rate={floor: 1%, share: 90%}"
    )


def test_an_empty_box_keeps_what_is_extended_and_null_resets_it(work):
    rate = {"floor": "2016: 1%, 2020: 0%", "cap": " ", "average_until": "null"}
    form = {"name": "no: 1 # yes", "legal_rate": rate, "plan": {}, "set": [{}]}
    [run] = planned(work, "guarantee", extends="guarantee-stable-branch21", **form)
    assert (run.name, run.description, run.plan.compounding) == ("no: 1 # yes", None, "continuous")
    assert (run.legal_rate.floor, run.legal_rate.average_until) == ({2016: 0.01, 2020: 0}, "june")


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"legal_rate": {"floor": "1.75"}}, "the form: legal_rate.floor: found 1.75; that would"),
        ({"legal_rate": {"floor": "{2016: 1%"}}, "the form: legal_rate.floor: expected"),
        ({"legal_rate": {"floor": "# 1%"}}, "write a value, or null"),
        ({"years": {"first": "2016"}}, "the form: years.last: missing"),
        ({"name": " "}, "the form: name: missing"),
        ({"years": "2016"}, "years: write a mapping"),
        ({"warehouse": "elsewhere"}, "warehouse: unknown key"),
        ({"set": [{"key": "years.last"}]}, "set: a row has no value"),
        ({"set": [{"key": "years.last", "value": "2020"}] * 2}, "years.last is stated twice"),
        ({"set": [{"key": "extends", "value": RATE}]}, "extends: unknown key"),
        ({"vary": [{"key": "years.last", "values": " "}]}, "vary: "),
        ({"extends": "belgian-legal-rat"}, f"did you mean '{RATE}'"),
    ],
)
def test_a_bad_answer_is_told_by_its_key(work, form, message):
    form = {"name": "mine", "years": YEARS} | form
    assert message in refusal(lambda: planned(work, "legal_rate", **form))


def yields(path):
    return {"key": "legal_rate.yields", "value": str(path)}


ESCAPES = {
    "a pick": lambda out: {"scenario": str(out / "secret.yaml")},
    "a pick with ..": lambda out: {"scenario": "scenarios/../../outside/secret.yaml"},
    "a linked scenario": lambda out: {"scenario": "scenarios/link.yaml"},
    "extends": lambda out: {"scenario": "scenarios/extends.yaml"},
    "extends a missing file": lambda out: {"scenario": "scenarios/probes.yaml"},
    "a scenario's input": lambda out: {"scenario": "scenarios/reads.yaml"},
    "an absolute path": lambda out: {"set": [yields(out / "secret.csv")]},
    "..": lambda out: {"set": [yields("inputs/../../outside/secret.csv")]},
    "a folder named alike": lambda out: {"set": [yields("../study-2/secret.csv")]},
    "a missing file": lambda out: {"set": [yields(out / "secre.csv")]},
    "a link": lambda out: {"set": [yields("inputs/link.csv")]},
    "a linked folder": lambda out: {"set": [yields("linked/secret.csv")]},
    "a mapping": lambda out: {"set": [{"key": "legal_rate", "value": "{yields: linked/x.csv}"}]},
    "vary": lambda out: {"vary": [{"key": "legal_rate.yields", "values": "linked/secret.csv"}]},
}


@pytest.mark.parametrize("way", ESCAPES)
def test_a_run_from_the_ui_reads_nothing_outside_the_workspace(work, way):
    study, outside = work.folder / "study", work.folder / "outside"
    for folder in ("outside", "study-2"):
        work.write(f"{folder}/secret.csv", "month,yield_pct\n2000-01,confidential\n")
    work.write("outside/secret.yaml", "model: confidential")
    work.write("study/scenarios/extends.yaml", "extends: ../../outside/secret.yaml")
    work.write("study/scenarios/probes.yaml", "extends: ../../outside/secre.yaml")
    reads = f"extends: {RATE}\nlegal_rate: {{yields: ../../outside/secret.csv}}"
    work.write("study/scenarios/reads.yaml", reads)
    (study / "inputs").mkdir()
    (study / "inputs/link.csv").symlink_to(outside / "secret.csv")
    (study / "scenarios/link.yaml").symlink_to(outside / "secret.yaml")
    (study / "linked").symlink_to(outside)

    with answers.confined(study):
        plan = answers.plan(None, {"scenario": RATE} | ESCAPES[way](outside), study)
        [(_, error)] = batch.Runner(work.folder / "data", batch.Observer()).run(plan)
    assert ("no scenario" if "pick" in way else "outside the workspace") in str(error)
    assert "confidential" not in str(error)
    assert "did you mean 'secret" not in str(error)


def test_a_link_within_the_workspace_and_shipped_files_are_read(work):
    work.write("inputs/real.csv", OLO_YIELDS.path.read_bytes())
    (work.folder / "inputs/link.csv").symlink_to(work.folder / "inputs/real.csv")
    [rate] = planned(work, None, scenario=RATE, set=[yields("inputs/link.csv")])
    [plan] = planned(work, None, scenario="guarantee-plan")
    with answers.confined(work.folder):
        origins = [each.origin for run in (rate, plan) for each in steps.ingest(run).values()]
    assert str(work.folder / "inputs/real.csv") in origins
    assert any(origin.endswith("guarantee-plan-members.csv") for origin in origins)
