"""The manual's worked examples, read as steps that a test or a script can follow.

A page asks the reader to save files ("Save this as `PATH`:", then a block) and to type commands
(the `$` lines of a `console` block). The lines under a command are some of those that it prints.
"""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
GUIDES = sorted(ROOT.glob("docs/guides/*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
_BLOCK = re.compile(r"(?:this as `([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


@dataclass
class File:
    path: str
    text: str


@dataclass
class Command:
    words: list[str]
    shown: list[str]


def steps(page):
    """The files to save and the commands to type, in the page's order."""
    for path, language, text in _BLOCK.findall(page.read_text("utf-8")):
        if path:
            yield File(path, text)
        elif language == "console":
            for entry in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                typed, *shown = entry.splitlines()
                yield Command(shlex.split(typed), shown)


def not_printed(shown, output):
    """The shown lines that the output lacks. Spacing is free, and `…` stands for any text."""
    printed = [" ".join(line.split()) for line in output.splitlines()]

    def is_printed(line):
        pattern = ".*".join(map(re.escape, " ".join(line.split()).split("…")))
        return any(re.fullmatch(pattern, each) for each in printed)

    return [line for line in shown if line.strip("─ ") and not is_printed(line)]
