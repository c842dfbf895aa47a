"""Ways into the product that many tests share."""

import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

import polars as pl
import pytest

from flows.cli.main import execute
from flows.orchestration import batch
from schemas.errors import InputError
from tasks import steps

# The papers' tables, other published figures and our contract scenarios; see data/README.md.
DATA = Path(__file__).parent / "data"
BIN = Path(sys.executable).parent
FEW_PATHS = "simulation.paths=200"


class Reply(NamedTuple):
    status: int
    out: str
    err: str


@dataclass
class Workspace:
    """The current folder of a test, and the command run in it."""

    folder: Path
    capsys: pytest.CaptureFixture

    def write(self, name, content):
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(dedent(content).encode() if isinstance(content, str) else content)
        return file

    def command(self, *arguments):
        status = execute([str(argument) for argument in arguments])
        return Reply(status, *self.capsys.readouterr())

    def run(self, *arguments):
        reply = self.command("run", "--direct", *arguments)
        assert reply.status == 0, reply.err
        return reply

    def json(self, *arguments):
        reply = self.command(*arguments, "--format", "json")
        assert reply.status == 0, reply.err
        return json.loads(reply.out)

    def sql(self, query):
        return [tuple(row.values()) for row in self.json("sql", query)]


def scenarios(reference, *overrides):
    plan = batch.plan([str(reference)], overrides)
    for item in plan:
        if isinstance(item, batch.Failure):
            raise item.error
    return plan


def checked(reference, *overrides):
    [scenario] = scenarios(reference, *overrides)
    return steps.check(scenario, steps.ingest(scenario))


def compute(reference, *overrides):
    return steps.compute(checked(reference, *overrides), lambda done: None)


def series(results, metric, segment="all", statistic="value"):
    """A metric's values by year."""
    rows = results.table.filter(metric=metric, segment=segment, statistic=statistic)
    return dict(rows.select("year", "value").iter_rows())


def warned(results, text):
    return any(text in note.text for note in results.notes)


def noted(results, code):
    """The notes with this code, of a run's results or of a checked scenario."""
    return [note for note in results.notes if note.code == code]


def refusal(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return str(caught.value)


def stocks_csv(years=(2024,), persons=1000, top_age=99):
    rows = [f"{y},{s},{age},{persons}" for y in years for s in "mf" for age in range(top_age + 1)]
    return "\n".join(["year,sex,age,population", *rows, ""])


def by_age(results):
    return results.details["population_by_age"].with_columns(pl.col("sex").str.head(1))


def printed(file, year=r"\d+"):
    """An XTbML file's figures, read without our reader."""
    return [float(x) for x in re.findall(rf'<Y t="{year}">([^<]+)<', file.read_text("utf-8"))]
