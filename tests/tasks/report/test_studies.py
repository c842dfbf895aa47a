"""Each kind of shipped study as a report: its finding, its languages and its printed page."""

import re
from string import Formatter

import babel.dates
import pytest
from markupsafe import Markup

from flows.orchestration import batch
from schemas import language
from schemas.language import NOTE, placeholders, speaking
from scripts.update_catalogues import extracted, forms
from tasks.models import MODELS, model_named
from tasks.report import runs
from tasks.report.groups import grouped
from tasks.report.html import page
from tasks.report.text import finding
from tests.schemas.test_notes import calls  # noqa: F401
from warehouse.references import choose

FEW = ["simulation.paths=200"]
STUDIES = {
    "balance sheet": (["fund-valuation"], []),
    "two balance sheets": (["fund-valuation-2027", "fund-valuation"], []),
    "plans": (["fund-no-measures", "fund-employer-pays", "fund-lower-benefits"], FEW),
    "plan by member": (["fund-members-contributions"], FEW),
    "transfers": (["fund-transfers-detailed"], []),
    "legal rate": (["belgian-legal-rate"], []),
    "legal rate ahead": (["belgian-legal-rate-forecast"], FEW),
    "careers": (["guarantee-stable-branch21", "guarantee-stable-fund-vertical"], FEW),
    "plan's value": (["guarantee-plan"], FEW),
    "year end": (["guarantee-year-end"], []),
    "IAS 19": (["guarantee-ias19"], []),
    "two IAS 19 years": (["guarantee-ias19-2027", "guarantee-ias19"], []),
    "AVS": (["avs-current-law"], ["years.last=2046"]),
    "AVS without account": (["lea-I"], []),
    "population": (["switzerland"], []),
    "steering": (["points-steered"], FEW),
    "rules": (["points-pay-as-you-go", "points-fixed-yield"], []),
}
# The studies with the fullest first pages or the widest tables, each in one language.
FULLEST = {"plans": "fr", "AVS": "de", "steering": "nl", "two balance sheets": "fr", "rules": "en"}
# A4 less the margins in report.css, in CSS pixels.
WIDTH, HEIGHT = (round(mm * 96 / 25.4) for mm in (210 - 30, 297 - 30))


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    wanted = {name: overrides for names, overrides in STUDIES.values() for name in names}
    plan = [item for name, overrides in wanted.items() for item in batch.plan([name], overrides)]
    outcomes = batch.Runner(folder, batch.Observer()).run(plan)
    assert [outcome for _, outcome in outcomes if isinstance(outcome, Exception)] == []
    return folder


def read(root, study):
    return runs.read(root, choose(root, STUDIES[study][0]).run_ids)


@pytest.fixture(scope="module")
def blanked():
    """A catalogue of every extracted text with its letters blanked, so that any other shows."""

    def blank(text):
        pieces = Formatter().parse(text)
        return "".join(
            re.sub(r"[^\W\d]|[{}]", "§", literal)
            + ("" if name is None else f"{{{name}{f'!{how}' if how else ''}:{spec}}}")
            for literal, name, spec, how in pieces
        )

    return {
        (each.context, "" if (each.context or "").startswith(NOTE) else forms(each.id)[0]): [
            blank(text) for text in forms(each.id)
        ]
        for each in extracted()
        if each.id
    }


@pytest.mark.parametrize("study", STUDIES)
def test_every_word_before_the_annex_comes_from_a_catalogue(root, blanked, monkeypatch, study):
    """So no key, path or English is left there in any language, but for the runs' names."""
    monkeypatch.setattr(language, "_entries", lambda _: blanked)
    monkeypatch.setattr(babel.dates, "format_date", lambda *_: "§")
    with speaking("fr"):
        html = page.render(read(root, study), warehouse=root)
    text = Markup(
        html[html.index("<body>") : html.index('<section id="annex"')].replace("<", " <")
    ).striptags()
    for name in STUDIES[study][0]:
        text = text.replace(name, "")
    assert set(re.findall(r"[^\W\d]{2,}", text)) <= {"CHF", "EUR", "et"}


