"""The figures of docs/results/single_faults.md: python -m tools.studies.single_faults PART.

The matrices are kept under runs/single_faults, so a part may be stopped and resumed.
"""

from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
import typer

from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.fmea.plan import WINDS
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import limits, score_diagnosis
from windftc_tools.scoring.supervision import first_trip

from . import in_parallel, print_table
from .production import rosco_for

CASE = "fault_tolerant"
FOLDER = Path("runs/single_faults")
PUBLISHED = Path(__file__).parents[2] / "docs" / "results"
SEEDS = {"onshore": 501, "jacket": 502, "barge": 503}  # nothing was tuned on these
FIRST_HEALTHY_SEED = 601
LEARNING = 200  # s, which the case's diagnoser does not judge
COLUMNS = [
    *("turbine", "fault", "component", "size", "wind", "outcome", "stop_cause", "time_to_detect"),
    *("blamed", "energy_kept", "speed_of_limit", "speed_added"),
    *(f"{load}_{end}" for load in limits.LOADS for end in ("of_limit", "added")),
    *("bare_outcome", "bare_energy_kept", "bare_speed_of_limit"),
]

app = typer.Typer(add_completion=False)


def _run(name: str, turbine: str, changes: dict[str, Any], **choices: Any) -> pd.DataFrame:
    changes = {"turbine": turbine, "seed": SEEDS[turbine], "wind.generator": "builtin"} | changes
    table = api.fmea(CASE, changes=changes, out=FOLDER / f"{name}_{turbine}", **choices)
    print(name, turbine, table.attrs["figures"], flush=True)
    return table.assign(turbine=turbine)


@app.command()
def matrix(turbine: str, confirm: bool = False) -> None:
    """Every fault at every wind on land, and at two of them at sea."""
    _run("matrix", turbine, {}, winds=WINDS if turbine == "onshore" else (), confirm=confirm)


@app.command()
def pairs(turbine: str, count: int) -> None:
    _run("pairs", turbine, {}, pairs=count)


@app.command()
def rosco() -> None:
    """ROSCO on the same hardware and under the same supervisor. With nothing to learn, its faults
    come early."""
    changes = {"control": {"discon": rosco_for("onshore")}, "diagnosis": [], "tolerance": []}
    changes["limits"] = {"pitch_rate_deg_s": 10, "torque_rate": 40000}  # ROSCO's
    _run("rosco", "onshore", changes, winds=WINDS)


def _hour(number: int) -> tuple[str, bool, int, float]:
    turbine, wind = list(product(SEEDS, WINDS))[number % (len(SEEDS) * len(WINDS))]
    keys = [f"turbine={turbine}", f"wind.speed={wind}", f"seed={FIRST_HEALTHY_SEED + number}"]
    keys += [f"duration={3600 + LEARNING}", "faults=[]", "wind.generator=builtin"]
    case = load_case(CASE, [*keys, "wind.grid_points=9"])
    run = simulate(case, "builtin")
    alarms = {name: score.false_alarms for name, score in score_diagnosis(case, run).items()}
    trip, speed = first_trip(run), limits.usage(limits.peaks(case, run))[limits.SPEED]
    print(number, turbine, wind, trip, alarms, f"{speed:.3f}", flush=True)
    return turbine, trip is not None, sum(alarms.values()), speed


@app.command()
def healthy(hours: int = 100) -> None:
    found, rows = in_parallel(_hour, range(hours)), []
    for turbine in SEEDS:
        _, trips, alarms, speeds = zip(*(hour for hour in found if hour[0] == turbine), strict=True)
        rows.append([turbine, len(trips), sum(trips), sum(alarms), f"{max(speeds):.0%}"])
    print_table(["Platform", "Hours", "Trips", "False alarms", "Top speed, of its limit"], rows)


@app.command()
def publish() -> None:
    """Copy the finished matrices' main columns into the docs."""
    for name in ("matrix", "rosco"):
        tables = [
            pd.read_csv(path).assign(turbine=path.parent.name.partition("_")[2])
            for path in sorted(FOLDER.glob(f"{name}_*/table.csv"))
        ]
        target = PUBLISHED / f"single_faults_{name}.csv"
        pd.concat(tables)[COLUMNS].to_csv(target, index=False, float_format="%.3g")


if __name__ == "__main__":
    app()
