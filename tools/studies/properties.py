"""What must hold in every run, checked on random cases in the built-in engine.

`python -m tools.studies.properties 200` checks that many, and names the file of each that fails.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

import typer

from windftc.case.schema import load_controller_case
from windftc.checkpoint import load_checkpoint, save_checkpoint
from windftc.controller import Controller
from windftc.core.errors import WindftcError
from windftc.core.hardware_settings import DRIVES
from windftc.core.signals import BLADES, Signals
from windftc.core.units import DEGREE, KILO, RPM
from windftc_discon.compiled import compile_now
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import Summary, summarise
from windftc_tools.scoring.heading import turned_to
from windftc_tools.scoring.limits import SPEED, overspeed_limit, unsafe
from windftc_tools.turbines.model import AIR_DENSITY

from . import in_parallel
from .random_cases import ASKEW_DEG, draw_case

FOLDER = Path("runs/properties")
ROUNDING = 1e-3  # in a channel's unit, which is stored in single precision
NUMBERS = range(1, BLADES + 1)
# These make no claim to be free of false alarms on a drive or a sensor that is not ideal.
PUBLISHED = ("interval_bank", "zonotope", "gradient", "disturbance", "uio", "smo")
# How far two headings may differ at any instant, in the channel's unit. Rounding makes far less.
HEADING_ROOM = {"GenSpeed": 0.1, "GenPwr": 1.0, "BldPitch1": 0.01, "TwrBsMyt": 50.0}
SETTLING = 30.0  # s
POWER_COEFFICIENT = 0.45  # electrical, at the 5 MW rotor's best
LEAST_POWER = 0.6  # of what is due. A lull, a least speed and peak shaving each take some
STEADY_SPEED = 0.03  # of the rated speed. A barge still rocks from its start by less
RESTART_SPAN = 1.0  # s, on each side of a checkpoint


@dataclass(frozen=True)
class Run:
    case: Case
    series: Series
    summary: Summary

    @classmethod
    def of(cls, case: Case, heading_deg: float = 0.0) -> "Run":
        series = simulate(case, "builtin", heading_deg * DEGREE)
        return cls(case, series, summarise(case, series, "builtin", ""))

    @property
    def healthy_until(self) -> float:
        return min((fault.start for fault in self.case.faults), default=math.inf)

    @property
    def trip(self) -> str | None:
        trip = self.summary["safe_stop"]
        return None if trip is None else str(trip["cause"])


def demands_keep_their_limits(run: Run) -> Iterator[str]:
    limits = run.case.limits
    ranges = {f"PitchDem{n}": (limits.pitch_min_deg, limits.pitch_max_deg) for n in NUMBERS}
    for name, (low, high) in (ranges | {"GenTqDem": (0.0, limits.torque_max / KILO)}).items():
        least, most = run.series[name].min(), run.series[name].max()
        if least < low - ROUNDING or most > high + ROUNDING:
            yield f"{name} runs from {least:g} to {most:g}, and its limits are {low:g} and {high:g}"


def generator_never_motors(run: Run) -> Iterator[str]:
    is_forced = any(fault.kind == "converter_offset" for fault in run.case.faults)
    if (time := run.summary["motored_at"]) is not None and not is_forced:
        yield f"the generator drives the rotor backwards at {time:g} s"


def healthy_turbine_runs_on(run: Run) -> Iterator[str]:
    case, trip = run.case, run.summary["safe_stop"]
    is_askew = abs(case.wind.direction_deg) > ASKEW_DEG
    if trip and trip["at"] < run.healthy_until and not (is_askew and run.trip == "yaw error"):
        is_misled = run.trip == "a diagnosis" and _has_unfit_diagnoser(case)
        if not is_misled:
            yield f"the healthy turbine trips at {trip['at']:g} s: {run.trip}"
    fastest = run.series["GenSpeed"][run.series["Time"] < run.healthy_until].max()
    if fastest > overspeed_limit(case):
        yield f"the healthy turbine reaches {fastest:.0f} rpm"


def healthy_turbine_produces_and_settles(run: Run) -> Iterator[str]:
    case, time = run.case, run.series["Time"]
    if case.start != "production" or run.trip or case.traits.is_benchmark:
        return
    late = (time > SETTLING) & (time < run.healthy_until)
    area, along = math.pi * case.drivetrain.rotor_radius**2, math.cos(case.wind.direction)
    within_reach = 0.5 * AIR_DENSITY * area * POWER_COEFFICIENT * (along * case.wind.speed) ** 3
    due = min(within_reach, case.ratings.power) / KILO
    if (power := run.series["GenPwr"][late].mean()) < LEAST_POWER * due:
        yield f"the healthy turbine gives {power:.0f} kW of about {due:.0f}"
    if case.wind.is_turbulent or (case.waves and case.waves.height) or case.control.hysteresis:
        return
    swing = run.series["GenSpeed"][late].std() * RPM / case.ratings.generator_speed
    if swing > STEADY_SPEED:
        yield f"in a steady wind, σ of the healthy turbine's speed is {swing:.1%} of rated"


def supervisor_survives_one_fault(run: Run) -> Iterator[str]:
    peaks = run.summary["limits"]
    if run.case.supervisor and len(run.case.faults) == 1 and SPEED in unsafe(peaks):
        yield f"with one fault the speed reaches {peaks[SPEED]['peak']:.0f} rpm"


def healthy_turbine_raises_no_alarm(run: Run) -> Iterator[str]:
    healthy = run.series["Time"] < run.healthy_until
    for diagnoser in run.case.diagnosis:
        if diagnoser.kind in PUBLISHED and _has_unfit_diagnoser(run.case):
            continue
        for target, channel in diagnoser.verdict_channels().items():
            if (alarmed := run.series["Time"][healthy & (run.series[channel] != 0)]).size:
                yield f"{diagnoser.kind} raises a false alarm at {alarmed[0]:g} s: {target}"


def heading_changes_nothing(run: Run, chance: Random) -> Iterator[str]:
    """Waves come from one side, and only a quarter turn leaves the barge's moorings the same."""
    case = run.case
    if case.traits.is_benchmark or (case.waves and case.waves.height):
        return
    heading = chance.choice([90, 180, -90]) if case.traits.floats else chance.randint(-179, 180)
    other = Run.of(case, heading)
    if other.trip != run.trip:
        yield f"the trip is {run.trip}, and from a heading of {heading}° it is {other.trip}"
    turned = turned_to(other.series, heading)
    for name, room in HEADING_ROOM.items():
        if (difference := abs(run.series[name] - turned[name]).max()) > room:
            yield f"from a heading of {heading}°, {name} differs by up to {difference:.3g}"


