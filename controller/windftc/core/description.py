"""Finds a turbine's description, and looks up its rotor's loads."""

import json
import math
from functools import cache
from pathlib import Path
from typing import Final

from windftc.core import turbines
from windftc.core.description_settings import Description, numbers
from windftc.core.signals import clamp
from windftc.core.units import DEGREE

SHIPPED: Final = "descriptions.json"
LEAST_WIND: Final = 0.1  # m/s, which keeps the tip-speed ratio finite


def shipped_path() -> Path:
    """A compiled module has no `__file__` of its own, so the file is found by its neighbour."""
    return Path(turbines.__file__).with_name(SHIPPED)


@cache
def shipped_description(turbine: str) -> Description:
    """The shipped turbines share one rotor, which the file holds once."""
    figures = json.loads(shipped_path().read_bytes())
    return Description.model_validate(figures[turbine] | {"rotor": figures["rotor"]})


class Table:
    """A coefficient by tip-speed ratio and pitch. It is bilinear, and flat beyond its edges."""

    def __init__(
        self, rows: list[list[float]], ratio_step: float, first_pitch: float, pitch_step: float
    ) -> None:
        self.rows = rows
        self.ratio_step = ratio_step
        self.first_pitch = first_pitch
        self.pitch_step = pitch_step
        self.last_row = len(rows) - 1.001
        self.last_column = len(rows[0]) - 1.001

    def at(self, ratio: float, pitch: float) -> float:
        row = clamp(ratio / self.ratio_step, 0.0, self.last_row)
        column = clamp((pitch - self.first_pitch) / self.pitch_step, 0.0, self.last_column)
        i, j = int(row), int(column)
        below, above = self.rows[i], self.rows[i + 1]
        low = below[j] + (column - j) * (below[j + 1] - below[j])
        high = above[j] + (column - j) * (above[j + 1] - above[j])
        return low + (row - i) * (high - low)


class Rotor:
    """The torque is ρπR³·Cq(λ, β)·v²/2 and the thrust ρπR²·Ct(λ, β)·v²/2, with λ = ΩR/v."""

    def __init__(self, model: Description, radius: float) -> None:
        rotor = model.rotor
        axes = (rotor.ratio_step, rotor.first_pitch_deg * DEGREE, rotor.pitch_step_deg * DEGREE)
        self.cq = Table([numbers(row) for row in rotor.torque], *axes)
        self.ct = Table([numbers(row) for row in rotor.thrust], *axes)
        self.radius = radius
        self.pressure_area = 0.5 * model.air_density * math.pi * radius * radius

    def torque(self, wind: float, rotor_speed: float, pitch: float) -> float:
        ratio = rotor_speed * self.radius / max(wind, LEAST_WIND)
        return self.pressure_area * self.radius * wind * wind * self.cq.at(ratio, pitch)

    def thrust(self, wind: float, rotor_speed: float, pitch: float) -> float:
        ratio = rotor_speed * self.radius / max(wind, LEAST_WIND)
        return self.pressure_area * wind * wind * self.ct.at(ratio, pitch)
