"""Users' text in Prefect's markdown, judged by a CommonMark parser."""

import html
import re

import polars as pl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from schemas.errors import InputError
from schemas.notes import Kind, Note
from tests.services import prefect_here  # noqa: F401
from warehouse.landing import Landed

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.usefixtures("prefect_here")]
MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def test_any_text_stays_text_in_a_table():
    from flows.orchestration.artifacts import text

    @given(st.text("aw1 \n\\`*_{}[]()#+-.!|<>&;:/@~=$é"))
    @example("![a](http://a.invalid/x.png) <img src=x> | &amp; \\|")
    def stays_text(words):
        cell = re.search("<td>(.*)</td>", MARKDOWN.render(f"|a|\n|-|\n| {text(words)} |"))[1]
        cell = cell.replace("<!---->", "")
        assert "<" not in cell
        assert html.unescape(cell) == " ".join(words.split())

    stays_text()
    assert text("www.a.be a@b.be http://c").count("<!---->") == 3


def test_a_grids_fault_is_told_once_with_its_rows_under_their_file():
    from flows.orchestration.artifacts import faults

    error = InputError("a.csv:\n  row 2: found '*'\n  row 3: empty")
    page = MARKDOWN.render(faults([("g/1", error), ("g/2", error)])).replace("\n", "")
    assert page == (
        "<h3>g/1 and 1 more: nothing landed</h3><ul><li>a.csv:"
        "<ul><li>row 2: found '*'</li><li>row 3: empty</li></ul></li></ul>"
    )


def test_the_pages_hold_every_note_under_its_kind():
    from flows.orchestration.artifacts import overview, page

    limit, law = Note(Kind.LIMIT, "a", None, "No tax"), Note(Kind.LAW, "b", None, "Too low")
    both, one = (Landed("id", pl.DataFrame(), notes, notes) for notes in ([limit, law], [limit]))
    assert page("a", both, "").endswith("may be broken\n\n- Too low\n\n### Limits\n\n- No tax")
    assert overview([("a", both), ("b", one)]).endswith(
        "**Limits**, in every run:\n\n- No tax\n\n**Rules that may be broken**, in a:\n\n- Too low"
    )
