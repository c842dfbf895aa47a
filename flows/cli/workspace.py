"""The `init` command: make a workspace of example scenarios and inputs that run as they are."""

import json
import tomllib
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import terminal
from schemas.errors import InputError
from schemas.scenarios import json_schema
from tasks.ingest.scenario.workspace_settings import SETTINGS_FILE, TEMPLATE
from tasks.models import MODELS, model_named

SCHEMA_FILE = "scenario.schema.json"
_SCHEMA_LINE = f"# yaml-language-server: $schema=../{SCHEMA_FILE}\n"
_ROOT = Path(__file__).parents[2]
_TEMPLATES = _ROOT / "flows" / "templates"


def init(folder: Annotated[Path, Parameter(name="DIR", help="Where to make it.")], /) -> None:
    """Make a workspace, and print the paths of its files."""
    for file in create(folder):
        terminal.say(str(file))
    terminal.inform(f"Next: pensionflow run {folder / 'scenarios'}")


def editor_schema() -> str:
    """The JSON Schema of every model's scenarios, with which an editor completes keys."""
    schema = json_schema.for_editors({name: model_named(name).schema for name in MODELS})
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


def create(folder: Path) -> list[Path]:
    """Write a new workspace and return its files. If any of them exists, write nothing."""
    texts = {folder / name: text for name, text in _contents().items()}
    places = (folder, folder / "scenarios", folder / "inputs")
    taken = [p for p in texts if p.exists()] + [p for p in places if p.is_file()]
    if taken:
        raise InputError(f"{taken[0]} exists, so nothing was written; name a new folder")
    for file, text in texts.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, "utf-8")
    return sorted(texts)


def _contents() -> dict[str, str]:
    """The text of each file of a new workspace, by its path in it."""
    scenarios = {
        f"scenarios/{file.name}": _SCHEMA_LINE + file.read_text("utf-8")
        for file in _TEMPLATES.glob("*.yaml")
    }
    copies = tomllib.loads((_TEMPLATES / "copies.toml").read_text("utf-8"))
    originals = {name: _ROOT / path for name, path in copies.items()}
    originals |= {f"inputs/{file.name}": file for file in _TEMPLATES.glob("inputs/*.csv")}
    inputs = {name: file.read_text("utf-8") for name, file in originals.items()}
    return scenarios | inputs | {SCHEMA_FILE: editor_schema(), SETTINGS_FILE: TEMPLATE}
