"""Which dates of the refresh count as missed."""

from datetime import datetime

import pytest

from flows.service import dates
from schemas.settings import Refresh
from tests.support import refusal

at = datetime.fromisoformat


@pytest.mark.parametrize(
    ("off_since", "now", "missed"),
    [
        ("2026-11-01T00:00Z", "2026-12-20T00:00Z", "2026-12-05T05:00Z"),
        ("2023-11-01T00:00Z", "2026-12-20T00:00Z", "2026-12-05T05:00Z"),
        ("2025-11-01T00:00Z", "2026-07-01T00:00Z", "2025-12-05T05:00Z"),
        ("2026-11-01T00:00Z", "2026-12-05T05:01Z", "2026-12-05T05:00Z"),
        ("2026-11-01T00:00Z", "2026-12-05T04:59Z", None),
        ("2026-12-05T05:00:01Z", "2027-12-04T00:00Z", None),
    ],
)
def test_the_last_missed_date_is_owed_until_a_refresh_ends(tmp_path, off_since, now, missed):
    # A first start owes nothing, whatever the season.
    assert dates.missed(tmp_path, Refresh(), at(off_since)) is None
    for _ in range(2):
        assert dates.missed(tmp_path, Refresh(), at(now)) == (missed and at(missed))
    dates.settle(tmp_path, at(now))
    assert dates.missed(tmp_path, Refresh(), at(now)) is None


def test_the_date_is_a_setting_in_its_own_time_zone(tmp_path):
    summer = Refresh(cron="30 0 1 7 *", timezone="Europe/Zurich")
    dates.settle(tmp_path, at("2026-01-01T00:00Z"))
    assert dates.missed(tmp_path, summer, at("2026-06-30T23:00Z")) == at("2026-06-30T22:30Z")
    assert dates.upcoming(summer, at("2026-06-30T23:00Z")) == at("2027-06-30T22:30Z")


def test_a_date_that_passed_with_the_schedule_off_is_not_owed(tmp_path):
    dates.settle(tmp_path, at("2026-01-01T00:00Z"))
    assert dates.missed(tmp_path, Refresh(cron="off"), at("2026-12-20T00:00Z")) is None
    assert dates.missed(tmp_path, Refresh(), at("2026-12-21T00:00Z")) is None


def test_a_damaged_note_is_not_taken_for_a_first_start(work):
    work.write(".pensionflow/scheduled-through.txt", "")
    assert "damaged" in refusal(dates.missed, work.folder, Refresh(), at("2026-12-20T00:00Z"))
