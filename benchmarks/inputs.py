"""Benchmarks of reading: a million members, a PC-Axis cube against pyaxis, oversized files."""

import io
import json
import resource
import subprocess
import sys
import time
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import released
import xlsxwriter
from timing import COMMAND, race, ratio

from tasks.ingest.formats import limits, px
from tasks.ingest.sources import Source, ingest_source
from tasks.models.guarantee.inputs import READERS

MEMBERS = 1_000_000
CAP = 1_000_000_000
# OFS's national scenario cube, for 47 years.
CUBE = {"Variante": 3, "Herkunft": 4, "Geschlecht": 3, "Alter": 122, "Jahr": 47, "Einheit": 10}
sys.path.append(str(Path(sys.prefix) / "rivals"))  # Where make.py puts pyaxis.


def member_file(folder, size, french):
    """Write a file of made-up members, and return its path and the sum of its salaries."""
    random = np.random.default_rng(1)
    born = np.datetime64("1960-01-01") + random.integers(0, 40 * 365, size)
    cents = random.integers(3_000_000, 9_000_000, size)
    table = pl.DataFrame(
        {
            "member_id": np.arange(size),
            "birth_date": born,
            "affiliation_date": born + random.integers(20 * 365, 26 * 365, size),
            "salary": cents / 100,
            "salary_date": np.full(size, np.datetime64("2026-01-01")),
        }
    )
    file = folder / f"members-{size}-{french}.csv"
    if french:
        spelled = pl.Series(cents).cast(pl.String).str.replace(r"(..)(...)(..)", "$1\xa0$2,$3 €")
        table = table.with_columns(salary=spelled)
        table.columns = ["Matricule", "Naissance", "Affiliation", "Salaire", "Date du salaire"]
        file.write_text(
            table.write_csv(separator=";", date_format="%d/%m/%Y"), "cp1252", newline="\r\n"
        )
    else:
        table.write_csv(file)
    return file, cents.sum() / 100


def read_members(file):
    """Read a member file, and print the seconds, the peak memory and the sum of salaries.

    It runs in a process of its own, so that the peak is the reader's and nothing is cached.
    """
    start = time.perf_counter()
    table = ingest_source(Source(Path(file), READERS["members"])).checked.table
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    # On Linux that figure starts from the parent's peak, and this one does not.
    if (status := Path("/proc/self/status")).exists():
        peak = int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024
    print(json.dumps([seconds, peak, table["salary"].sum()]))


def timed(file, salaries):
    """The median seconds and the peak memory of three readings of a member file."""
    command = [sys.executable, __file__, file]
    runs = np.array([json.loads(subprocess.check_output(command)) for _ in range(3)])
    assert np.allclose(runs[:, 2], salaries, rtol=1e-12)
    return np.median(runs[:, 0]), runs[:, 1].max()


