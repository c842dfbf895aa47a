"""`fetch` against stand-ins. No fault may cost the last good edition."""

import hashlib
import itertools
import json
import math
import time
from datetime import date
from email.utils import formatdate
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.ingest.formats import px
from tasks.ingest.publishers import ofs, pxweb, web
from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.publishers.yield_tables import OLO_YIELDS, YIELDS
from tasks.ingest.reading import is_reading
from tasks.ingest.sources import Source, ingest_source
from tests import cubes, publishers
from tests.publishers import Cube, Reply, olo, population
from tests.support import compute, series

stand_in = publishers.stand_in
NBB, ECB, POPULATION, SCENARIOS = publishers.PATHS
FILES = {NBB: "olo-yields.csv", POPULATION: "ofs-population.px", SCENARIOS: "ofs-scenarios.px"}
LARGEST_GAP = ofs._LARGEST_GAP
OUTAGE = b"<!DOCTYPE html><html><body>Wartungsarbeiten</body></html>"


def fetch(work):
    reply = work.command("fetch", "--format", "json")
    rows = json.loads(reply.out)
    assert reply.status == any(row["status"] == "failed" for row in rows)
    return [(row["status"], row["detail"]) for row in rows]


def read(file, reader=YIELDS):
    return ingest_source(Source(file, reader)).checked


def remarks(file):
    return [note for note in read(file).notes if not is_reading(note)]


