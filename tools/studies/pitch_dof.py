"""Scores `likelihood` on OpenFAST's own pitch actuator. It needs NREL's decks in ../shared."""

import sys
from pathlib import Path
from typing import Any

import typer

from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.environment.wind import provide_wind
from windftc_tools.replay.calibrate import calibrated_case

from . import print_table

ROOT = Path(__file__).parents[2]
SENSOR = {"noise_deg": 0.02, "correlation_time": 0.05, "resolution_deg": 0.01}
BIAS = {"kind": "pitch_bias", "blade": 1, "bias_deg": 0.5, "start": 610}
# Each run's wind in m/s, its duration, its faults, and the share of blade 2's PitSpr that is left.
RUNS: dict[str, tuple[float, float, list[Any], float]] = {
    "learning": (16, 400, [], 1.0),
    "half the spring": (18, 150, [], 0.5),
    "healthy, then a bias": (20, 660, [BIAS], 1.0),
    "healthy at 12 m/s": (12, 610, [], 1.0),
    "healthy at 24 m/s": (24, 610, [], 1.0),
    "half the spring at 22 m/s": (22, 150, [], 0.5),
}


def _record(name: str, seed: int, folder: Path) -> Path:
    """Run OpenFAST, unless `folder` holds this run already."""
    sys.path.insert(0, str(ROOT / "tests" / "support"))
    from pitch_dof import SPRING, make_pitch_dof_deck  # type: ignore[import-not-found]

    speed, duration, faults, share = RUNS[name]
    run = folder / f"{seed}" / "run"
    if not (run / "summary.json").exists():
        springs = (SPRING, share * SPRING, SPRING)
        case = make_pitch_dof_deck(ROOT.parent / "shared", run.parent, springs)
        keys = [f"seed={seed}", f"duration={duration}", f"wind.speed={speed}"]
        plain = load_case("baseline", [*keys, "wind.generator=builtin"])
        wind = provide_wind(plain, run.with_name("wind.log")).path
        changes = {"seed": seed, "duration": duration, "wind.file": str(wind), "faults": faults}
        api.run(case, engine="openfast", changes=changes | {"sensors.pitch": SENSOR}, out=run)
    return run


def main(folder: Path, first_seed: int = 201) -> None:
    """Record the runs in FOLDER, calibrate on the first, and replay the others."""
    runs = {name: _record(name, first_seed + index, folder) for index, name in enumerate(RUNS)}
    learnt = folder / "learnt.yaml"
    changes = ["diagnosis=[{kind: likelihood, watch: pitch}]", "sensors={}"]
    calibrated_case([runs.pop("learning")], None, changes, None).save(learnt)
    rows = []
    for name, run in runs.items():
        alarms = api.replay(run, case=learnt)[["time", "target", "verdict"]].to_numpy().tolist()
        told = "; ".join(f"{time:.1f} s, {target}: {verdict}" for time, target, verdict in alarms)
        rows.append([name, RUNS[name][1], told or "none"])
    print_table(["Run", "Duration, s", "Changes of verdict"], rows)


if __name__ == "__main__":
    typer.run(main)
