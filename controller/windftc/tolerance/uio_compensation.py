"""Compensation by an unknown-input observer's estimate."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.signals import BLADES, Demands, Signals
from windftc.diagnosis.joint import JointDiagnosis
from windftc.estimation.uio.observer import UnknownInputObserver
from windftc.tolerance.base import Compensator
from windftc.tolerance.easing import Easing, noise_corner
from windftc.tolerance.uio_compensation_settings import UioCompensationSettings

REAL_SHARE: Final = 0.25  # tuned: twice that gives a limit cycle around air in a hydraulic drive
HALVING_CORNER: Final = 6.0  # rad/s, for the easing


class UioCompensation(Compensator):
    """βr - f̂ (Liu, Patton and Shi, eq. 16), with f̂ smoothed as far as the sensor's noise needs."""

    state: ClassVar[tuple[str, ...]] = ("observers", "estimates", "easings", "wait")

    def __init__(
        self, settings: UioCompensationSettings, nominal: Nominal, diagnosis: JointDiagnosis
    ) -> None:
        super().__init__(nominal, diagnosis)
        self.observers = [UnknownInputObserver(nominal, settings) for _ in range(BLADES)]
        for observer in self.observers:  # a demand that runs ahead would saturate the model alone
            observer.deviation.model.lift_limits()
        corner = noise_corner(nominal) ** 2 / nominal.frequency
        self.estimates = [LowPass(corner, nominal.step) for _ in range(BLADES)]
        self.easings = [
            Easing(settings.fast_share, HALVING_CORNER, REAL_SHARE, nominal) for _ in range(BLADES)
        ]
        self.wait = settings.start

    def start(self, measured: Signals) -> None:
        for blade in range(BLADES):
            self.observers[blade].rest_at(measured.pitch[blade])

    def observe(self, measured: Signals, last: Demands) -> None:
        self.wait = max(self.wait - self.step, 0.0)
        for blade in range(BLADES):
            observer = self.observers[blade]
            observer.update(
                measured.pitch[blade], measured.readings[blade].mean(), last.pitch[blade]
            )
            self.estimates[blade].update(0.0 if self.wait > 0.0 else observer.latest)

    def compensate(self, demands: Demands) -> None:
        for blade in range(BLADES):
            demands.pitch[blade] -= self.easings[blade].update(self.estimates[blade].value)
