"""The manual's examples run as they are written."""

import re
from pathlib import Path

import duckdb
import pytest

from flows.orchestration import batch
from tests import manual
from tests.manual import GUIDES, PAGES, ROOT
from tests.support import FEW_PATHS, scenarios

WORKED = [page for page in PAGES if any(manual.steps(page))]


def blocks(language):
    """The blocks that stand alone. A guide's build on each other, so it is followed whole."""
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    pages = (page.read_text("utf-8") for page in PAGES if page not in GUIDES)
    return [block for page in pages for block in pattern.findall(page)]


@pytest.mark.parametrize("page", WORKED, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_each_command_prints_what_its_page_shows(work, monkeypatch, page):
    for step in manual.steps(page):
        if isinstance(step, manual.File):
            Path(step.path).write_text(step.text, "utf-8")
        elif step.words[0] == "cd":
            monkeypatch.chdir(step.words[1])
        else:
            reply = work.command(*step.words[1:])
            assert reply.status == 0, reply.err
            assert manual.not_printed(step.shown, reply.out + reply.err) == [], reply.out
    if page in GUIDES:
        reports = [file.read_text("utf-8") for file in Path().glob("*.html")]
        assert reports
        assert all("<figure>" in report for report in reports)


def test_a_shown_line_must_be_printed_whole():
    shown = ["2026 ratio 93%", "2026 ratio 9", "a (run …)", "b (run …)"]
    assert manual.not_printed(shown, "  2026  ratio  93%\na  (run 1)") == shown[1::2]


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


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(
            r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")
        ):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    pages = [page.relative_to(ROOT).as_posix() for page in (*ROOT.glob("docs/*.md"), *GUIDES)]
    assert [page for page in pages if f"]({page})" not in readme] == []


def test_every_shipped_scenario_is_named():
    listing = "".join(page.read_text("utf-8") for page in PAGES)
    assert [p.stem for p in batch.SHIPPED.glob("*.yaml") if f"`{p.stem}`" not in listing] == []
