"""Each limit refuses. How fast it does is for the benchmark."""

import gzip
import json

import pytest

from tasks.ingest.formats import limits
from tasks.ingest.formats.text import read_bytes
from tests.cubes import px
from tests.support import refusal, scenarios
from tests.workbooks import edited, workbook

TEXT = "year,sex,age,population\n2024,m,0,10\n"
BOOK = workbook(data=[line.split(",") for line in TEXT.split()])
LABELS = [str(n) for n in range(500)]
AXIS = {"category": {"index": LABELS}}


def test_a_file_is_measured_before_it_is_read(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "where the limit is 500,000,000" in refusal(read_bytes, tmp_path / "big")
    assert "a folder or a device" in refusal(read_bytes, tmp_path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (edited(BOOK, b'r="D2"', b'r="XFD1048576"'), "17,179,869,184 cells"),
        (TEXT + "," * limits.COLUMNS, "20,001 cells in a row"),
        (TEXT + "," * 10_000 + "\n" * 10_000, "cells, where the limit is 100,000,000"),
        (px(dict.fromkeys("abc", LABELS), [1]), "500,000,000 cells with its labels"),
        (
            json.dumps(
                {"id": [*"abc"], "size": [500] * 3, "dimension": dict.fromkeys("abc", AXIS)}
                | {"value": {}}
            ),
            "500,000,000 cells with its labels",
        ),
        ('{"a":' * 100_000, "nested too deeply"),
    ],
    ids=["far cell", "wide", "ragged", "px", "json-stat", "deep"],
)
def test_a_small_file_cannot_ask_for_a_vast_table(read, content, message):
    assert message in refusal(read, content)


@pytest.mark.parametrize(
    ("limit", "content"),
    [("UNPACKED_BYTES", BOOK), ("FILE_BYTES", gzip.compress(TEXT.encode() * 100))],
    ids=["workbook", "gzip"],
)
def test_what_is_packed_is_measured_unpacked(read, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 1000)
    assert "bytes unpacked, where the limit is 1,000" in refusal(read, content)


ALIASES = "a0: &a0 [1]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(9)
)
NUMBERS = str(list(range(2000, 2101)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * limits.SCENARIO_BYTES, "where the limit is 200,000"),
        (ALIASES, "check the aliases"),
        ("a:\n" + "- " * 5000 + "1", "too deeply nested"),
        (f"vary: {{years.first: {NUMBERS}, years.last: {NUMBERS}}}", "10,201 runs"),
        (f"legal_rate: {{yields: {'a' * 300}}}", "255 in a name"),
        ('legal_rate: {yields: "a\\0"}', "write a path on one line"),
    ],
    ids=["size", "aliases", "depth", "grid", "long path", "nul in path"],
)
def test_a_scenario_past_a_limit(work, text, message):
    assert message in refusal(
        scenarios, work.write("s.yaml", f"extends: belgian-legal-rate\n{text}")
    )


def test_a_chain_of_extends_ends(work):
    for number in range(limits.EXTENDS_DEPTH + 1):
        work.write(f"{number}.yaml", f"extends: {number + 1}.yaml")
    assert "over 50 files" in refusal(scenarios, "0.yaml")
