"""The reference and the editors' schema are what the schemas say."""

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from flows.cli import workspace
from flows.orchestration import batch
from scripts import write_reference
from tasks.ingest.scenario.nodes import parse
from tests.support import DATA

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def faults():
    schema = json.loads(workspace.editor_schema())
    validator = Draft7Validator(schema)

    def faults(text):
        return [e.message for e in validator.iter_errors(parse(text, "test", ROOT).plain())]

    return faults


def test_the_written_pages_are_up_to_date():
    stale = [f.name for f, text in write_reference.pages().items() if f.read_text("utf-8") != text]
    assert not stale, "run `python scripts/write_reference.py`, and commit what it writes"


def test_every_input_lists_its_columns():
    assert [uses for reader, uses in write_reference.readers().items() if not reader.columns] == []


def test_an_editor_accepts_the_shipped_scenarios_and_the_manuals(faults):
    files = [*batch.SHIPPED.glob("*.yaml"), *ROOT.glob("flows/templates/*.yaml")]
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/**/*.md"))
    texts = [file.read_text("utf-8") for file in files]
    texts += re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)
    assert {text: found for text in texts if (found := faults(text))} == {}


def test_an_editor_accepts_the_contract(faults):
    found = {file.name: faults(file.read_text("utf-8")) for file in DATA.glob("contract/*.yaml")}
    assert found
    assert found == {name: [] for name in found}


@pytest.mark.parametrize(
    ("text", "is_valid"),
    [
        ("model: legal_rate\nlegal_rate: {cap: {2020: '1,75 %'}, floor: null}", True),
        ("extends: x\nmortality: tables/men.xml\nfiles: {mortality.file: {sheet: 2024}}", True),
        ("model: legal_rate\nlegal_rate: {caps: 3%}", False),
        ("model: legal_rate\nlegal_rate: {cap: 3.75}", False),
        ("model: legal_rate\nlegal_rate: {cap: {soon: 3%}}", False),
        ("extends: x\nplan: {vehicle: bank}", False),
        ("extends: x\nvary: {plan.fees: 3%}", False),
        ("extends: x\nfiles: {members: {decimal: dot}}", False),
        ("extends: x\nmortality: {man: a.xml}", False),
        ("model: pension", False),
        ("name: nothing", False),
    ],
)
def test_an_editor_flags_what_check_would(faults, text, is_valid):
    assert (not faults(text)) == is_valid


def test_each_scenario_of_a_workspace_points_to_the_published_schema(tmp_path):
    workspace.create(tmp_path)
    [line] = {file.read_text("utf-8").split("\n")[0] for file in tmp_path.glob("scenarios/*")}
    schema = tmp_path / "scenarios" / line.removeprefix("# yaml-language-server: $schema=")
    assert schema.read_text("utf-8") == (ROOT / "docs" / schema.name).read_text("utf-8")
