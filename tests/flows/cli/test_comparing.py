"""`compare` at a terminal, and users' text on its way through SQL and CSV."""

import csv
import io
import re

from rich.console import Console

from flows.cli import terminal

NAMES = ["=1+1", "<script>", "o'brien; drop", "../up"]


def cells(reply):
    assert reply.status == 0, reply.err
    return list(csv.reader(io.StringIO(reply.out)))


def test_names_of_scenarios_and_members_stay_text(work):
    members = [f'"{name}",1980-01-01,2020-01-01,50000,2026-01-01' for name in NAMES]
    header = "member_id,birth_date,affiliation_date,salary,salary_date"
    work.write("members.csv", "\n".join([header, *members]))
    work.write(
        "plan.yaml",
        """
        model: guarantee
        members: members.csv
        salary_growth: 0%
        years: {first: 2026, last: 2026}
        plan: {vehicle: branch21, employer_rate: 5%, credited_rate: 1%, five_year_rule: false}
        """,
    )
    for number, name in enumerate(NAMES):
        work.run("plan.yaml", f'--set=name="{name}"', f"--set=plan.fees={number}%")
    # The apostrophe keeps a spreadsheet from running the formula.
    in_csv = ["'=1+1", *NAMES[1:]]
    as_csv = ("--format", "csv")

    query = "SELECT DISTINCT scenario, member_id FROM guarantee_by_member"
    assert set(work.sql(query)) == {(scenario, member) for scenario in NAMES for member in NAMES}
    assert {cell for row in cells(work.command("sql", query, *as_csv))[1:] for cell in row} == {
        *in_csv
    }
    assert cells(work.command("compare", *NAMES, *as_csv))[0][5:] == in_csv
    listed = ", ".join("'" + name.replace("'", "''") + "'" for name in NAMES)
    assert work.sql(f"SELECT by_run FROM parameter_diff([{listed}])") == [
        (["0.0", "0.01", "0.02", "0.03"],)
    ]
    figure = ("--metric", "reserves", "--year", 2026)
    assert cells(work.command("explain", *NAMES[::2], *figure, *as_csv))[1][0] == "plan.fees"
    assert work.json("rerun", NAMES[3])["scenario"] == NAMES[3]
    paths = " ".join(path.name for path in work.folder.rglob("*"))
    assert not re.search(r"1\+1|script|brien|\bup\b", paths)


def test_runs_that_do_not_fit_go_on_in_a_further_table(work, monkeypatch):
    work.run("switzerland", "--set=years={first: 2025, last: 2025}")
    grid = [f"switzerland/population.scenario={letter}-00-2025" for letter in "ABC"]
    monkeypatch.setattr(terminal, "out", lambda: Console(width=80))

    def births(runs):
        lines = work.command("compare", *runs, "--year", 2025).out.splitlines()
        assert max(map(len, lines)) <= 80
        return [line.split()[2:] for line in lines if "births" in line]

    three = ["85,384", "93,040", "77,849"]
    assert births(grid) == [three]
    first, *further = births(grid * 3)
    assert further
    assert [*first, *(cell for block in further for cell in block)] == three * 3
