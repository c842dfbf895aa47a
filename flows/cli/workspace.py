"""`init`: a workspace of scenarios and input templates that run as they are."""

import json
from pathlib import Path

from flows.cli import example_inputs as templates
from flows.orchestration.batch import SHIPPED
from schemas.errors import InputError
from schemas.scenarios import json_schema
from tasks.ingest.scenario.workspace_settings import SETTINGS_FILE, TEMPLATE
from tasks.models import MODELS, model_named

SCHEMA_FILE = "scenario.schema.json"
_SCHEMA_LINE = f"# yaml-language-server: $schema=../{SCHEMA_FILE}\n"
_SCENARIOS = Path(__file__).parents[1] / "templates"
_FSMA_RATES = "# Add each year's legal rate once the FSMA has published it.\nyear,rate\n2026,2.5%\n"


def editor_schema() -> str:
    schema = json_schema.for_editors({name: model_named(name).schema for name in MODELS})
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


def create(folder: Path) -> list[Path]:
    texts = {
        folder / "scenarios" / file.name: _SCHEMA_LINE + file.read_text("utf-8")
        for file in _SCENARIOS.glob("*.yaml")
    }
    texts[folder / SCHEMA_FILE] = editor_schema()
    texts |= {folder / "inputs" / name: text for name, text in templates.input_files().items()}
    texts[folder / "inputs" / "members.csv"] = (SHIPPED / "guarantee-plan-members.csv").read_text(
        "utf-8"
    )
    texts |= {folder / SETTINGS_FILE: TEMPLATE, folder / "inputs" / "fsma-rates.csv": _FSMA_RATES}
    places = (folder, folder / "scenarios", folder / "inputs")
    taken = [p for p in texts if p.exists()] + [p for p in places if p.is_file()]
    if taken:
        raise InputError(f"{taken[0]} exists, so nothing was written; name a new folder")
    for file, text in texts.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, "utf-8")
    return sorted(texts)
