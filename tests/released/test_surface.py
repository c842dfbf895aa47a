"""Later work may add to a release's public surface, and may take nothing from it."""

from pathlib import Path

import pytest

from tests.released import surface

RELEASES = {
    file.stem: set(file.read_text("utf-8").splitlines())
    for file in Path(__file__).parent.glob("*.txt")
}
MEASURED = sorted(
    {line.split()[1] for lines in RELEASES.values() for line in lines if line.startswith("metric ")}
)


@pytest.fixture(scope="module")
def today():
    return {line for part in surface.PARTS for line in part()}


@pytest.mark.parametrize("release", RELEASES)
def test_commands_keys_columns_names_views_and_flows_are_all_still_there(release, today):
    held = (line for line in RELEASES[release] if not line.startswith(("metric", surface.REQUIRED)))
    assert sorted(set(held) - today) == []


@pytest.mark.parametrize("release", RELEASES)
def test_nothing_new_is_required_of_what_was_released(release, today):
    new = (line for line in today - RELEASES[release] if line.startswith(surface.REQUIRED))
    # A new command, section or file may require what it likes.
    owners = {line: " ".join(line.split()[1:-1]) for line in new}
    assert sorted(line for line, owner in owners.items() if owner in RELEASES[release]) == []


@pytest.mark.parametrize("shipped", MEASURED)
def test_a_shipped_scenario_still_gives_its_series_in_their_units(shipped):
    lines = (line for lines in RELEASES.values() for line in lines)
    held = {line for line in lines if line.startswith(f"metric {shipped} ")}
    assert sorted(held - set(surface.metrics(shipped))) == []
