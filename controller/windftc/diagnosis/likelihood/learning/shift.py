"""The test of a learnt drive for a lasting offset of its reading."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.core.units import DEGREE
from windftc.diagnosis.likelihood.learning.residual import Residual
from windftc.diagnosis.likelihood.sensors import SensorTest
from windftc.diagnosis.sequential import TOP_LEVEL, ShiftTest

# A shift counts beyond the sum of these.
LEAST_SHIFT: Final = 0.04 * DEGREE  # for a drift with temperature
SHIFT_DEVIATIONS: Final = 3.0  # of the prediction's doubt, and of the residual's slow part
WANDER_TIME: Final = 1.0  # s; the slow part is its mean over this time
SHIFT_LAG: Final = 0.1  # s of the recent motion, since a lag is the other tests' to find
MOST_COMMON_SHIFT: Final = 0.2 * DEGREE  # that both other blades show too, and so excuse
MOST_DISTANCE: Final = 4.0  # deviations that one block counts for, so that an alarm takes three
DRIFT_CORNER: Final = 1.0  # rad/s


class Shift(Part):
    """Sets the plain residual against a margin, which grows by what both other blades show too."""

    state: ClassVar[tuple[str, ...]] = ("test", "drift", "is_up")

    def __init__(self, blocks: float, residual: Residual, sensors: SensorTest) -> None:
        self.residual = residual
        self.sensors = sensors
        self.block_time = residual.regressors.block_time
        self.test = ShiftTest(blocks, self.block_time)
        self.drift = LowPass(DRIFT_CORNER, self.block_time)  # the plain residual's slow part
        self.is_up = False

    def restart(self) -> None:
        self.test.restart()

    def clear(self) -> None:
        self.is_up = False
        self.restart()

    def update(self, twin_margin: float, doubt: float, first: float, second: float) -> float:
        """Return the level of alarm. `first` and `second` are the other blades' drifts."""
        residual, model = self.residual, self.residual.model
        self.drift.update(residual.off)
        deviation = model.white_deviation()
        wander = min(deviation * math.sqrt(self.block_time / WANDER_TIME), model.deviation)
        deviation = clamp(deviation, model.deviation, SHIFT_DEVIATIONS * model.deviation)
        margin = LEAST_SHIFT + twin_margin + model.play() + 0.5 * self.sensors.step_size()
        margin += SHIFT_DEVIATIONS * (wander + doubt)
        margin += SHIFT_LAG * math.sqrt(residual.fast.value)
        high = margin + clamp(min(first, second), 0.0, MOST_COMMON_SHIFT)
        low = -margin + clamp(max(first, second), -MOST_COMMON_SHIFT, 0.0)
        above, below = (residual.off - high) / deviation, (low - residual.off) / deviation
        if self.is_up:
            self.is_up = not self.test.has_cleared(above, below)
            return TOP_LEVEL if self.is_up else 0.0
        level = self.test.update(min(above, MOST_DISTANCE), min(below, MOST_DISTANCE))
        if level > 1.0:
            self.is_up = True
            self.test.restart()
        return level