def editions(work, name):
    """Their bytes, each file being named by its hash."""
    files = [f for f in (work.folder / "inputs/editions" / name).iterdir() if f.name != "log.json"]
    assert all(file.stem == hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
    return {file.read_bytes() for file in files}


def down(_):
    return Reply(OUTAGE, 503)


def cut(share, announced):
    def spoil(good):
        length = len(good.body) if announced else None
        return Reply(good.body[: int(share * len(good.body))], length=length)

    return spoil


def edited(old, new):
    return lambda good: Reply(good.body.replace(old.encode("cp1252"), new.encode("cp1252")))


def test_what_is_fetched_runs_and_a_second_fetch_changes_nothing(work, stand_in):
    assert fetch(work) == [
        ("new", "2000-01 to 2026-09"),
        ("new", "2020-2024, with 250,700 persons in 2024"),
        ("new", "A-00-2025, B-00-2025, for 2025-2027"),
    ]
    assert read(work.folder / "inputs/olo-yields.csv").table.equals(read(OLO_YIELDS.path).table)
    scenario = work.write(
        "high.yaml",
        """
        model: demography
        years: {first: 2024, last: 2027}
        population:
          observed: inputs/ofs-population.px
          projected: inputs/ofs-scenarios.px
          scenario: B
        """,
    )
    results = compute(scenario)
    assert series(results, "population")[2024] == 250_700
    assert series(results, "births")[2026] == cubes.scenario_figures()[1, 0, 0, 0, 1, cubes.BIRTHS]
    files = {file: file.read_bytes() for file in work.folder.rglob("*") if file.is_file()}
    assert fetch(work) == [("unchanged", "nothing new")] * 3
    assert files == {file: file.read_bytes() for file in work.folder.rglob("*") if file.is_file()}


def test_each_series_says_its_last_period_and_whether_that_is_stale(work, stand_in):
    def periods(*today):
        stand_in.today = date(*today)
        return [(row["last_period"], row["stale"]) for row in work.json("fetch")]

    stand_in.write_settings(work.folder, [NBB, POPULATION, SCENARIOS])
    assert periods(2026, 10, 31) == [("2026-09", False), ("2024", False), ("2025", False)]
    assert "from the NBB (last period 2026-09): nothing new" in work.command("fetch").out
    assert [stale for _, stale in periods(2026, 11, 30)] == [False, True, False]
    assert [stale for _, stale in periods(2026, 12, 1)] == [True, True, False]
    assert [stale for _, stale in periods(2031, 1, 1)] == [True, True, True]


def test_a_frozen_nbb_is_a_warning_and_the_ecb_adds_the_months(work, stand_in):
    stand_in.write_settings(work.folder, [NBB, ECB])
    for until in ("2027-10", "2027-11"):
        stand_in.ecb_yields = olo(until, 4.4)
        reply = work.command("fetch")
        assert "warning: inputs/olo-yields.csv from the NBB (last period 2026-09)" in reply.err
        assert f"from the ECB (last period {until}): new edition" in reply.out
        assert f"{read(work.folder / 'inputs/olo-yields.csv').table['date'].max():%Y-%m}" == until


def test_periods_in_the_future_are_refused(work, stand_in):
    stand_in.today = date(2024, 12, 31)
    outcomes = fetch(work)
    assert [status for status, _ in outcomes] == ["failed"] * 4
    assert all("in the future: today is 2024-12-31" in detail for _, detail in outcomes)
    assert [file.name for file in (work.folder / "inputs").iterdir()] == ["editions"]


def test_a_first_population_must_be_near_the_built_in_one(work, stand_in, monkeypatch):
    monkeypatch.setattr(ofs, "_LARGEST_GAP", LARGEST_GAP)
    stand_in.write_settings(work.folder, [POPULATION, SCENARIOS])
    stand_in.ofs_population = population(persons=33_000)
    (_, observed), (_, projected) = fetch(work)
    assert "6,610,700 persons in 2024 and the built-in Switzerland 9,036,689" in observed
    assert "seems to be of another population" in projected
    stand_in.ofs_population = population(persons=45_000)
    assert fetch(work)[0][0] == "new"


def test_ofs_own_cube_comes_through_cell_for_cell(work, stand_in, shared, monkeypatch):
    monkeypatch.setattr(ofs, "_LARGEST_GAP", LARGEST_GAP)
    file = shared / "data/files/ofs/population-by-age-1860-2024.px"
    frame = next(px.read_cube(file.read_bytes(), "").in_each_language()).frame
    labels = {name: frame[name].unique(maintain_order=True).to_list() for name in frame.columns[:3]}
    shape = [len(each) for each in labels.values()]
    stand_in.ofs_population = Cube(labels, frame["value"].to_numpy().reshape(shape))
    stand_in.config["maxCells"] = stand_in.most_cells = 20_000
    stand_in.write_settings(work.folder, [POPULATION])
    assert fetch(work) == [("new", "1860-2024, with 9,051,029 persons in 2024")]
    ours = read(work.folder / "inputs/ofs-population.px", READERS["observed"])
    assert ours.table.equals(read(file, READERS["observed"]).table)


@pytest.mark.parametrize(
    ("config", "refusals"),
    [({"maxCells": 3000}, 0), ({"maxValues": 3000}, 0), ({"maxCells": 100_000}, 3)],
)
def test_queries_are_split_under_the_cell_limit_announced_or_not(work, stand_in, config, refusals):
    stand_in.write_settings(work.folder, [SCENARIOS])
    fetch(work)
    stand_in.most_cells, stand_in.config = 3000, config | {"timeWindow": 0}
    stand_in.calls.clear()
    assert fetch(work) == [("unchanged", "nothing new")]
    assert len(editions(work, "ofs-scenarios")) == 1
    statuses = [status for _, query, status in stand_in.calls if query]
    assert statuses.count(403) == refusals
    assert statuses.count(200) > 5
    assert all(len(query["query"]) == 6 for _, query, _ in stand_in.calls if query)


@given(st.lists(st.integers(1, 7), min_size=1, max_size=4), st.integers(1, 300))
def test_a_split_holds_each_cell_once(sizes, most):
    whole = {name: list(range(size)) for name, size in zip("abcd", sizes, strict=False)}
    parts = list(pxweb.split(whole, most))
    assert max(math.prod(map(len, part.values())) for part in parts) <= most
    cells = [cell for part in parts for cell in itertools.product(*part.values())]
    assert sorted(cells) == list(itertools.product(*whole.values()))


def test_labels_count_and_not_their_codes(work, stand_in):
    stand_in.write_settings(work.folder, [SCENARIOS])
    fetch(work)
    cube = stand_in.ofs_scenarios
    cube.labels = {name: labels[::-1] for name, labels in cube.labels.items()}
    cube.figures = np.flip(cube.figures)
    assert fetch(work) == [("unchanged", "nothing new")]


def test_a_429_is_waited_out(work, stand_in):
    stand_in.write_settings(work.folder, [POPULATION])
    stand_in.most_calls_a_second = 2
    refused = iter([Reply(b"", 429, (("Retry-After", "1"),))])
    stand_in.spoil[POPULATION] = lambda good: next(refused, good)
    assert fetch(work)[0][0] == "new"
    waits = [b[0] - a[0] for a, b in itertools.pairwise(stand_in.calls) if a[2] == 429]
    assert min(waits) >= 1


def test_retry_after_may_be_a_date_and_other_pauses_double(work, stand_in, monkeypatch):
    pauses = []
    monkeypatch.setattr(web, "time", SimpleNamespace(sleep=pauses.append, monotonic=time.monotonic))
    stand_in.write_settings(work.folder, [NBB], attempts=3)

    def later(_):
        return Reply(b"", 429, (("Retry-After", formatdate(time.time() + 300, usegmt=True)),))

    faults = iter([down, cut(0.5, announced=True), later])
    stand_in.spoil[NBB] = lambda good: next(faults, lambda good: good)(good)
    assert fetch(work)[0][0] == "new"
    assert pauses == [0.01, 0.02, pytest.approx(300, rel=0.1)]


@pytest.mark.parametrize("seconds_per_byte", [0.05, 5], ids=["trickle", "silence"])
def test_a_slow_publisher_is_given_up(work, stand_in, seconds_per_byte):
    stand_in.write_settings(work.folder, [NBB], attempts=2, timeout_seconds=0.2)
    stand_in.spoil[NBB] = lambda good: good._replace(seconds_per_byte=seconds_per_byte)
    assert "no full answer within 0.2 s (2 attempts)" in fetch(work)[0][1]


def require_refusal(work, stand_in, key, damage, message):
    stand_in.write_settings(work.folder, [key])
    fetch(work)
    file = work.folder / "inputs" / FILES[key]
    good = file.read_bytes()
    stand_in.nbb_yields, stand_in.ofs_population = olo("2026-11", 4.14), population(2025)
    damage()
    reply = work.command("fetch")
    assert (reply.status, reply.out) == (1, "")
    assert message in reply.err
    assert "The file in place stays." in reply.err
    assert (file.read_bytes(), editions(work, file.stem)) == (good, {good})


@pytest.mark.parametrize("key", [NBB, POPULATION])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (down, "it answers 503 Service Unavailable"),
        (lambda _: Reply(OUTAGE, 403), "it answers 403 Forbidden"),
        (lambda _: Reply(OUTAGE), "the reply is a web page, not data"),
        (lambda _: Reply(b""), "the reply is empty"),
        (lambda _: Reply(b'{"error": "busy"}'), "that was asked for"),
        (lambda _: Reply(b"", 429, (("Retry-After", "0"),)), "Too Many Requests (11 attempts)"),
        (lambda _: Reply(b"", 429, (("Retry-After", "86400"),)), "asks to wait 86,400 s"),
        (cut(0.9, announced=True), "the reply breaks off"),
    ],
)
def test_a_bad_reply_leaves_the_last_good_edition(work, stand_in, key, spoil, message):
    require_refusal(work, stand_in, key, lambda: stand_in.spoil.update({key: spoil}), message)


