"""The test for a blade that strays further than the others, as a softer drive does under load."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.part import Part
from windftc.diagnosis.likelihood.learning.residual import Residual
from windftc.diagnosis.likelihood.learning.shift import LEAST_SHIFT, SHIFT_DEVIATIONS
from windftc.diagnosis.likelihood.sensors import SensorTest
from windftc.diagnosis.sequential import TOP_LEVEL

STRAY_CORNER: Final = 0.03  # rad/s; it averages over several turns of the rotor
STRAY_RATIO: Final = 2.3  # of mean squares; healthy drives with unequal droop reach about half
STRAY_CLEARS: Final = 0.6  # of that ratio
MOST_STRAY: Final = 3.0  # times that ratio from one block, so that an alarm takes over 10 s


class Stray(Part):
    """Sets the plain residual's square against the most that the others have, or it once had."""

    state: ClassVar[tuple[str, ...]] = ("square", "ratio", "is_up")

    def __init__(self, residual: Residual, sensors: SensorTest) -> None:
        self.residual = residual
        self.sensors = sensors
        block_time = residual.regressors.block_time
        self.square = LowPass(STRAY_CORNER, block_time)  # the plain residual's mean square
        self.ratio = LowPass(STRAY_CORNER, block_time)  # of that square to its threshold
        self.is_up = False

    def clear(self) -> None:
        self.ratio.value, self.is_up = 0.0, False

    def update(self, twin_margin: float, doubt: float, siblings_square: float) -> float:
        """Return the level of alarm."""
        residual, model = self.residual, self.residual.model
        square = residual.off * residual.off
        self.square.update(square)
        healthy = max(model.deviation * model.deviation, siblings_square)
        margin = twin_margin + SHIFT_DEVIATIONS * doubt
        margin += 0.5 * (model.play() + self.sensors.step_size())
        healthy = (healthy + LEAST_SHIFT * LEAST_SHIFT + margin * margin) * residual.excess**2
        if residual.is_free:
            self.ratio.update(min(square / (STRAY_RATIO * healthy), MOST_STRAY))
        self.is_up = self.ratio.value > (STRAY_CLEARS if self.is_up else 1.0)
        return TOP_LEVEL if self.is_up else 0.0
