"""The disturbance estimator of Tutivén's thesis (2018), chapter 5."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.estimation.base import FaultEstimator
from windftc.estimation.motion import Motion

THESIS_STEP: Final = 0.0125  # s; the thesis states its gains for this step


class DisturbanceEstimator(FaultEstimator):
    """d̂[k] = d̂[k-1] + g·(d[k-1] - d̂[k-1]).

    That is eq. 5.6 of Tutivén (2018) with the control law put into it. In this form it uses the
    demand that was really sent, so it needs no sliding mode and cannot wind up at a limit.
    """

    state: ClassVar[tuple[str, ...]] = ("motion", "estimate", "lagged")

    def __init__(self, nominal: Nominal, gain: float, corner: float = 0.0, order: int = 0) -> None:
        super().__init__()
        self.motion = Motion(nominal, corner, order)
        pole = -math.log(1.0 - gain) / THESIS_STEP
        self.estimate = LowPass(pole, nominal.step)
        self.lagged = LowPass(pole, nominal.step)

    def rest_at(self, angle: float) -> None:
        self.motion.rest_at(angle)
        self.estimate.value, self.lagged.value = 0.0, angle

    def update(self, angle: float, feedback: float, last_demand: float) -> None:
        self.motion.update(angle, feedback, last_demand)
        self.fault = self.estimate.update(self.motion.fault)
        self.angle = self.lagged.update(self.motion.angle.latest)
