"""A new model is its schema, its engine, its folder and one line in the registry.

The files of tests/toy_model are added to a copy of the source, and nothing else is touched.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SCENARIO = "model: savings\ndeposits: deposits.csv\ninterest: {}\n"
# One process for all commands, since each would spend its time on imports.
DRIVER = """
import contextlib, io, json, sys
from flows.cli.main import execute
replies = {}
for name, arguments in json.loads(sys.argv[1]).items():
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        replies[name] = {"status": execute(arguments.split())}
    replies[name] |= {"out": out.getvalue(), "err": err.getvalue()}
print(json.dumps(replies))
"""
COMMANDS = {
    "check": "check high.yaml",
    "refusal": "check low.yaml --set deposits=gap.csv",
    "run": "run low.yaml high.yaml --direct",
    "compare": "compare low high --year 2029 --format json",
    "report": "report low high --out report.html",
}


def with_toy_model(copy):
    for package in ("flows", "tasks", "warehouse", "schemas"):
        shutil.copytree(ROOT / package, copy / package)
    shutil.copytree(ROOT / "tests/toy_model", copy, dirs_exist_ok=True)
    registry = copy / "tasks/models/__init__.py"
    registry.write_text(registry.read_text("utf-8").replace("MODELS = (", 'MODELS = ("savings",'))
    return copy


def test_a_toy_model_gets_check_run_compare_and_a_report(work, tmp_path_factory):
    source = with_toy_model(tmp_path_factory.mktemp("source"))
    work.write("deposits.csv", "Année;deposit\n2027;100\n2028;100\n2029;100\n")
    work.write("gap.csv", "year,deposit\n2027,100\n2029,100\n")
    work.write("low.yaml", SCENARIO.format("2%"))
    work.write("high.yaml", SCENARIO.format("10%"))
    done = subprocess.run(
        [sys.executable, "-c", DRIVER, json.dumps(COMMANDS)],
        env=os.environ | {"PYTHONPATH": str(source)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    replies = json.loads(done.stdout)

    statuses = {name: reply["status"] for name, reply in replies.items()}
    assert statuses == dict.fromkeys(COMMANDS, 0) | {"refusal": 2}, replies
    assert "An interest of 10% is high." in replies["check"]["err"]
    assert "no deposit in 2028" in replies["refusal"]["err"]
    # The closed form of an annuity: 100 × ((1 + i)³ − 1) / i.
    [row] = json.loads(replies["compare"]["out"])
    assert (row["value_a"], row["value_b"]) == pytest.approx((306.04, 331))
    page = (work.folder / "report.html").read_text("utf-8")
    shown = (
        "Savings account",
        "Growth of the savings",
        "<svg",
        "Account balance",
        "331.0",
        "10% is",
    )
    assert [text for text in shown if text not in page] == []