def members(folder):
    """Measure the time and memory of reading members, and how the time grows with their number."""
    for french, title in ((True, "as French Excel saves them"), (False, "in plain CSV")):
        seconds, peak = timed(*member_file(folder, MEMBERS, french))
        measured, met = f"{seconds:.1f} s, {peak / 1e6:.0f} MB", seconds < 5 and peak < 1.5e9
        yield f"A million members read and checked, {title}", measured, "5 s, 1,500 MB", met
    scaling = seconds / timed(*member_file(folder, MEMBERS // 10, french=False))[0]
    yield "Ten times the member rows", f"{scaling:.1f} times the time", "12 times", scaling <= 12


_READ = """
import sys, time
from tasks import steps
from {batch} import plan

def read(file):
    [scenario] = plan(["guarantee-plan"], [f"members={{file}}"])
    start = time.perf_counter()
    table = steps.ingest(scenario)["members"].checked.table
    return time.perf_counter() - start, table["salary"].sum()

read(sys.argv[1])  # A small file first, so that no import is timed.
print(*read(sys.argv[2]))
"""


def against_release(folder):
    """Race the reading of a million members against the first release, in alternating processes."""
    trees = {released.TODAY: "flows.orchestration.batch", released.source(folder): "flows.batch"}
    small, _ = member_file(Path(folder), 10, french=False)
    for french, title in ((True, "as French Excel saves them"), (False, "in plain CSV")):
        file, salaries = member_file(Path(folder), MEMBERS, french)
        runs = [
            released.python(tree, _READ.format(batch=batch), small, file).split()
            for _ in range(5)
            for tree, batch in trees.items()
        ]
        seconds, sums = np.array(runs, float).T
        assert np.allclose(sums, salaries, rtol=1e-12)
        ours, theirs = np.median(seconds.reshape(-1, 2), axis=0)
        measured = f"{ours / theirs:.2f} times its time ({ours:.2f} s against {theirs:.2f} s)"
        title = f"A million members, {title}, against {released.COMMIT}"
        yield title, measured, "1.2 times", ours <= 1.2 * theirs


def cube_text(sizes, figures):
    """The text of a PC-Axis cube with dimensions of these sizes."""
    *stub, heading = (f'"{name}"' for name in sizes)
    lines = ['CHARSET="ANSI";', f"STUB={','.join(stub)};", f"HEADING={heading};"]
    for name, size in sizes.items():
        labels = ",".join(f'"{name} {number}"' for number in range(size))
        lines.append(f'VALUES("{name}")={labels};')
    rows = (" ".join(map(str, row)) for row in figures.tolist())
    return "\n".join([*lines, "DATA=", *rows]) + ";\n"


def cube(folder):
    """Race our PC-Axis reader against pyaxis, on a cube of the size of OFS's scenarios."""
    from pyaxis import pyaxis

    figures = np.random.default_rng(1).integers(0, 60_000, np.prod(list(CUBE.values())))
    file = folder / "cube.px"
    file.write_text(cube_text(CUBE, figures.reshape(-1, 10)))

    def ours():
        cells = next(px.read_cube(file.read_bytes(), "cube").in_each_language())
        return cells.frame.with_columns(pl.col("value").cast(pl.Float64))

    (seconds, table), (theirs, parsed) = race(
        3, ours, lambda: pyaxis.parse(str(file), encoding="cp1252")["DATA"]
    )
    assert np.array_equal(table["value"], figures)
    assert np.array_equal(parsed["DATA"].astype(float), figures)
    assert all(table[name].to_list() == parsed[name].tolist() for name in CUBE)
    yield ratio(f"A PC-Axis cube of {len(figures):,} cells, against pyaxis", seconds, theirs, 2)


def oversized_files(folder):
    """Write inputs beyond each limit, and return the arguments of `check` for each."""
    with (folder / "large.csv").open("wb") as file:
        file.truncate(4 * limits.FILE_BYTES)
    (folder / "cells.csv").write_bytes((b"," * 99 + b"\n") * (limits.CELLS // 99))
    (folder / "vast.px").write_text(cube_text(dict.fromkeys("abcd", 1000), np.ones((1, 1))))
    sheet = io.BytesIO()
    with xlsxwriter.Workbook(sheet) as book:
        cells = book.add_worksheet()
        cells.write("A1", "date")
        cells.write("XFD1048576", 1)
    for name in ("far.xlsx", "packed.xlsx"):
        (folder / name).write_bytes(sheet.getvalue())
    with (
        zipfile.ZipFile(folder / "packed.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("xl/worksheets/sheet2.xml", "w") as part,
    ):
        for _ in range(100):
            part.write(b" " * (limits.UNPACKED_BYTES // 100))
    aliases = (f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(12))
    (folder / "aliases.yaml").write_text("\n".join(["a0: &a0 [1]", *aliases]))
    inputs = ("large.csv", "cells.csv", "vast.px", "far.xlsx", "packed.xlsx")
    settings = (["belgian-legal-rate", "--set", f"legal_rate.yields={name}"] for name in inputs)
    return [*settings, ["aliases.yaml"]]


def oversized(folder):
    """Measure how quickly the command refuses oversized inputs, within a cap on memory."""

    def cap():
        # Not the address space, of which Polars reserves gigabytes that it never touches.
        resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))

    def refuse(arguments):
        reply = subprocess.run(
            [COMMAND, "check", *arguments], cwd=folder, preexec_fn=cap, capture_output=True
        )
        assert (reply.returncode, b"the limit" in reply.stderr) == (2, True), reply.stderr

    cases = (partial(refuse, arguments) for arguments in oversized_files(folder))
    times = [np.median(seconds) for seconds, _ in race(3, *cases)]
    title = f"The slowest of {len(times)} oversized inputs refused, the whole command within 1 GB"
    yield title, f"{max(times):.1f} s", "2 s", max(times) < 2


def part(folder):
    """Run all the benchmarks of reading."""
    for each in (members, against_release, oversized, cube):
        yield from each(Path(folder))


if __name__ == "__main__":
    read_members(sys.argv[1])
