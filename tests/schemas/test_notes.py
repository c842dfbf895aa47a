"""Every note that the source can make has one code, one kind and one sentence."""

import ast
import json
import re
from datetime import date
from pathlib import Path
from string import Formatter

import numpy as np
import pytest

from schemas.notes import Kind, note

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def calls():
    """Each call of `note` in the source, by its file and line."""
    files = [file for name in ("flows", "tasks", "schemas") for file in (ROOT / name).rglob("*.py")]
    found = {
        f"{file.relative_to(ROOT)}:{node.lineno}": node
        for file in files
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) == "note"
        and len(node.args) > 1
    }
    assert found
    return found


def is_well_formed(call):
    kind, code, _, template = call.args
    if not (isinstance(code, ast.Constant) and isinstance(template, ast.Constant)):
        return False
    fields = {name for _, name, _, _ in Formatter().parse(template.value) if name is not None}
    return (
        ast.unparse(kind).removeprefix("Kind.") in Kind.__members__
        and re.fullmatch(r"[a-z][a-z0-9_]+", code.value)
        and fields == {keyword.arg for keyword in call.keywords}
    )


def test_each_note_is_literal_and_gets_the_arguments_of_its_sentence(calls):
    assert [place for place, call in calls.items() if not is_well_formed(call)] == []


def test_a_code_is_made_in_one_place(calls):
    places = {}
    for place, call in calls.items():
        places.setdefault(ast.unparse(call.args[1]), []).append(place)
    assert {code: found for code, found in places.items() if found[1:]} == {}


def test_braces_in_a_users_text_stay_text_and_arguments_are_stored_as_json():
    made = note(
        Kind.DATA,
        "example",
        None,
        "{header} in row {row}, since {day}.",
        header="{row}",
        row=np.int64(7),
        day=date(2030, 12, 31),
    ).in_input("members")
    assert (made.subject, made.text) == ("members", "members: {row} in row 7, since 2030-12-31.")
    stored = {"header": "{row}", "row": 7, "day": "2030-12-31", "input": "members"}
    assert json.loads(made.arguments_json) == stored
