"""`init`: a workspace of scenarios and input templates that run as they are."""

from pathlib import Path

from flows.batch import SHIPPED
from schemas.errors import InputError
from tasks.ingest.settings import SETTINGS_FILE, TEMPLATE
from tasks.models import templates

_SCENARIOS = Path(__file__).parent / "templates"
_FSMA_RATES = "# Add each year's legal rate once the FSMA has published it.\nyear,rate\n2026,2.5%\n"


def create(folder: Path) -> list[Path]:
    texts = {folder / "scenarios" / p.name: p.read_text("utf-8") for p in _SCENARIOS.glob("*.yaml")}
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
