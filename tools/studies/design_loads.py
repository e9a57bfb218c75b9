"""Finds the loads by which scoring judges a shipped turbine: `scoring.limits.DESIGN_LOADS`."""

import json
import math
from pathlib import Path

import typer

from windftc_tools.engines import choose_engine
from windftc_tools.loads.measure import RESULTANT, Driver
from windftc_tools.loads.plan import load_plan
from windftc_tools.loads.runner import run_loads
from windftc_tools.scoring.limits import DESIGN_LOADS

from . import print_table

DRIVERS = {
    "blade_root": Driver("Blade root", RESULTANT, "max"),
    "hub": Driver("Hub", RESULTANT, "max"),
    "shaft": Driver("Hub", "torque", "max"),
    "tower_base": Driver("Tower base", RESULTANT, "max"),
}
CONTROLLER = {"actuators": "modelled", "supervisor": True, "wind.generator": "builtin"}
DLCS = ["1.3", "1.4", "2.2", "2.3", "5.1"]


def main(out: Path, seeds: int = 1, workers: int = 2) -> None:
    """Each figure is the load set's design load in kN·m, rounded up to two digits."""
    out.mkdir(parents=True, exist_ok=True)
    rows = []
    for turbine in DESIGN_LOADS:
        keys = {"case": "baseline", "set": CONTROLLER | {"turbine": turbine}}
        file = out / f"{turbine}.yaml"
        file.write_text(json.dumps(keys | {"dlcs": DLCS, "seeds": seeds}))
        results = run_loads(load_plan(file), choose_engine("builtin"), out / turbine, workers, None)
        (found,) = results.controllers.values()
        extremes = [found.extremes[driver] for driver in DRIVERS.values()]
        rows.append([turbine, *(f"{_up(e.design):,} ({e.run.entry.dlc})" for e in extremes)])
    print_table(["Turbine", *DRIVERS], rows)


def _up(load: float) -> int:
    digit: int = 10 ** (math.floor(math.log10(load)) - 1)
    return math.ceil(load / digit) * digit


if __name__ == "__main__":
    typer.run(main)
