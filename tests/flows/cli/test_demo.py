import subprocess

from flows.cli.demo import QUICK
from flows.orchestration import batch
from tasks.models import MODELS, model_named
from tests import manual
from tests.support import BIN

# Each chart's title, and whether it has marks and labelled axes, and fits.
CHARTS = """() => [...document.querySelectorAll('figure')].map(figure => [
    figure.querySelector('figcaption').textContent,
    [...figure.querySelectorAll('.role-mark path')].some(p => p.getBBox().width > 1)
        && figure.querySelectorAll('.role-axis-label text').length > 1
        && !/NaN|undefined/.test(figure.innerHTML)
        && figure.scrollWidth <= figure.clientWidth + 1,
])"""
NO_AXIS_TITLE = "figure:not(:has(.role-axis-title)) figcaption"
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def test_the_quick_demo_runs_its_few_studies_and_prints_what_the_readme_shows(work):
    work.write("fund-valuation", "a file of the user's, which has a shipped scenario's name")
    reply = work.command("demo", "--quick", "--direct")
    assert reply.status == 0, reply.err
    assert sorted(name for (name,) in work.sql("SELECT scenario FROM runs")) == sorted(QUICK)
    readme = (manual.ROOT / "README.md").read_text("utf-8")
    shown = readme.split("```text\n")[1].split("```")[0].splitlines()
    assert shown
    assert manual.not_printed(shown, reply.out) == []
    assert "<figure>" in (work.folder / "pensionflow-data/demo.html").read_text("utf-8")


def test_the_demo_runs_every_shipped_scenario_and_reports_on_it(work, request):
    # As installed, which in CI is from a wheel, and in a folder that has files of our names.
    for name in ("tasks", "flows", "schemas", "warehouse"):
        work.write(f"{name}.py", "raise SystemExit('the user has a file of this name')")
    done = subprocess.run([BIN / "pensionflow", "demo", "--direct"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    studies = {item.name.partition("/")[0] for item in batch.plan([str(batch.SHIPPED)])}
    # The other two lines say where the runs and the report are.
    assert sorted(line.split()[0] for line in done.stdout.splitlines()[:-2]) == sorted(studies)
    assert len(done.stderr.splitlines()) == 1
    landed = dict(work.sql("SELECT run_id, scenario FROM runs"))
    assert set(landed.values()) == {item.name for item in batch.plan([str(batch.SHIPPED)])}
    assert {model for (model,) in work.sql("SELECT model FROM runs")} == set(MODELS)

    report = (work.folder / "pensionflow-data" / "demo.html").as_uri()
    assert report in done.stderr
    # Asked for only now, so that the rest is tested where there is no browser.
    browser = request.getfixturevalue("browser")
    tab, complaints, requests = browser.new_context(offline=True).new_page(), [], []
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("pageerror", lambda error: complaints.append(error.message))
    tab.on("request", lambda sent: requests.append(sent.url))
    tab.goto(report)
    text = tab.inner_text("main")
    assert [run_id for run_id in landed if run_id not in text] == []
    assert tab.locator(".finding").count() == tab.locator(".finding:has(b)").count() >= len(MODELS)
    # 680 pixels are the width of A4 within its margins.
    for media, width in (("screen", 1280), ("print", 680)):
        tab.emulate_media(media=media)
        tab.set_viewport_size({"width": width, "height": 900})
        charts = tab.evaluate(CHARTS)
        assert [title for title, drawn in charts if not drawn] == []
        assert tab.evaluate(OVERFLOW) == 0
    assert tab.locator(NO_AXIS_TITLE).all_text_contents() == []
    # A renamed metric would drop its chart in silence. These need runs that are not shipped.
    chosen = {chart.title for name in MODELS for chart in model_named(name).presentation.charts}
    assert chosen - {title for title, _ in charts} == {
        "On the employer's contributions",
        "On the member's contributions",
        "Yield in the scheme's history",
    }
    assert (complaints, requests) == ([], [report])
