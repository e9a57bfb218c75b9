"""The size of the wind field that a case needs."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from windftc.core.errors import CaseError
from windftc_tools.case.schema import Case
from windftc_tools.environment.wind.events import MeanWind
from windftc_tools.turbines.model import load_model
from windftc_tools.turbines.own_deck import OwnDeck

TIME_STEP = 0.05
SHORTEST = 600.0  # s; a shorter record would lack the slow eddies that hold most of the variance
SPARE_TIME = 20.0  # s; keeps a run clear of the point where the periodic field starts again
MAX_SAMPLES = 200_000_000  # points of the grid times time steps; the file takes 6 bytes for each
BENDING = 0.025  # of a deck's rotor radius: the 1.5 m that the 5 MW turbine is given
DRIFT = 0.15  # of a floater's hub height: the sideways travel of 5° of roll, and 6% of sway


@dataclass(frozen=True)
class Reach:
    """A rotor, and the space that it may sweep as it moves, in metres."""

    hub_height: float
    diameter: float
    half_width: float  # and half of the height
    upwind: float = 16.0  # of the tower's foot

    @property
    def bottom(self) -> float:
        return self.hub_height - self.half_width

    @property
    def top(self) -> float:
        return self.hub_height + self.half_width


@dataclass(frozen=True)
class WindBox:
    """A periodic wind field on a square grid around the hub, and the turbulence in it."""

    speed: float
    turbulence: float
    shear: float
    seed: int
    hub_height: float
    size: float
    points: int
    duration: float
    mean: MeanWind | None = field(default=None, repr=False)  # if it changes with time


def rotor_reach(case: Case) -> Reach:
    if case.has_own_turbine:
        return _reach_of_deck(OwnDeck(Path(case.turbine)))
    model = load_model(case.turbine)
    radius = model.figures.rotor.tip_radius + 1.5  # the margin is for bending
    if model.figures.barge and case.waves:
        radius += 6.0 + case.waves.height  # for sway, roll and heave
    return Reach(model.hub_height, model.diameter, radius)


def _reach_of_deck(deck: OwnDeck) -> Reach:
    if deck.main.number("MHK"):
        raise deck.main.error("MHK", "windftc makes wind, and no current. Remove the case's wind.")
    number, hub = deck.structure.number, round(deck.hub_height, 3)
    radius, offset = number("TipRad"), math.hypot(number("PtfmSway"), number("PtfmHeave"))
    return Reach(hub, 2 * radius, (1 + BENDING) * radius + offset + DRIFT * hub * deck.floats)


def box_for(case: Case) -> WindBox:
    wind, reach = case.wind, rotor_reach(case)
    hub = reach.hub_height
    size = 2 * math.ceil(max(reach.half_width, hub - reach.bottom, reach.top - hub)) + 10.0
    size = min(size, 2.0 * math.floor(hub) - 2)  # the grid must stay above the ground
    duration = max(SHORTEST, 10.0 * math.ceil((case.duration + SPARE_TIME) / 10))
    longest = MAX_SAMPLES * TIME_STEP / wind.grid_points**2
    if wind.is_turbulent and duration > longest:
        raise CaseError(
            f"wind.grid_points: a turbulent wind with {wind.grid_points} points on a side may last "
            f"{longest - SPARE_TIME - 10:.0f} s. Shorten the duration, or take fewer points."
        )
    speed = wind.speed
    if wind.schedule:
        time = np.linspace(0, case.duration, 1001)
        speed = round(float(np.interp(time, *np.transpose(wind.schedule)).mean()), 3)
    mean = MeanWind(wind, hub, reach.diameter) if wind.changes else None
    grid = (hub, size, wind.grid_points, duration)
    return WindBox(speed, wind.intensity(speed), wind.shear, case.seed, *grid, mean)
