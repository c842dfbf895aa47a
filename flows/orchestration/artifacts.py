"""The Markdown pages of a flow run in Prefect's UI: each run's figures, notes and chart."""

import base64
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import httpx
from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.settings import PREFECT_API_URL

from flows.orchestration import without_cells
from flows.orchestration.batch import Observer, Outcome
from schemas import figures
from schemas.errors import InputError
from schemas.notes import Kind, Note
from warehouse.landing import Landed

_MOST_PAGES = 12
_HEADINGS = {
    None: "Warnings",
    Kind.LAW: "Rules that may be broken",
    Kind.DATA: "Inputs to check",
    Kind.UNUSED: "Keys and columns without effect",
    Kind.ASSUMPTION: "Assumptions",
    Kind.LIMIT: "Limits",
}
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Markdown makes links of bare addresses, escaped or not, unless something parts them.
_ADDRESS = re.compile(r"(?<=\w)(?=\\:\\/\\/)|(?<=\S)(?=\\@)|(?<=www)(?=\\\.)", re.IGNORECASE)


@contextmanager
def sending(what: str, observer: Observer) -> Iterator[None]:
    """Report an error in publishing `what`, without raising it, since the runs have landed.

    A server that fails is a warning. Anything else is a fault, which is shown with its traceback.
    """
    try:
        yield
    except (httpx.HTTPError, OSError) as error:
        warning = f"{what} could not be sent to Prefect: {error}"
        get_run_logger().warning("%s", warning)
        observer.warned(warning)
    except Exception as error:
        get_run_logger().error("%s: %s", what, without_cells.with_traceback(error))
        observer.faulted(what, error)


def text(words: str) -> str:
    """Users' text on one line, escaped so that Markdown shows it as it is."""
    return _ADDRESS.sub("<!---->", _PUNCTUATION.sub(r"\\\g<0>", " ".join(words.split())))


def publish(outcomes: Sequence[Outcome], warehouse: Path) -> None:
    """Send a batch's pages to Prefect: one for each run, an overview, and the failures.

    The UI lists the last one first.
    """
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
    """The Markdown page of one run: its headline figures, its chart and its notes by kind."""
    parts = [f"## {text(name)}", _summary(run), chart]
    for heading, texts in _by_kind(run.notes).items():
        parts += [f"### {heading}", _list(texts)]
    return "\n\n".join(filter(None, parts))


def overview(landed: Sequence[tuple[str, Landed]]) -> str:
    """The Markdown page of a batch: each run's headline figures, then each distinct note once."""
    # A table for each run: with long names in a column, one table would overflow its page.
    parts = [f"### {text(name)}\n\n{_summary(run)}" for name, run in landed]
    runs_with: dict[Note, list[str]] = {}
    for name, run in landed:
        for note in dict.fromkeys(run.notes):
            runs_with.setdefault(note, []).append(name)
    shared: dict[str, list[Note]] = {}
    for note, names in runs_with.items():
        whose = "every run" if len(names) == len(landed) else "; ".join(names)
        shared.setdefault(whose, []).append(note)
    for whose, notes in shared.items():
        for heading, texts in _by_kind(notes).items():
            parts += [f"**{heading}**, in {text(whose)}:", _list(texts)]
    return "\n\n".join(parts)


def faults(failed: Sequence[tuple[str, Exception]]) -> str:
    """The Markdown page of the scenarios that failed, with each distinct error once."""
    names: dict[str, list[str]] = {}
    for name, error in failed:
        names.setdefault(without_cells.message(error) or repr(error), []).append(name)
    parts = []
    for message, (first, *others) in names.items():
        more = f" and {len(others)} more" if others else ""
        parts.append(f"### {text(first)}{more}: nothing landed")
        parts.append("\n".join(_item(line) for line in message.splitlines() if line.strip()))
    return "\n\n".join(parts)


def _by_kind(notes: Sequence[Note]) -> dict[str, list[str]]:
    """The sentences of notes under the heading of their kind, the most urgent kind first."""
    groups = {
        heading: [note.without_cells().text for note in notes if note.kind is kind]
        for kind, heading in _HEADINGS.items()
    }
    return {heading: texts for heading, texts in groups.items() if texts}


def _chart(run: Landed, warehouse: Path) -> str:
    """A run's main chart as an inline Markdown image, or why there is none."""
    from tasks.report.charts.figures import main_chart

    try:
        title, image = main_chart(warehouse, run.run_id)
    except (InputError, OSError) as error:  # The figures are worth showing without it.
        return f"No chart: {text(str(error))}"
    title = re.sub(r"[^\w ,.+%-]", " ", title)
    return f"![{title}](data:image/png;base64,{base64.b64encode(image).decode()})"


def _item(line: str) -> str:
    """One line of an error as a list item. A file's faulty rows stay indented under its name."""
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
    """The artifact key of a scenario: its name in the few characters that Prefect allows."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(["run", *re.findall(r"[a-z0-9]+", letters)])[:200]
