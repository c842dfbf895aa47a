"""Read a workspace's settings file."""

from pathlib import Path

from schemas.errors import InputError
from schemas.settings import Settings
from tasks.ingest.formats.text import decode, read_bytes
from tasks.ingest.scenario.nodes import parse
from tasks.ingest.scenario.validate import validate

SETTINGS_FILE = "pensionflow.yaml"
# What `init` writes. Addresses are left to the defaults, which a later release may correct.
TEMPLATE = """\
# Settings of this workspace. All are optional; docs/refresh.md lists them.
language: en                  # of reports and workbooks: en, fr, de or nl
refresh:
  cron: "0 6 5 12 *"          # 5 December at 06:00, or off
  timezone: Europe/Brussels
  retry_days: 14              # after a failure, try again once a day
notify:
  # Who hears of news and failures. $NAME takes a secret from the environment.
  # webhook: $TEAM_WEBHOOK
  # email: {to: actuary@example.org, from: pensionflow@example.org, server: smtp.example.org}
fetch:
  # Give another address, or turn off what you do not need.
  # nbb_yields: off
  # ofs_population: off
  # ofs_scenarios: off
"""


def read_settings(workspace: Path) -> Settings:
    """A workspace's settings, or the defaults if it has no such file.

    Refuses a folder that is no workspace.
    """
    file = workspace / SETTINGS_FILE
    if not file.exists():
        if not (workspace / "scenarios").is_dir():
            raise InputError(
                f"{workspace}: not a workspace; give --workspace, or make one with "
                "`pensionflow init DIR`"
            )
        return Settings()
    tree = parse(decode(read_bytes(file), str(file)), str(file), workspace)
    if tree.value is None:
        return Settings()
    return validate(tree, Settings)
