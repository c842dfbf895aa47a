"""Remake the manual's pictures: follow each guide, and photograph its English report.

    python -m scripts.make_pictures [GUIDE...]

It needs the test tools, and Chromium on the PATH.
"""

import os
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from flows.cli.main import execute
from tests import manual

PICTURES = manual.ROOT / "docs" / "pictures"
# The guide whose table and chart the README shows.
IN_README = "recovery-plan"


def first_report(guide):
    """Follow a guide in the current folder as far as its first report, and return that file."""
    for step in manual.steps(guide):
        if isinstance(step, manual.File):
            Path(step.path).write_text(step.text, "utf-8")
        elif step.words[0] == "cd":
            os.chdir(step.words[1])
        elif execute(step.words[1:]):
            sys.exit(f"{guide.name}: {' '.join(step.words)} failed")
        elif step.words[1] == "report":
            return Path(step.words[step.words.index("--out") + 1]).resolve()
    sys.exit(f"{guide.name} writes no report")


def photograph(tab, top, bottom, file):
    """Save the part of the page from the first match of one selector to that of another."""
    first, last = (tab.locator(selector).first.bounding_box() for selector in (top, bottom))
    height = last["y"] + last["height"] - first["y"]
    clip = {
        "x": 0,
        "y": first["y"] - 8,
        "width": tab.viewport_size["width"],
        "height": height + 16,
    }
    tab.screenshot(path=file, clip=clip, full_page=True, style=".labels, .cautions {opacity: 0}")


def main(names):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=browser)
        tab = chromium.new_page(viewport={"width": 820, "height": 900}, offline=True)
        for guide in manual.GUIDES:
            if names and guide.stem not in names:
                continue
            with TemporaryDirectory() as folder, chdir(folder):
                tab.goto(first_report(guide).as_uri())
                photograph(tab, ".finding", "figure", PICTURES / f"{guide.stem}.png")
                if guide.stem == IN_README:
                    photograph(tab, "table", "figure", PICTURES / "readme.png")
        chromium.close()


if __name__ == "__main__":
    main(sys.argv[1:])
