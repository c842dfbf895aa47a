"""The refresh left alone: its news, its failures and whom it tells, all against stand-ins."""

import json
import re
from datetime import UTC, date, datetime, timedelta
from statistics import fmean

import pytest

from flows.orchestration.refresh import retries
from tests import publishers
from tests.listeners import MailServer, Webhook
from tests.publishers import Reply, olo, population
from tests.services import prefect_here  # noqa: F401

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.usefixtures("prefect_here")]
stand_in = publishers.stand_in
NBB, ECB, POPULATION, SCENARIOS = publishers.PATHS
RATE = "model: legal_rate\nyears: {first: 2026, last: %s}\nlegal_rate: {yields: ../inputs/%s}"
FOLLOWING, FIXED = (RATE % (last, "olo-yields.csv") for last in ("latest", 2027))


def notify(work, **channels):
    file = work.folder / "pensionflow.yaml"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"notify": channels}))


def refresh(work, status=0):
    reply = work.command("refresh", "--direct")
    assert reply.status == status, reply.out + reply.err
    assert "secret" not in reply.out + reply.err
    return reply


def files_with(work, text):
    files = (file for file in work.folder.rglob("*") if file.is_file())
    return [file.name for file in files if text.encode() in file.read_bytes()]


@pytest.fixture
def webhook(work, stand_in, monkeypatch):
    with Webhook() as listener:
        monkeypatch.setenv("TEAM_WEBHOOK", listener.address)
        stand_in.write_settings(work.folder, [NBB])
        notify(work, webhook="$TEAM_WEBHOOK")
        work.write("scenarios/rate.yaml", FOLLOWING)
        yield listener


def test_two_years_with_a_signed_run_a_failure_and_the_new_rate(work, stand_in, webhook):
    work.command("init", "study")
    for name in ("inputs/members.csv", "inputs/fsma-rates.csv", "scenarios/my-plan.yaml"):
        work.write(name, (work.folder / "study" / name).read_bytes())
    work.write("scenarios/fixed.yaml", FIXED)
    market = "market: {short_rate: {calibrate: true}}\nsimulation: {paths: 200}"
    work.write("scenarios/outlook.yaml", f"{RATE % (2030, 'olo-yields.csv')}\n{market}")

    # December 2026: the board signs, and an analyst tries things out.
    stand_in.today, stand_in.nbb_yields = date(2026, 12, 5), olo("2026-11", 4.4)
    refresh(work)
    signed = work.json("show", "my-plan")["run_id"]
    assert work.command("label", "my-plan", "signed-2026").status == 0
    work.run("scenarios/my-plan.yaml", "--set", "plan.fees=9%")
    refresh(work)
    webhook.received.clear()
    refresh(work)
    assert webhook.received == []

    # December 2027: the NBB's firewall answers with a web page.
    stand_in.today, stand_in.nbb_yields = date(2027, 12, 5), olo("2027-11", 4.4)
    stand_in.spoil[NBB] = lambda _: Reply(b"<html>Request rejected</html>")
    retries.plan(work.folder, datetime(2027, 12, 5, tzinfo=UTC), 14)
    summary = refresh(work, status=1).out
    assert summary.startswith(
        "FAILED: inputs/olo-yields.csv from the NBB.\nThe service tries again on 2027-12-06"
    )
    [failure] = webhook.received
    assert "FAILED: inputs/olo-yields.csv from the NBB" in failure["subject"]
    assert "the reply is a web page" in failure["text"]
    assert max((work.folder / "refreshes").iterdir()).read_text("utf-8") == summary

    # The next day it answers. Article 24 § 3 by hand: 85% of the mean of June 2025 to May 2027.
    stand_in.spoil.clear()
    summary = refresh(work).out
    mean = fmean(y for month, y in stand_in.nbb_yields.items() if "2025-06" <= month <= "2027-05")
    assert round(0.85 * mean * 4) / 4 == 3.25
    news = "The yields fix the legal rate of 2028 at 3.25%, up from 2.50% in 2027"
    assert summary.startswith(news)
    assert "stop short of it:\n  - fixed: years.last is 2027; write `latest`" in summary
    assert "The refresh works again." in summary
    assert retries.planned(work.folder) is None
    _, told = webhook.received
    assert told["subject"].endswith(news)
    assert told["text"].endswith(summary.strip())
    assert f"compared with {signed}, labelled signed-2026" in summary
    a, b = (
        value
        for (value,) in work.sql(
            f"""SELECT value FROM results WHERE metric = 'reserves' AND segment = 'all' AND (
            (run_id, year) = ('{signed}', 2027) OR (scenario, year) = ('my-plan', 2028))
            ORDER BY year"""
        )
    )
    assert f"Why reserves moved from 2027 to 2028 by {b - a:+,.2f}" in summary
    assert re.search(r"legal_rate +2028 +2.50% in 2027 +3.25% +\+0.75 pt", summary)
    assert re.search(r"mean in 2030 moved by (.*):\n  - legal_rate.yields: \1", summary)

    stored = "SELECT resolved_scenario, started_by FROM runs WHERE scenario = 'my-plan'"
    *_, (resolved, started_by) = work.sql(f"{stored} ORDER BY started_at")
    assert (json.loads(resolved)["valuation_year"], started_by[:9]) == (2028, "refresh (")
    assert work.command("rerun", "my-plan@signed-2026").status == 0
    assert refresh(work).out.startswith("Scenarios: 0 landed, 4 up to date")
    assert (len(webhook.received), files_with(work, "secret-token")) == (2, [])


