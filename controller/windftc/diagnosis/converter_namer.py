"""Tells a converter's offset from a slowed converter."""

from typing import ClassVar, Final

from windftc.diagnosis.base import CONVERTER_OFFSET, SLOW_CONVERTER, UNKNOWN
from windftc.estimation.converter_model import ConverterModel
from windftc.estimation.window import SlidingSums, scaled_misfit
from windftc.nominal import Nominal
from windftc.part import Part

BLOCK_TIME: Final = 0.5  # s
BLOCKS: Final = 8


class ConverterNamer(Part):
    """Fits the torque's error by a constant, and by a multiple of a slow converter's error."""

    state: ClassVar[tuple[str, ...]] = ("slow", "window", "verdict")

    def __init__(self, nominal: Nominal) -> None:
        self.slow = ConverterModel(nominal, 0.1)
        self.window = SlidingSums(5, BLOCK_TIME, BLOCKS, nominal.step)
        self.variance = nominal.torque_noise**2
        self.verdict = UNKNOWN

    def follow(self, last_demand: float) -> None:
        """Take the demand, in every step."""
        self.slow.update(last_demand)

    def restart(self) -> None:
        self.window.clear()
        self.verdict = UNKNOWN

    def update(self, reading: float, healthy: float) -> int:
        error, lag = reading - healthy, self.slow.expected - healthy
        if self.window.add([1.0, error, error * error, error * lag, lag * lag]):
            count, errors, squares, products, lags = self.window.total(BLOCKS)
            offset = squares - errors * errors / count
            slow = scaled_misfit(squares, products, lags, 5.0)
            noise, lead = 1.5 * count * self.variance, 20.0 * self.variance
            if offset < 0.02 * squares + noise and slow > offset + lead + 0.3 * squares:
                self.verdict = CONVERTER_OFFSET
            elif slow < 0.3 * squares + noise and offset > slow + lead + 0.2 * squares:
                self.verdict = SLOW_CONVERTER
        return self.verdict
