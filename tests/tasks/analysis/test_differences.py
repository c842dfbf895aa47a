"""What differs between two runs, and that the SQL macro agrees."""

from tasks.analysis.differences import Definition, differences, differences_since
from tasks.report import runs
from tests.support import scenarios
from warehouse.stored_run import InputFile

RATE = "belgian-legal-rate"
SOLVE = (
    "solve={for: legal_rate.share, between: [50%, 100%], metric: unrounded_rate, year: 2027, "
    "equals: 3%}"
)


def plan(origin, sha256, **stated):
    return Definition({"members": origin, **stated}, {"members": InputFile(sha256, origin)})


def listed(found):
    return [(each.kind, each.key) for each in found]


def test_a_file_differs_by_its_content_alone():
    assert differences(plan("/a.csv", "1"), plan("/moved.csv", "1")) == []
    assert listed(differences(plan("/a.csv", "1"), plan("/b.csv", "2"))) == [("input", "members")]


def test_a_built_in_table_that_one_run_reads_follows_from_its_parameter():
    reads = Definition({"mortality": "x"}, {"table": InputFile("1", "built-in x")})
    assert differences(Definition({}), reads) == [("parameter", "mortality", None, "x")]


def test_a_solved_value_is_no_change_since_the_last_run():
    [scenario] = scenarios(RATE, SOLVE)
    [solved] = scenarios(RATE, SOLVE, "legal_rate.share=77%")
    assert differences_since(solved.resolved(), {}, scenario, {}) == []
    [longer] = scenarios(RATE, SOLVE, "years.last=2030")
    found = differences_since(solved.resolved(), {}, longer, {})
    assert listed(found) == [("parameter", "years.last")]


def test_the_macro_parameter_diff_agrees(work):
    for rate, last in (("1%", 2026), ("2%", 2027)):
        work.write("flat.csv", f"month,yield\n2020-01,{rate}\n")
        settings = f"--set=legal_rate={{fixed: {rate}, yields: flat.csv}}"
        work.run(RATE, settings, f"--set=years.last={last}")
    ids = [run_id for (run_id,) in work.sql("SELECT run_id FROM runs ORDER BY started_at")]
    a, b = runs.read(work.folder / "pensionflow-data", ids)
    found = sorted(listed(differences(a.definition, b.definition)))
    assert found == work.sql(f"SELECT kind, key FROM parameter_diff({ids}) ORDER BY ALL")
    assert [key for _, key in found] == ["legal_rate.yields", "legal_rate.fixed", "years.last"]