@pytest.mark.parametrize(("study", "spoken"), FULLEST.items())
def test_the_first_page_is_one_page_of_a4_and_nothing_is_cut(root, browser, study, spoken):
    with speaking(spoken):
        html = page.render(read(root, study), warehouse=root)
    tab = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT})
    tab.emulate_media(media="print")
    tab.set_content(html)
    boxes = "all => all.map(each => each.getBoundingClientRect().toJSON())"
    assert tab.eval_on_selector_all(".first", boxes)[0]["bottom"] <= HEIGHT
    assert [tab.locator(f".first {part}").count() for part in ("table", "figure")] == [1, 1]
    assert max(box["right"] for box in tab.eval_on_selector_all("table, svg", boxes)) <= WIDTH + 1
    whole = tab.eval_on_selector_all("figure, table:not(.long, .small, .runs)", boxes)
    assert max(box["height"] for box in whole) <= HEIGHT
    assert re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", tab.pdf(prefer_css_page_size=True))
    tab.close()


def answer(root, study):
    [group] = grouped(read(root, study))
    return group, " ".join(sentence.striptags() for sentence in finding.sentences(group))


def test_the_balance_sheet_adds_up_and_its_answer_is_its_own(root):
    group, said = answer(root, "balance sheet")
    rows = {row.label: row.cells[0] for row in finding.table(group).rows if row.cells}
    assets, liabilities, *parts = (int(cell.replace(",", "")) for cell in list(rows.values())[:5])
    assert sum(parts) == pytest.approx(liabilities, abs=1.5)  # Each is rounded to a thousand.
    assert f"underfunded: its assets cover {assets / liabilities:.1%}" in said
    assert f"lacks CHF {(liabilities - assets) / 1e3:.2f} million" in said


@pytest.mark.parametrize(
    ("study", "codes"),
    [("AVS", ["avs_fund_under_floor", "avs_fund_exhausted"]), ("rules", ["reserves_exhausted"])],
)
def test_the_first_page_has_the_years_that_the_run_s_own_notes_found(root, study, codes):
    group, said = answer(root, study)
    years = {note.code: note.arguments.get("year") for note in group.runs[-1].notes}
    cells = [cell for row in finding.table(group).rows for cell in row.cells]
    for code in codes:
        assert f"in {years[code]}" in said or str(years[code]) in cells


def test_the_newest_valuation_leads_whatever_the_order_and_last_year_stands_beside_it(root):
    [group] = grouped(read(root, "two balance sheets")[::-1])
    newest, *_, before = (sentence.striptags() for sentence in finding.sentences(group))
    assert newest.startswith("On 31 December 2027")
    assert before.startswith("On 31 December 2026 the coverage ratio was")
    assert [header[12:16] for header in finding.table(group).columns] == ["2027", "2026"]


def test_each_roll_forward_of_ias_19_adds_up(root):
    group, _ = answer(root, "IAS 19")
    for table in finding.statements(group)[:3]:
        *parts, total = (float(r.cells[0].replace(",", "").replace("−", "-")) for r in table.rows)
        assert sum(parts) == pytest.approx(total, abs=len(parts) / 2)


def test_a_note_of_law_that_names_a_key_has_a_wording_for_the_first_page(calls):  # noqa: F811
    made = {call.args[1].value: (call.args[0].attr, call.args[3].value) for call in calls.values()}
    worded = {c: t for name in MODELS for c, t in model_named(name).presentation.cautions.items()}
    key = re.compile(r"`|\w_\w|[a-z]\.[a-z]")
    law = {code: re.sub(r"{.*?}", "", text) for code, (kind, text) in made.items() if kind == "LAW"}
    assert [code for code, text in law.items() if key.search(text) and code not in worded] == []
    assert [c for c, text in worded.items() if placeholders(text) - placeholders(made[c][1])] == []
