"""The protection system's own sensors."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.part import Part
from windftc.core.signals import Signals

CORNER: Final = 10.0  # rad/s; a switch has inertia, so a knock does not open it


class Switches(Part):
    """An overspeed switch on the generator's shaft, and a vibration switch in the nacelle.

    They share nothing with the sensors of the laws, so no fault of those reaches them. Each tells
    only whether it is open.
    """

    state: ClassVar[tuple[str, ...]] = ("speed", "fore_aft", "sideways")

    def __init__(self, top_speed: float, top_acceleration: float, step: float) -> None:
        self.top_speed = top_speed
        self.top_acceleration = top_acceleration
        self.speed = LowPass(CORNER, step)
        self.fore_aft = LowPass(CORNER, step)
        self.sideways = LowPass(CORNER, step)

    def sense(self, truth: Signals, measured: Signals) -> None:
        measured.overspeeds = self.speed.update(truth.generator_speed) > self.top_speed
        fore_aft = self.fore_aft.update(truth.fore_aft_acceleration)
        sideways = self.sideways.update(truth.sideways_acceleration)
        acceleration = math.sqrt(fore_aft * fore_aft + sideways * sideways)
        measured.vibrates = acceleration > self.top_acceleration
