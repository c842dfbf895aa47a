"""The manual's examples run as they are written."""

import re
from pathlib import Path

import duckdb
import pytest

from flows.orchestration import batch
from tests.support import FEW_PATHS, scenarios

ROOT = Path(__file__).parents[1]
# The tutorial has its own test, since its steps build on each other.
TUTORIAL = ROOT / "docs/tutorial.md"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    pages = (page.read_text("utf-8") for page in PAGES if page != TUTORIAL)
    return [block for page in pages for block in pattern.findall(page)]


@pytest.mark.parametrize("text", blocks("yaml"), ids=range(len(blocks("yaml"))))
def test_each_scenario_is_valid(work, text):
    assert scenarios(work.write("example.yaml", text))


def test_each_query_finds_rows(work):
    """On the shipped scenarios that the queries name, and on a solved one."""
    quoted = set(re.findall(r"'([\w-]+)", "".join(blocks("sql"))))
    names = quoted & {file.stem for file in batch.SHIPPED.glob("*.yaml")}
    names.add("fund-recovery-in-seven-years")
    simulated = {name for name in names if scenarios(name)[0].seed is not None}
    work.run(*simulated, "--set", FEW_PATHS)
    work.run(*names - simulated)
    with duckdb.connect("pensionflow-data/warehouse.duckdb", read_only=True) as analyst:
        found = {query: analyst.execute(query).fetchall() for query in blocks("sql")}
    assert [query for query, rows in found.items() if not rows] == []
    # A misspelt metric in a FILTER gives a column of NULLs.
    columns = [(query, each) for query, rows in found.items() for each in zip(*rows, strict=True)]
    assert [query for query, column in columns if all(cell is None for cell in column)] == []


def test_links_lead_somewhere_and_every_shipped_scenario_is_listed():
    for page in PAGES:
        links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == []
    listing = "".join(page.read_text("utf-8") for page in PAGES)
    assert [p.stem for p in batch.SHIPPED.glob("*.yaml") if f"`{p.stem}`" not in listing] == []
