"""The generator's speed, as each loop of the production controller needs it."""

from typing import ClassVar

from windftc.core.filters import LowPass, Notch, SecondOrder
from windftc.core.part import Part
from windftc.laws.production import design
from windftc.laws.production.design import Design


class Speed(Part):
    """Splits the shaft's ringing off, and then removes the blades' passing and the noise."""

    state: ClassVar[tuple[str, ...]] = ("shaft", "notch", "low_pass", "slow")

    def __init__(self, plan: Design, step: float) -> None:
        shaft = plan.shaft
        self.shaft = SecondOrder(shaft.frequency if shaft else 0.0, design.SHAFT_WIDTH, step)
        self.notch = Notch(design.BLADE_PASSING_WIDTH, step)
        self.low_pass = SecondOrder(design.SPEED_FILTER * plan.pace, design.LOW_PASS_WIDTH, step)
        self.slow = LowPass(design.SLOW_SPEED * plan.pace, step)
        self.passes_per_turn: float = 3.0 / plan.curve.gear_ratio
        self.ringing = 0.0
        self.rigid = 0.0  # without the ringing
        self.filtered = 0.0

    def start(self, speed: float) -> None:
        self.shaft.rest_at(speed)
        self.notch.rest_at(speed)
        self.low_pass.rest_at(speed)
        self.slow.value = speed

    def update(self, speed: float) -> None:
        self.shaft.update(speed)
        self.ringing = self.shaft.band_pass
        self.rigid = speed - self.ringing
        self.low_pass.update(self.notch.update(self.rigid, self.blade_passing()))
        self.filtered = self.low_pass.low_pass
        self.slow.update(self.filtered)

    def blade_passing(self) -> float:
        """Return 3P, in rad/s."""
        return self.passes_per_turn * self.slow.value
