"""Measures the library's cost per call beside ROSCO's, from one C host with the same inputs."""

import re
import shutil
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from typing import NamedTuple

import numpy as np

from windftc.core.units import DEGREE, KILO, RPM
from windftc.diagnosis import DIAGNOSERS
from windftc_discon.build import library_path
from windftc_tools.arrays import Array
from windftc_tools.case.loading import load_case
from windftc_tools.formats.outb import Series
from windftc_tools.runs.simulation import simulate
from windftc_tools.system.native.driver import replay

REPEATS = 3
LONG_RUN = 10_000_000  # steps
OUR_WIND = "wind.generator=builtin"  # so that the figures do not depend on finding TurbSim

# The swap records that either library reads, and the channels that hold them.
RECORDS = {
    4: ("BldPitch1", DEGREE),
    33: ("BldPitch2", DEGREE),
    34: ("BldPitch3", DEGREE),
    15: ("GenPwr", KILO),
    20: ("GenSpeed", RPM),
    21: ("RotSpeed", RPM),
    23: ("GenTq", KILO),
    27: ("Wind1VelX", 1.0),
    30: ("RootMyc1", KILO),
    31: ("RootMyc2", KILO),
    32: ("RootMyc3", KILO),
    53: ("YawBrTAxp", 1.0),
    60: ("Azimuth", DEGREE),
}

EVERY_DIAGNOSER = [
    "control.ipc=true",
    f"diagnosis=[{', '.join(kind for part in DIAGNOSERS for kind in part.kinds())}]",
]
PLAIN = ["faults=[]", "diagnosis=[]", "sensors={}"]
LEARNING = [
    "actuators=hydraulic",
    "sensors={pitch: {noise_deg: 0.02, correlation_time: 0.05, resolution_deg: 0.01}}",
    "diagnosis=[{kind: likelihood, learn: 100}]",
]
# Each is the default case with these changes.
CONTROLLERS = {
    "GSPI alone": [*PLAIN, "actuators=ideal"],
    "The default case": [],
    "Likelihood with learning": [*PLAIN, *LEARNING],
    "The joint MPC": [*PLAIN, "control={pitch: mpc, torque: mpc}"],
    "The production controller": [*PLAIN, "control=production"],
    "IPC and every diagnoser": EVERY_DIAGNOSER,
}
WINDS = {
    "a recorded run in turbulent wind": [OUR_WIND],
    "smooth inputs, from a run in steady wind": ["wind.turbulence=0"],
}

Inputs = dict[int, Array]


class Subject(NamedTuple):
    library: Path
    infile: Path
    inputs: Inputs
    step: float


def swap_inputs(series: Series) -> Inputs:
    inputs = {record: series[channel] * unit for record, (channel, unit) in RECORDS.items()}
    for blade in (1, 2, 3):
        pitch = series[f"BldPitch{blade}"] * DEGREE
        edge, flap = series[f"RootMxb{blade}"] * KILO, series[f"RootMyb{blade}"] * KILO
        inputs[68 + blade] = np.cos(pitch) * edge + np.sin(pitch) * flap
    return inputs


def time_calls(folder: Path) -> Iterator[str]:
    """Replay to each controller the run that it flew, and to ROSCO that of the default case."""
    if not (rosco := _find_rosco(folder)):
        yield "ROSCO was not found. To compare with it: pip install --no-deps rosco==2.10.6"
    for title, wind in WINDS.items():
        subjects = {
            name: _record([*wind, *changes], folder / f"{name}.yaml")
            for name, changes in CONTROLLERS.items()
        }
        if rosco:
            subjects["ROSCO"] = Subject(*rosco, *subjects["The default case"][2:])
        # The libraries take turns, and each call counts with its median, so a busy machine sways
        # the ratios little. Calls that are slow every time keep their full weight.
        turns = [[replay(*each).seconds for each in subjects.values()] for _ in range(REPEATS)]
        calls = dict(zip(subjects, np.median(turns, axis=0), strict=True))
        yield f"A call, with {title}:"
        for name, seconds in calls.items():
            mean, tail = seconds[1:].mean(), np.percentile(seconds[1:], 99.9)
            ratio = f" ({mean / calls['ROSCO'][1:].mean():.2f} times ROSCO)" if rosco else ""
            yield (
                f"  {name}: {1e6 * mean:.2f} µs{ratio}, 99.9th percentile {1e6 * tail:.0f} µs, "
                f"first call {seconds[0]:.2f} s"
            )


def follow_memory(folder: Path) -> str:
    subject = _record([OUR_WIND, *EVERY_DIAGNOSER], folder / "long.yaml", False)
    steps = len(subject.inputs[min(RECORDS)])
    rounds = -(-LONG_RUN // steps)
    held = replay(*subject, rounds=rounds).megabytes
    return (
        f"Memory with IPC and every diagnoser: {held[0]:.1f} MB after {steps:,} steps, "
        f"{held[rounds // 10]:.1f} MB a tenth of the way, {held[-1]:.1f} MB after {LONG_RUN:,}"
    )


def _record(changes: list[str], path: Path, log_file: bool = True) -> Subject:
    case = load_case("pitch_faults", changes)
    case.model_copy(update={"log_file": log_file}).save(path)
    return Subject(library_path(), path, swap_inputs(simulate(case, "builtin")), case.time_step)


def _find_rosco(folder: Path) -> tuple[Path, Path] | None:
    """Return ROSCO's library, and a copy of its 5 MW settings with the logging off."""
    try:
        root = Path(str(distribution("rosco").locate_file("")))
    except PackageNotFoundError:
        return None
    example = root / "Examples" / "Test_Cases" / "NREL-5MW"
    if not (example / "DISCON.IN").is_file():
        return None
    for table in example.glob("Cp_Ct_Cq*"):
        shutil.copy(table, folder)
    settings = (example / "DISCON.IN").read_text(encoding="utf-8")
    quiet = re.sub(r"^\s*\d+(\s+! LoggingLevel)", r"0\1", settings, flags=re.MULTILINE)
    (folder / "DISCON.IN").write_text(quiet, encoding="utf-8")
    return root / "rosco" / "lib" / "libdiscon.so", folder / "DISCON.IN"
