"""The first release as a rival: its source is taken from git, and run with today's libraries."""

import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

COMMIT = "557b5d8"
TODAY = Path(__file__).resolve().parents[1]


def source(folder):
    """Unpack the release into `folder`, once, and return where it lies."""
    target = Path(folder) / COMMIT
    if not target.exists():
        archive = subprocess.run(["git", "archive", COMMIT], cwd=TODAY, capture_output=True)
        if archive.returncode:
            sys.exit(f"This benchmark needs a git clone that holds the commit {COMMIT}.")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(target, filter="data")
    return target


def python(tree, code, *arguments):
    """Run Python `code` in a new process on a source tree, and return what it prints.

    `tree` is `source(folder)` or `TODAY`. The code finds `arguments` in `sys.argv[1:]`.
    """
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
