"""The tutorial, followed as it is written."""

import re
import shlex
from pathlib import Path

TUTORIAL = (Path(__file__).parents[1] / "docs/tutorial.md").read_text("utf-8")
STEP = re.compile(r"(?:this as `([^`]+)`:\n\n)?```\w+\n(.*?)```", re.DOTALL)


def test_every_step_works(work, monkeypatch):
    replies = {}
    for file, text in STEP.findall(TUTORIAL):
        if file:
            Path(file).write_text(text, "utf-8")
            continue
        for program, command, *arguments in map(shlex.split, text.splitlines()):
            if program == "cd":
                monkeypatch.chdir(command)
                continue
            replies[command] = reply = work.command(command, *arguments)
            assert reply.status == 0, reply.err
    assert all(key in replies["explain"].out for key in ("plan.fees", "plan.employer_rate"))
    assert replies["sql"].out.count("A-10") == 6
    assert "cheaper" in Path("board.html").read_text("utf-8")