def files_hold_everything(run: Run, folder: Path) -> Iterator[str]:
    json.dumps(run.summary, allow_nan=False)
    run.case.save(folder / "saved.yaml")
    if load_case(str(folder / "saved.yaml")).model_dump() != run.case.model_dump():
        yield "the saved case reads back as another"


def restart_changes_nothing(run: Run, folder: Path) -> Iterator[str]:
    """Feed a controller the run's signals, with a checkpoint just after the first fault begins."""
    case, step = run.case, run.case.time_step
    span = round(RESTART_SPAN / step)
    middle = min(round(min(run.healthy_until, case.duration) / step) + span // 2, case.steps - span)
    case.save(folder / "saved.yaml")
    unbroken = Controller(load_controller_case(folder / "saved.yaml"), step)
    _feed(unbroken, run.series, range(middle - span, middle))
    save_checkpoint(unbroken, folder / "checkpoint")
    rows = range(middle, middle + span)
    restarted = load_checkpoint(folder / "checkpoint")
    if _feed(restarted, run.series, rows) != _feed(unbroken, run.series, rows):
        yield f"a controller that restarts at {middle * step:g} s goes another way"


def _feed(controller: Controller, series: Series, rows: range) -> list[float]:
    truth, log = Signals(), list[float]()

    def read(name: str, row: int) -> float:
        return float(series[name][row]) if name in series.channels else 0.0

    for row in rows:
        truth.pitch = [read(f"BldPitch{n}", row) * DEGREE for n in NUMBERS]
        truth.out_of_plane_moment = [read(f"RootMyc{n}", row) * KILO for n in NUMBERS]
        truth.rotor_speed = read("RotSpeed", row) * RPM
        truth.generator_speed = read("GenSpeed", row) * RPM
        truth.generator_torque = read("GenTq", row) * KILO
        truth.azimuth = read("Azimuth", row) * DEGREE
        truth.fore_aft_acceleration = read("YawBrTAxp", row)
        truth.wind_speed = read("Wind1VelX", row)
        controller.step(row * controller.time_step, truth).log(log)
        controller.log(log)
    return log


def _has_unfit_diagnoser(case: Case) -> bool:
    """The published methods need a drive that follows the data sheet."""
    return case.actuators.kind in DRIVES and any(d.kind in PUBLISHED for d in case.diagnosis)


def broken_properties(number: int, root: Path) -> list[str]:
    """Draw a case into root/NUMBER/case.yaml, run it, and say what does not hold."""
    (folder := root / str(number)).mkdir(parents=True, exist_ok=True)
    case = draw_case(number, folder / "case.yaml")
    try:
        run = Run.of(case)
        return [
            *demands_keep_their_limits(run),
            *generator_never_motors(run),
            *healthy_turbine_runs_on(run),
            *healthy_turbine_produces_and_settles(run),
            *healthy_turbine_raises_no_alarm(run),
            *supervisor_survives_one_fault(run),
            *heading_changes_nothing(run, Random(number)),
            *files_hold_everything(run, folder),
            *restart_changes_nothing(run, folder),
        ]
    except WindftcError as error:
        return [f"a valid case fails: {error}"]


def main(count: int, first: int = 0) -> None:
    """Check COUNT cases, from the number --first on."""
    compile_now()
    numbers = range(first, first + count)
    found = in_parallel(partial(broken_properties, root=FOLDER), numbers)
    for number, complaints in zip(numbers, found, strict=True):
        for complaint in complaints:
            print(f"{FOLDER / str(number) / 'case.yaml'}: {complaint}")
    print(f"{sum(map(bool, found))} of {count} cases break a property.")
    raise typer.Exit(int(any(found)))


if __name__ == "__main__":
    typer.run(main)