@pytest.mark.parametrize(
    ("key", "spoil", "message"),
    [
        (NBB, lambda good: Reply(good.body[:-7], length=None), "breaks off in a row"),
        (POPULATION, cut(0.999, announced=False), "the file is cut"),
        (NBB, lambda good: Reply(good.body.split(b"\n")[0]), "a header and no yields"),
        (NBB, edited("IROLOBE2_MATUR", "MATURITY"), "no column IROLOBE2_MATUR"),
        (NBB, edited(",10Y,", ",5Y,"), "IROLOBE2_MATUR is '5Y', not '10Y'"),
        (NBB, edited("4.14", "41.4"), "found '41.4'"),
        (NBB, edited("2026-10,4.14", "2026-10,NaN"), "no yield for 2026-10"),
        (POPULATION, edited("Mann", "Männer"), "other labels than those that were asked for"),
        (POPULATION, edited(" 1200 ", " 1900 "), "this total is not the sum"),
        (POPULATION, edited(" 1200 ", ' "..." '), "found '...'"),
    ],
)
def test_a_damaged_table_leaves_the_last_good_edition(work, stand_in, key, spoil, message):
    require_refusal(work, stand_in, key, lambda: stand_in.spoil.update({key: spoil}), message)


@pytest.mark.parametrize(
    ("key", "old", "new", "message"),
    [
        (POPULATION, "Frau", "Kategorie 2", "'Kategorie 2'"),
        (POPULATION, "Alter", "Lebensphase", "no column for 'age'"),
        (SCENARIOS, "Todesfälle", "Abgänge", "no figures for deaths"),
        (SCENARIOS, "A-00-2025", "Mitte", "it lacks scenario A"),
        (SCENARIOS, "-00-2025", "-00-2020", "it is of 2020, and the file in place of 2025"),
    ],
)
def test_a_renamed_label_leaves_the_last_good_edition(work, stand_in, key, old, new, message):
    def rename():
        cube = getattr(stand_in, key)
        cube.labels = json.loads(json.dumps(cube.labels, ensure_ascii=False).replace(old, new))

    require_refusal(work, stand_in, key, rename, message)


@pytest.mark.parametrize(
    ("key", "other", "message"),
    [
        (NBB, olo("2026-05"), "it lacks 2026-06 to 2026-09, which the file in place has"),
        (NBB, dict(list(olo("2026-11", 4).items())[12:]), "it lacks 2000-01 to 2000-12"),
        (NBB, {m: y - 0.15 for m, y in olo().items()}, "15 bp from the known OLO yields"),
        (POPULATION, population(2023), "it lacks 2024, which the file in place has"),
        (POPULATION, population(2025, persons=100), "seems to be of another population"),
    ],
)
def test_a_shorter_history_or_another_series_is_no_edition(work, stand_in, key, other, message):
    require_refusal(work, stand_in, key, lambda: setattr(stand_in, key, other), message)


