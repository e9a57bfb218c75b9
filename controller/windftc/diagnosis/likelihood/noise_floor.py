"""What is learnt of a residual between sensors."""

import math
from typing import ClassVar, Final

from windftc.core.part import Part
from windftc.core.signals import samples_in
from windftc.diagnosis.likelihood.learnt_settings import LearntResidual

SLOW_TIME: Final = 1.0  # s; what lasts longer is not taken for noise
SLOW_DEVIATIONS: Final = 3.0


class NoiseFloor(Part):
    """Learns how far a healthy residual strays, from its means m over `SLOW_TIME`.

    The margin is |mean m| + 3·sd m. The deviation is that of the white noise which would give
    sd m, so it is larger than the residual's own where the noise is coloured. Both are 0 until
    something has been learnt.
    """

    state: ClassVar[tuple[str, ...]] = (
        "is_learning",
        "margin",
        "deviation",
        "block",
        "samples",
        "sums",
    )

    def __init__(self, is_learning: bool, step: float) -> None:
        self.block_samples = samples_in(SLOW_TIME, step)
        self.is_learning = is_learning
        self.margin = 0.0
        self.deviation = 0.0
        self.block = 0.0
        self.samples = 0
        self.sums = [0.0, 0.0, 0.0]  # of 1, m and m²

    def add(self, residual: float) -> None:
        self.block += residual
        self.samples += 1
        if self.samples == self.block_samples:
            mean = self.block / self.samples
            self.sums = [self.sums[0] + 1.0, self.sums[1] + mean, self.sums[2] + mean * mean]
            self.block, self.samples = 0.0, 0

    def learnt(self) -> LearntResidual | None:
        count, means, squares = self.sums
        if count == 0.0:
            return None
        spread = math.sqrt(max(squares / count - (means / count) ** 2, 0.0))
        return LearntResidual(
            margin=abs(means / count) + SLOW_DEVIATIONS * spread,
            deviation=spread * math.sqrt(self.block_samples),
        )

    def adopt(self, learnt: LearntResidual | None) -> None:
        self.is_learning = False
        if learnt is not None:
            self.margin, self.deviation = learnt.margin, learnt.deviation
