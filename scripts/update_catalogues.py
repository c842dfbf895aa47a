"""Bring the catalogues in schemas/locale up to date with the source, and list what they lack.

It keeps every translation whose English still stands. A note whose sentence has changed keeps its
old translation, marked fuzzy, which counts as missing.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

import jinja2
from babel.messages import Catalog, Message
from babel.messages.pofile import write_po
from jinja2.ext import extract_from_ast
from ruamel.yaml import YAML

from schemas import language
from schemas.language import CATALOGUES, NOTE, SHIPPED, Language
from tasks.models import MODELS, model_named

ROOT = Path(__file__).parents[1]
TRANSLATED = [each for each in Language if each is not Language.EN]
# The functions that mark text, with how many of their first arguments are English.
MARKERS = {"tr": 1, "mark": 1, "tr_plural": 2}
HEADER = "# The text of pensionflow's reports and workbooks. The translations are model-made."


def in_python(file: Path) -> Iterator[Message]:
    """The marked texts and the notes' templates of a module."""
    source = file.read_text("utf-8")
    tree = ast.parse(source)
    # Another module may have a function of the same name.
    markers = MARKERS if "schemas.language" in source or file.stem == "language" else {}
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: call.lineno):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
        if name == "note" and len(call.args) == 4:
            code, template = (ast.literal_eval(call.args[place]) for place in (1, 3))
            yield Message(template, context=NOTE + code)
        elif name in markers:
            texts = call.args[: MARKERS[name]]
            if not all(isinstance(text, ast.Constant) for text in texts):
                raise SystemExit(f"{file}:{call.lineno}: give {name} a literal text")
            forms = tuple(text.value for text in texts)
            yield Message(forms if forms[1:] else forms[0])


def in_template(file: Path) -> Iterator[Message]:
    """The marked texts of a Jinja template."""
    tree = jinja2.Environment().parse(file.read_text("utf-8"))
    for _, name, texts in extract_from_ast(tree, tuple(MARKERS), babel_style=False):
        yield Message(texts[:2] if MARKERS[name] == 2 else texts[0])


def in_model(name: str) -> Iterator[Message]:
    """The texts of a model's metrics and presentation, with the model's name as their context."""
    model = model_named(name)
    shown = model.presentation
    for metric in [*model.metrics.values(), *(shown.other_metrics if shown else ())]:
        for text in (metric.label, metric.meaning, metric.date_convention):
            yield Message(text, context=name)
    yield from (Message(text, context=name) for text in (shown.texts() if shown else ()))


def in_shipped_scenarios() -> Iterator[Message]:
    """The descriptions of the shipped scenarios, which head their reports."""
    for file in sorted((ROOT / "flows/scenarios").glob("*.yaml")):
        if description := YAML(typ="safe").load(file).get("description"):
            yield Message(description, context=SHIPPED)


def extracted() -> Catalog:
    """Every text that a report or a workbook can show, with the files that it stands in."""
    found = Catalog()
    places = [(f"tasks/models/{name}", in_model(name)) for name in MODELS]
    places.append(("flows/scenarios", in_shipped_scenarios()))
    for package in ("flows", "schemas", "tasks", "warehouse"):
        for ending, reader in (("py", in_python), ("html", in_template)):
            files = sorted((ROOT / package).rglob(f"*.{ending}"))
            places += [(file.relative_to(ROOT).as_posix(), reader(file)) for file in files]
    for place, messages in places:
        for message in messages:
            found.add(message.id, locations=[(place, None)], context=message.context)
    return found


def forms(text) -> list[str]:
    """A message's singular and any plural."""
    return [text or ""] if text is None or isinstance(text, str) else list(text)


def fields(text: str) -> set[tuple]:
    """A text's placeholders, each with its format."""
    return {tuple(field) for _, *field in Formatter().parse(text) if field[0] is not None}


def problems(source: Catalog, catalogue: Catalog) -> Iterator[str]:
    """A line for each text that a catalogue lacks, or translates with other placeholders."""
    for wanted in filter(lambda message: message.id, source):
        english = forms(wanted.id)
        found = catalogue.get(english[0], wanted.context)
        name = f"{wanted.context or ''}|{english[0]}"
        if not found or found.fuzzy or forms(found.id) != english or not all(forms(found.string)):
            yield f"missing: {name}"
            continue
        try:
            theirs = [fields(text) for text in forms(found.string)]
        except ValueError:
            theirs = []
        if theirs != [fields(text) for text in english]:
            yield f"placeholders: {name}"


def updated(source: Catalog, old: Catalog, locale: str) -> Catalog:
    """A catalogue of the source's texts, with the translations that `old` has for them."""
    new = Catalog(
        locale,
        header_comment=HEADER,
        project="pensionflow",
        version="1",
        msgid_bugs_address=" ",
        creation_date=old.creation_date,
        revision_date=old.creation_date,
        last_translator="model-made",
        language_team=locale,
        fuzzy=False,
    )
    # Newer locale data gives French a third form, for whole millions, which no count here needs.
    plural = "n > 1" if locale == "fr" else "n != 1"
    new.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({plural});")]
    notes = {each.context: each for each in old if (each.context or "").startswith(NOTE)}
    for wanted in filter(lambda message: message.id, source):
        kept = old.get(forms(wanted.id)[0], wanted.context) or notes.get(wanted.context)
        if kept and kept.pluralizable != wanted.pluralizable:
            kept = None
        stale = kept and any(forms(kept.string)) and (kept.fuzzy or kept.id != wanted.id)
        made = new.add(wanted.id, kept and kept.string, wanted.locations, context=wanted.context)
        # Babel takes "100% of" for a printf format.
        made.flags = {"fuzzy"} if stale else set()
        made.user_comments = kept.user_comments if kept else []
    return new


def main() -> int:
    source, lacking = extracted(), 0
    for each in TRANSLATED:
        path = CATALOGUES / f"{each}.po"
        old = language.catalogue(each) if path.exists() else Catalog()
        new = updated(source, old, each.locale)
        with path.open("wb") as file:
            write_po(file, new, width=100, include_lineno=False)
        found = list(problems(source, new))
        lacking += len(found)
        print(f"{path.name}: {len(new)} texts, {len(found)} to translate or mend")
    return int(lacking > 0)


if __name__ == "__main__":
    sys.exit(main())
