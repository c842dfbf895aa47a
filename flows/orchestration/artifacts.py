"""What the page of a flow run shows: each run's figures, warnings and chart, or its faults."""

import base64
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from prefect.artifacts import create_markdown_artifact
from prefect.settings import PREFECT_API_URL

from flows.orchestration.batch import Outcome
from schemas import figures
from warehouse.landing import Landed

_MOST_PAGES = 12
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Markdown makes links of bare addresses, escaped or not, unless something parts them.
_ADDRESS = re.compile(r"(?<=\w)(?=\\:\\/\\/)|(?<=\S)(?=\\@)|(?<=www)(?=\\\.)", re.IGNORECASE)


def text(words: str) -> str:
    """Users' text on one line, with nothing in it obeyed."""
    return _ADDRESS.sub("<!---->", _PUNCTUATION.sub(r"\\\g<0>", " ".join(words.split())))


def publish(outcomes: Sequence[Outcome], warehouse: Path) -> None:
    """The UI lists the last one first."""
    landed = [(name, each) for name, each in outcomes if isinstance(each, Landed)]
    for name, run in landed[::-1] if len(landed) <= _MOST_PAGES else []:
        # Nobody watches a temporary server, so its runs are spared the seconds of drawing.
        chart = _chart(run, warehouse) if PREFECT_API_URL.value() else ""
        create_markdown_artifact(page(name, run, chart), _key(name), text(name))
    if len(landed) > 1:
        create_markdown_artifact(overview(landed), "overview", f"{len(landed)} runs")
    if failed := [(name, each) for name, each in outcomes if isinstance(each, Exception)]:
        create_markdown_artifact(faults(failed), "faults", "What did not land, and why")


def page(name: str, run: Landed, chart: str) -> str:
    parts = [f"## {text(name)}", _summary(run), chart]
    if [note.text for note in run.notes]:
        parts += ["### Warnings", _list([note.text for note in run.notes])]
    return "\n\n".join(filter(None, parts))


def overview(landed: Sequence[tuple[str, Landed]]) -> str:
    # A table for each run: with long names in a column, one table would overflow its page.
    parts = [f"### {text(name)}\n\n{_summary(run)}" for name, run in landed]
    warned: dict[str, list[str]] = {}
    for name, run in landed:
        for warning in dict.fromkeys([note.text for note in run.notes]):
            warned.setdefault(warning, []).append(name)
    shared: dict[str, list[str]] = {}
    for warning, names in warned.items():
        whose = "every run" if len(names) == len(landed) else "; ".join(names)
        shared.setdefault(whose, []).append(warning)
    for whose, warnings in shared.items():
        parts += [f"**Warnings** of {text(whose)}:", _list(warnings)]
    return "\n\n".join(parts)


def faults(failed: Sequence[tuple[str, Exception]]) -> str:
    """The runs of a grid share their faults, so each is told once."""
    names: dict[str, list[str]] = {}
    for name, error in failed:
        names.setdefault(str(error) or repr(error), []).append(name)
    parts = []
    for message, (first, *others) in names.items():
        more = f" and {len(others)} more" if others else ""
        parts.append(f"### {text(first)}{more}: nothing landed")
        parts.append("\n".join(_item(line) for line in message.splitlines() if line.strip()))
    return "\n\n".join(parts)


def _chart(run: Landed, warehouse: Path) -> str:
    from tasks.report.charts.figures import main_chart

    try:
        title, image = main_chart(warehouse, run.run_id)
    except Exception as error:  # The figures are worth showing without it.
        return f"No chart: {text(str(error))}"
    title = re.sub(r"[^\w ,.+%-]", " ", title)
    return f"![{title}](data:image/png;base64,{base64.b64encode(image).decode()})"


def _item(line: str) -> str:
    """A file's faulty rows are indented under its name."""
    return f"{'  ' if line[0].isspace() else ''}- {text(line)}"


def _summary(run: Landed) -> str:
    rows = [
        (figures.title(row), str(row["year"]), figures.with_error(row))
        for row in run.headlines.to_dicts()
    ]
    return f"Run `{run.run_id}`\n\n{_table(('Result', 'Year', 'Value'), rows)}"


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] * (len(columns) - 1) + ["--:"]
    lines = [columns, rule, *([text(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _list(items: Sequence[str]) -> str:
    return "\n".join(f"- {text(item)}" for item in items)


def _key(name: str) -> str:
    """Prefect keeps the history of each key, and allows few characters in one."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(["run", *re.findall(r"[a-z0-9]+", letters)])[:200]
