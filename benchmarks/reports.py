"""How fast a report on ten runs is written, with 500 in the warehouse."""

from functools import partial

import crowded
import numpy as np
from timing import command, race


def part(folder):
    ids = crowded.build(folder)
    # Five kinds of run take turns in the warehouse, and the second is a simulated career.
    for title, runs in {"with fans": ids[1:50:5], "of five kinds": ids[:10]}.items():
        options = ("--out", "report.html", "--warehouse", "crowded")
        [(times, _)] = race(3, partial(command, folder, "report", *runs, *options))
        seconds = np.median(times)
        what = f"`report` on ten runs {title}, among {len(ids)}"
        yield what, f"{seconds:.1f} s", "10 s", seconds < 10