def test_without_a_label_it_compares_with_the_newest_run_without_overrides(work, webhook):
    refresh(work)
    plain = work.json("show", "rate")["run_id"]
    work.run("scenarios/rate.yaml", "--set", "legal_rate.share=95%")
    summary = refresh(work).out
    assert f"compared with {plain})" in summary
    assert "0 of the 4 figures in both runs moved" in summary


def test_a_frozen_publisher_leads_the_summary_and_is_notified(work, stand_in, webhook):
    stand_in.today = date(2027, 12, 5)
    reply = refresh(work)
    stale = "STALE: the NBB has inputs/olo-yields.csv only to 2026-09"
    assert (reply.out.startswith(stale), "warning: " in reply.err) == (True, True)
    assert stale in webhook.received[0]["subject"]


def test_a_new_year_of_the_population_is_news(work, stand_in):
    stand_in.write_settings(work.folder, [POPULATION])
    stand_in.ofs_population = population(2025)
    work.write("scenarios/ours.yaml", "extends: switzerland\nyears: {first: 2024, last: 2026}")
    assert refresh(work).out.startswith(
        "The observed population reaches 2025: 250,900 persons.\nThese scenarios stop short of it:"
        "\n  - ours: its population.observed is not inputs/ofs-population.px."
    )


def test_a_message_that_cannot_be_sent_fails_the_refresh_and_goes_out_with_the_next(work, webhook):
    webhook.status = 500
    assert "notify.webhook: it answers 500" in refresh(work, status=1).out
    webhook.status = 200
    refresh(work)
    [late] = webhook.received
    assert "1 landed" in late["subject"]
    assert files_with(work, "secret-token") == []


def test_a_refresh_that_cannot_start_is_notified(work, webhook):
    (work.folder / "scenarios").rename(work.folder / "moved")
    refresh(work, status=2)
    assert "scenarios: no such folder" in webhook.received[0]["text"]


def test_only_the_terminal_gets_the_cells_of_an_error(work, webhook):
    work.write("inputs/own.csv", "month,yield_pct\n2000-01,5\n2000-02,Peeters\n")
    work.write("scenarios/own.yaml", RATE % ("latest", "own.csv"))
    assert "found 'Peeters'" in refresh(work, status=2).out
    [told] = webhook.received
    assert ("row 3" in told["text"], "Peeters" in told["text"]) == (True, False)
    assert files_with(work, "Peeters") == ["own.csv"]


def test_an_email_goes_out_with_the_password_of_the_environment(work, stand_in, monkeypatch):
    monkeypatch.setenv("MAIL_PASSWORD", password := "secret &%41/+@:")
    stand_in.write_settings(work.folder, [NBB])
    work.write("scenarios/rate.yaml", FOLLOWING)
    with MailServer() as server:
        email = {"to": ["a@example.org", "b+c@example.org"], "from": "refresh@example.org"}
        email |= {"server": "127.0.0.1", "port": server.port, "security": "none"}
        notify(work, email=email | {"user": "fund", "password": "$MAIL_PASSWORD"})
        summary = refresh(work).out
        assert server.login == ["fund", password]
        assert [each["To"] for each in server.received] == email["to"]
        message = server.received[0]
        assert "refresh@example.org" in message["From"]
        assert "Scenarios: 1 landed" in message["Subject"]
        assert message.get_content().split() == summary.split()

        # By default a server must offer TLS, and this one does not.
        server.login = None
        del email["security"]
        notify(work, email=email | {"user": "fund", "password": "$MAIL_PASSWORD"})
        work.write("scenarios/new.yaml", FIXED)
        assert "FAILED: notify.email" in refresh(work, status=1).out
        assert (server.login, len(server.received)) == (None, 2)
    assert files_with(work, password) == []


@pytest.mark.parametrize(
    ("channels", "message"),
    [
        ({"webhook": "hooks.example.org/secret"}, "write `webhook` as https://"),
        (
            {
                "email": {
                    "to": "a@b",
                    "from": "c@d",
                    "server": "e",
                    "user": "f",
                    "password": "secret",
                }
            },
            "put the password in an environment variable",
        ),
        ({"blocks": ["team"]}, "TYPE/NAME"),
    ],
)
def test_bad_channels_are_refused_and_no_secret_is_quoted(work, stand_in, channels, message):
    notify(work, **channels)
    assert message in refresh(work, status=2).err


def test_the_service_refuses_to_start_without_a_named_variable(work, stand_in):
    notify(work, webhook="$NO_SUCH_HOOK")
    reply = work.command("serve", "--port", "0")
    assert (reply.status, "NO_SUCH_HOOK is not set" in reply.err) == (2, True)


def test_a_retry_is_due_a_day_later_while_tries_are_left(work):
    now, day = datetime.now(UTC), timedelta(days=1)
    retries.plan(work.folder, now, 1)
    planned = retries.planned(work.folder)
    assert [planned.is_due(now + n * day) for n in (0.99, 1, 40)] == [False, True, True]
    retries.plan(work.folder, now, 0)
    assert not retries.planned(work.folder).is_due(now + day)
