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
