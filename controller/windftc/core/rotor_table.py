"""The rotor's torque coefficient, by tip-speed ratio and pitch."""

import json
from pathlib import Path
from typing import Final

from windftc.core import turbines
from windftc.core.description import LEAST_WIND, Table
from windftc.core.units import DEGREE

# `make plants` writes the table from the 5 MW rotor: a row for each ratio from 0, and a column for
# each pitch.
TABLE: Final = "rotor_table.json"
RATIO_STEP: Final = 0.5
FIRST_PITCH_DEG: Final = -4.0
PITCH_STEP_DEG: Final = 1.0
AIR_DENSITY: Final = 1.225


def table_path() -> Path:
    """A compiled module has no `__file__` of its own, so the table is found by its neighbour."""
    return Path(turbines.__file__).with_name(TABLE)


class RotorTable:
    """τ = ρπR³·Cq(λ, β)·v²/2 (Blesa et al., 2014, eq. 56)."""

    def __init__(self, radius: float) -> None:
        self.rows: list[list[float]] = json.loads(table_path().read_bytes())
        self.cq = Table(self.rows, RATIO_STEP, FIRST_PITCH_DEG, PITCH_STEP_DEG)
        self.radius = radius
        self.factor = 0.5 * AIR_DENSITY * 3.141592653589793 * radius**3

    def torque(self, wind: float, rotor_speed: float, pitch: float) -> float:
        ratio = rotor_speed * self.radius / max(wind, LEAST_WIND)
        return self.factor * wind * wind * self.cq.at(ratio, pitch / DEGREE)
