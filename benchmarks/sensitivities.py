"""The benchmark of sensitivities: a run with ten of them, against one with none."""

from collections import Counter
from functools import partial
from unittest import mock

import numpy as np
from timing import race

from flows.orchestration import batch
from tasks import steps
from tasks.ingest import sources

MOST_TIMES = 11
TEN = (
    "sensitivities={expected_return: [-1%, +1%], volatility: [x0.8, x1.2], fund.assets: [-10%], "
    "fund.technical_rate: [-0.25%, +0.25%], mortality.age_shift: [-1], mortality.factor: [x0.9], "
    "crash: {expected_return.2027: -15%, expected_return.2028: 0%}}"
)


def computed(scenario, ingested):
    """The results of a scenario whose files are read: all of its checking and computing."""
    return steps.compute(steps.check(scenario, ingested), lambda done: None)


def part(folder):
    """A Swiss fund projected from its people, on 10,000 paths."""
    [plain], [shifted] = (batch.plan(["fund-members-contributions"], each) for each in ([], [TEN]))
    with mock.patch.object(sources, "read_bytes", wraps=sources.read_bytes) as reading:
        ingested = steps.ingest(shifted)
        results = computed(shifted, ingested)
    reads = Counter(call.args[0] for call in reading.call_args_list)
    assert results.details["sensitivities"]["position"].n_unique() == 10
    (ten, _), (one, _) = race(3, *(partial(computed, each, ingested) for each in (shifted, plain)))
    low, times, high = np.percentile(ten / one, [0, 50, 100])
    seconds = f"{np.median(ten):.2f} s against {np.median(one):.2f} s"
    yield (
        "A fund's recovery plan with ten sensitivities, against the run alone",
        f"{times:.1f} times as long ({low:.1f} to {high:.1f}; {seconds})",
        f"at most {MOST_TIMES} times",
        times <= MOST_TIMES,
    )
    most = max(reads.values())
    yield f"The most reads of any of its {len(reads)} files", str(most), "1", most == 1
