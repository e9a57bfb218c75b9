"""A case's operating curves, gain schedule and stability margins, at each wind."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windftc.assembly import setup_for
from windftc.core.errors import CaseError
from windftc.core.units import DEGREE
from windftc.laws.gspi_settings import GspiSettings
from windftc.laws.production.design import Design
from windftc.laws.production.settings import ProductionSettings
from windftc_tools.case.schema import Case
from windftc_tools.tuning.linear_law import Steady, linearise
from windftc_tools.tuning.margins import (
    LEAST_MODULUS,
    LEAST_PHASE_DEG,
    LOOPS,
    Stability,
    stability_of,
)

WINDS = range(4, 26)  # m/s
PAST_RATED = 0.3  # m/s; just there the pitch has the least hold on the speed
# The search for GSPI's steady states starts from this controller's.
FIRST_GUESS = ProductionSettings(
    peak_shaving=1.0, tower_damping=0.0, platform_damping=0.0, drivetrain_damping=0.0
)


class Gains(NamedTuple):
    """Of the pitch's PI loop, on the generator's speed."""

    pitch: float
    kp: float
    ki: float


@dataclass(frozen=True)
class Analysis:
    law: str
    rated_wind: float
    points: list[Stability]
    unsettled: list[float]  # the winds in which no steady state was found
    schedule: list[Gains]

    @property
    def is_stable(self) -> bool:
        return all(point.growth is None for point in self.points)

    def summary(self) -> str:
        found = [each for point in self.points for each in point.loops.values()]
        gain, phase, modulus, _ = (min(column) for column in zip(*found, strict=True))
        return (
            f"Stable from {self.points[0].steady.wind:g} to {self.points[-1].steady.wind:g} m/s, "
            f"with margins of at least {gain:.1f} dB "
            f"in gain, {phase:.0f}° in phase and {modulus:.2f} in modulus."
        )

    def warnings(self) -> list[str]:
        lines = []
        if unstable := [point for point in self.points if point.growth is not None]:
            pole = max((point.growth or 0j for point in unstable), key=lambda pole: pole.real)
            lines.append(
                f"The controller is UNSTABLE at {_winds(unstable)} m/s in the linear model: a "
                f"motion of {abs(pole.imag) / math.tau:.2g} Hz doubles in "
                f"{math.log(2) / pole.real:.3g} s."
            )
        for name in LOOPS:
            stable = (point for point in self.points if point.growth is None)
            if poor := [p for p in stable if name in p.loops and p.loops[name].is_poor]:
                worst = min((point.loops[name] for point in poor), key=lambda each: each.modulus)
                phase = min(point.loops[name].phase_deg for point in poor)
                lines.append(
                    f"The {name} loop has poor margins at {_winds(poor)} m/s: a modulus of "
                    f"{worst.modulus:.2f} at {worst.frequency / math.tau:.2g} Hz, and {phase:.0f}° "
                    f"in phase. They should reach {LEAST_MODULUS} and {LEAST_PHASE_DEG:.0f}°."
                )
        if self.unsettled:
            winds = ", ".join(f"{wind:g}" for wind in self.unsettled)
            lines.append(
                f"No steady state was found at {winds} m/s, so the stability there is unknown. "
                "Run the case in that wind, with 'turbulence: 0', to see whether it settles."
            )
        return lines


def analyse(case: Case, winds: Iterable[float] = ()) -> Analysis:
    """By default it takes all of WINDS in which the turbine produces, and one just past rated."""
    control = case.control
    is_gspi = control.pitch.kind == "gspi" and control.torque.kind in ("baseline", "constant")
    if not (control.production or is_gspi) or control.hysteresis:
        raise CaseError(
            "control: tune can find the margins of production, and of gspi with NREL's torque law. "
            "Choose any other law when you run the case, and it scales from `model`."
        )
    # IPC moves the blades apart, and leaves their mean alone.
    case = case.model_copy(update={"control": control.model_copy(update={"ipc": None})})
    keys = control.production or FIRST_GUESS
    assert case.model is not None
    design = Design(keys, setup_for(case, case.time_step), case.model)
    curve = design.curve
    points, unsettled = [], []
    for wind in sorted(winds or {*WINDS, round(curve.rated_wind + PAST_RATED, 1)}):
        guess = curve.at(float(wind))
        if guess.torque <= 0.0:
            continue
        if law := linearise(case, case.time_step, Steady(*guess[:4])):
            points.append(stability_of(case, case.time_step, law))
        else:
            unsettled.append(guess.wind)
    if not (points or winds):
        raise CaseError("control: with these keys the controller settles in no wind.")
    pitches = np.arange(case.limits.pitch_min, curve.at(WINDS[-1]).pitch + DEGREE, DEGREE).tolist()
    if isinstance(control.pitch, GspiSettings):
        schedule = [_gspi_gains(control.pitch, pitch) for pitch in pitches]
    else:
        schedule = [Gains(p, design.gains(p).kp, design.gains(p).ki) for p in pitches]
    return Analysis(control.pitch.kind, curve.rated_wind, points, unsettled, schedule)


def _gspi_gains(keys: GspiSettings, pitch: float) -> Gains:
    share = 1 / (1 + pitch / (keys.halving_pitch_deg * DEGREE))
    return Gains(pitch, share * keys.kp, share * keys.ki)


def _winds(points: list[Stability]) -> str:
    return ", ".join(f"{point.steady.wind:g}" for point in points)
