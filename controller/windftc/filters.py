"""Discrete filters."""

import math
from typing import ClassVar

from windftc.part import Part


class LowPass(Part):
    """Exponential smoothing: a single pole at `corner` rad/s."""

    state: ClassVar[tuple[str, ...]] = ("value",)

    def __init__(self, corner: float, step: float) -> None:
        self.weight = 1.0 - math.exp(-corner * step)
        self.value = 0.0

    def update(self, sample: float) -> float:
        # The floor keeps a decaying value out of the subnormal range, where arithmetic is slow.
        value = self.value + self.weight * (sample - self.value)
        self.value = value if abs(value) > 1e-30 else 0.0
        return self.value


class Notch(Part):
    """(s² + ω²)/(s² + width·ω·s + ω²), for an ω that may change at every step.

    It is a state-variable filter with trapezoidal integrators, so it is stable at any ω.
    """

    state: ClassVar[tuple[str, ...]] = ("band", "low")

    def __init__(self, width: float, step: float) -> None:
        self.width = width
        self.step = step
        self.band = 0.0
        self.low = 0.0

    def update(self, sample: float, frequency: float) -> float:
        if self.width == 0.0:
            return sample
        gain = math.tan(min(abs(frequency) * self.step / 2.0, 1.5))
        band = (self.band + gain * (sample - self.low)) / (1.0 + gain * (gain + self.width))
        self.band = 2.0 * band - self.band
        self.low += 2.0 * gain * band
        return sample - self.width * band
