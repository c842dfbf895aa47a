"""The manual's examples run as they are written."""

import re
from pathlib import Path

import pytest

from flows import batch
from tests.support import FEW_PATHS, scenarios

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [block for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]


@pytest.mark.parametrize("text", blocks("yaml"), ids=range(len(blocks("yaml"))))
def test_each_scenario_is_valid(work, text):
    assert scenarios(work.write("example.yaml", text))


def test_each_query_finds_rows(work):
    work.run(
        "guarantee-stable-branch21",
        "guarantee-rising-branch21",
        "guarantee-plan",
        "--set",
        FEW_PATHS,
    )
    assert all(work.sql(query) for query in blocks("sql"))


def test_links_lead_somewhere_and_every_shipped_scenario_is_listed():
    for page in PAGES:
        links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == []
    listing = "".join(page.read_text("utf-8") for page in PAGES)
    assert [p.stem for p in batch.SHIPPED.glob("*.yaml") if f"`{p.stem}`" not in listing] == []
