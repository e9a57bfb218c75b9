"""Times a load set on the built-in engine, with its winds, its tables and its report."""

import os
import time
from pathlib import Path

import typer

import openfast_cases
from windftc.core.errors import WindftcError
from windftc_discon.compiled import compile_now
from windftc_tools.engines import choose_engine
from windftc_tools.loads.plan import load_plan
from windftc_tools.loads.report import headline, overview
from windftc_tools.loads.runner import run_loads

from . import print_table

WHOLE_SET = openfast_cases.FOLDER / "loads" / "onshore.yaml"


def main(out: Path, file: Path = WHOLE_SET, workers: int = 2) -> None:
    """OUT must be new, so that no run is taken from before."""
    if out.exists():
        raise WindftcError(f"{out}: it exists already. Choose a new folder.")
    compile_now()  # which is built once for an installation
    began, used = time.monotonic(), sum(os.times()[:4])
    plan = load_plan(file)
    results = run_loads(plan, choose_engine("builtin"), out, workers, None)
    wall, cpu = time.monotonic() - began, sum(os.times()[:4]) - used
    print(headline(results).text)
    header, *rows = overview(results)
    print_table(header, rows)
    row = [plan.runs, f"{plan.hours:.0f}", workers, f"{cpu:.0f}", f"{wall:.0f}"]
    print_table(["Runs", "Simulated hours", "Workers", "CPU time, s", "Wall time, s"], [row])


if __name__ == "__main__":
    typer.run(main)
