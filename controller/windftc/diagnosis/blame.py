"""Decides which of two sensors that disagree is the faulty one."""

import math
from typing import ClassVar, Final

from windftc.estimation.witness import Witness
from windftc.part import Part
from windftc.signals import Readings

SURE: Final = 4.5  # standard deviations


class Blame(Part):
    """Correlates the sensors' difference with the sum of their misses, whose noises are unrelated.

    The correlation is positive if the first sensor has moved, and negative if the second has.
    """

    state: ClassVar[tuple[str, ...]] = ("correlation", "variance")

    def __init__(self, deviation: float) -> None:
        self.deviation = deviation
        self.correlation = 0.0
        self.variance = 0.0

    def restart(self) -> None:
        self.correlation = self.variance = 0.0

    def update(self, readings: Readings, first: Witness, second: Witness) -> int:
        """Return the faulty sensor, or 0 while that is in doubt."""
        difference = readings.first - readings.second
        self.correlation += difference * (first.miss(readings.first) + second.miss(readings.second))
        noise = 2.0 * self.deviation * self.deviation + 4.0 * first.deviation * first.deviation
        self.variance += difference * difference * noise
        if abs(self.correlation) <= SURE * math.sqrt(self.variance):
            return 0
        return 1 if self.correlation > 0.0 else 2
