"""Speed and memory against their targets: python benchmarks/run.py [PART...]

A part is one of `PARTS`, or any `module.function` of this folder.
"""

import os
import platform
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

PARTS = {
    "commands": "commands.start_up",
    "avs": "commands.avs",
    "avs-simulation": "avs.simulation",
    "million-careers": "guarantees.million_careers",
    "careers": "guarantees.careers",
    "market": "guarantees.market_paths",
    "plan": "plans.against_the_release",
    "plan-command": "plans.whole_command",
    "plan-turnover": "plans.turnover",
    "plan-small": "plans.small_runs",
    "plan-loop": "plans.against_a_loop",
    "recovery": "funds.part",
    "valuation": "valuations.million_lives",
    "fund-members": "fund_members.part",
    "points": "schemes.part",
    "inputs": "inputs.part",
    "sensitivities": "sensitivities.part",
    "compare": "crowded.part",
    "report": "reports.part",
    "cluster": "cluster.part",
    "no-cluster": "cluster.against_no_dask",
}


def measure(name, folder):
    """Print a part's rows, and return how many miss their target."""
    module, function = PARTS.get(name, name).split(".")
    missed = 0
    for *cells, met in getattr(import_module(module), function)(folder):
        print(f"| {' | '.join(cells)} | {'yes' if met else 'NO'} |", flush=True)
        missed += not met
    return missed


def main(names):
    if any(name not in PARTS and "." not in name for name in names):
        return f"the parts are: {', '.join(PARTS)}"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| what | measured | target | met |\n|---|---|---|---|", flush=True)
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PENSIONFLOW_WAREHOUSE"] = folder
        for name in names or PARTS:
            # Each in a new process, since a command's peak memory starts from its parent's.
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                missed += process.submit(measure, name, folder).result()
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