def test_parts_of_two_editions_are_not_joined(work, stand_in):
    def update(good):
        stand_in.ofs_population.updated = "20260820 08:30"
        return good

    def damage():
        stand_in.config["maxCells"], stand_in.spoil[POPULATION] = 1000, update

    require_refusal(work, stand_in, POPULATION, damage, "updated during the download")


def test_one_publisher_down_holds_up_no_other_and_no_password_is_shown(work, stand_in):
    with publishers.StandIn() as gone:
        gone.write_settings(work.folder)
    address = json.loads((work.folder / "pensionflow.yaml").read_text())["fetch"][POPULATION]
    stand_in.write_settings(work.folder, ofs_population=address.replace("//", "//me:secret@"))
    outcomes = fetch(work)
    assert [status for status, _ in outcomes] == ["new", "failed", "new"]
    assert outcomes[1][1].startswith(f"{address}: no connection")


def test_the_ecb_adds_only_missing_months_and_gives_way_to_the_nbb(work, stand_in):
    stand_in.write_settings(work.folder, [NBB, ECB])
    file = work.write("inputs/olo-yields.csv", OLO_YIELDS.path.read_bytes())
    stand_in.spoil[NBB] = down
    assert fetch(work)[1] == ("unchanged", "no later month than the file in place")
    for until in ("2026-10", "2026-11"):
        stand_in.ecb_yields = {month: round(y + 0.03, 3) for month, y in olo(until, 4).items()}
        assert fetch(work)[1] == ("new", f"adds {until} as a fallback, which each run notes")
    assert read(file).table.head(-2).equals(read(OLO_YIELDS.path).table)
    [note] = remarks(file)
    assert (note.code, note.arguments) == ("ecb_fallback", {"start": date(2026, 10, 1)})

    stand_in.spoil, stand_in.nbb_yields = {}, olo("2026-10", 4)
    assert fetch(work) == [("unchanged", "it ends before the ECB's months, which stay")]
    stand_in.nbb_yields = olo("2026-12", 4)
    assert fetch(work) == [("new", "adds 2026-12; revises 2026-10 to 2026-11 by up to 3.0 bp")]
    assert not remarks(file)
    assert len(editions(work, "olo-yields")) == 4


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda _: Reply(b""), "the reply is empty"),
        (lambda good: Reply(good.body[:-3], length=None), "breaks off in a row"),
        (edited(",BE,", ",FR,"), "REF_AREA is 'FR', not 'BE'"),
    ],
)
def test_the_fallback_is_checked_too(work, stand_in, spoil, message):
    stand_in.write_settings(work.folder, [NBB, ECB])
    stand_in.spoil = {NBB: down, ECB: spoil}
    assert message in fetch(work)[1][1]
    assert not (work.folder / "inputs/olo-yields.csv").exists()


def test_a_file_dropped_in_by_hand_is_an_edition_and_stays_until_a_newer_one(work, stand_in):
    stand_in.write_settings(work.folder, [NBB])
    fetch(work)
    file = work.folder / "inputs/olo-yields.csv"
    first = file.read_bytes()
    file.write_bytes(mine := first + b"2026-10,4\n")
    assert fetch(work) == [("unchanged", "nothing new; the file was changed since, and stays")]
    assert file.read_bytes() == mine
    stand_in.nbb_yields = olo("2026-11", 4)
    assert fetch(work) == [("new", "adds 2026-11")]
    newest = file.read_bytes()
    assert editions(work, "olo-yields") == {first, mine, newest}

    file.write_bytes(typo := newest + b"2026-12,4O\n")
    assert "found '4O'" in fetch(work)[0][1]
    assert file.read_bytes() == typo
    file.unlink()
    assert (fetch(work)[0][0], file.read_bytes()) == ("new", newest)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fetsh: {}", "did you mean 'fetch'?"),
        ("fetch: {nbb_yields: nbb.csv}", "write an address that starts with https://, or off"),
        ("refresh: {cron: yearly}", "line 1: refresh.cron: found yearly"),
        ("refresh: {timezone: Brussels}", "write a time zone such as"),
        (None, "not a workspace"),
    ],
)
def test_bad_settings_are_refused(work, stand_in, text, message):
    (work.folder / "pensionflow.yaml").unlink()
    if text:
        work.write("pensionflow.yaml", text)
    reply = work.command("fetch")
    assert (reply.status, message in reply.err) == (2, True)
