"""Times a load set on the built-in engine, and shows how far its pitch faults' peaks scatter."""

import os
import time
from pathlib import Path

import typer

import openfast_cases
from windftc.core.errors import WindftcError
from windftc_discon.compiled import compile_now
from windftc_tools.engines import choose_engine
from windftc_tools.loads.measure import RESULTANT, SECTIONS, Driver
from windftc_tools.loads.plan import load_plan
from windftc_tools.loads.report import headline, overview
from windftc_tools.loads.results import LoadResults
from windftc_tools.loads.runner import run_loads

from . import print_table

WHOLE_SET = openfast_cases.FOLDER / "loads" / "onshore.yaml"
SCATTERED = (
    *(Driver(section, RESULTANT, "max") for section in SECTIONS),
    *(Driver("Yaw bearing", load, way) for load in ("tilt", "yaw") for way in ("max", "min")),
)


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
    print_pitch_faults(results)
    row = [plan.runs, f"{plan.hours:.0f}", workers, f"{cpu:.0f}", f"{wall:.0f}"]
    print_table(["Runs", "Simulated hours", "Workers", "CPU time, s", "Wall time, s"], [row])


def print_pitch_faults(results: LoadResults) -> None:
    """Give the runs of the group that drives each load, without the safety factor."""
    found, rows = next(iter(results.controllers.values())), []
    for driver in SCATTERED:
        if extreme := found.by_dlc.get(driver, {}).get("2.2"):
            situation = extreme.run.entry.situation
            runs = [run for run in found.outcomes if run.entry.situation is situation]
            peaks = sorted((run.peak(driver) for run in runs if run.summary), key=abs)
            loads = (f"{each:,.0f}" for each in (peaks[0], extreme.characteristic, peaks[-1]))
            rows.append([", ".join(driver), f"{situation.group}, {situation.speed:g} m/s", *loads])
    print_table(["Load, kN·m", "Group", "Mildest run", "Statistic", "Worst run"], rows)


if __name__ == "__main__":
    typer.run(main)
