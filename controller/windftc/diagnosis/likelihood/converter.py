"""The likelihood test of the converter."""

from typing import ClassVar

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.diagnosis.base import HEALTHY, UNKNOWN
from windftc.diagnosis.isolation.converter import ConverterIsolator
from windftc.diagnosis.likelihood.noise_floor import NoiseFloor
from windftc.diagnosis.sequential import TOP_LEVEL, ShiftTest
from windftc.estimation.converter_model import ConverterModel


class ConverterTest(Part):
    """Tests for a shift of the torque's reading from the converter's model."""

    state: ClassVar[tuple[str, ...]] = ("model", "shift", "isolator", "verdict", "level", "floor")

    def __init__(self, steps: float, learns: bool, nominal: Nominal) -> None:
        self.model = ConverterModel(nominal)
        self.shift = ShiftTest(steps, nominal.step)
        self.isolator = ConverterIsolator(nominal)
        self.floor = NoiseFloor(learns, nominal.step)
        self.nominal = nominal
        self.verdict = HEALTHY
        self.level = 0.0

    def resume(self) -> None:
        self.model.resume()
        self.isolator.slow.resume()
        self.shift.restart()

    def update(self, reading: float, last_demand: float) -> None:
        expected, nominal = self.model.update(last_demand), self.nominal
        self.isolator.follow(last_demand)
        if not self.model.has_reading:
            return
        error, margin = self.model.error(reading), self.model.margin
        if self.floor.is_learning:
            self.floor.add(error)
            return
        margin, noise = margin + self.floor.margin, max(nominal.torque_noise, self.floor.deviation)
        above = (error - margin) / noise
        below = (-error - margin) / noise
        if self.verdict == HEALTHY:
            self.level = self.shift.update(above, below)
            if self.level > 1.0:
                self.verdict, self.level = UNKNOWN, TOP_LEVEL
                self.shift.restart()
                self.isolator.restart()
        elif self.shift.has_cleared(above, below):
            self.verdict = HEALTHY
        else:
            self.isolator.variance = noise * noise
            self.verdict = self.isolator.update(reading, expected)
