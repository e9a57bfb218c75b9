"""One interval observer of one pitch actuator, with its residual."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.servo import Servo
from windftc.diagnosis.interval_bank.design import interval_radius, observer_gain
from windftc.diagnosis.interval_bank.settings import IntervalBankSettings

RESIDUAL_CORNER: Final = 1.0  # rad/s, twice over: the paper's 1/(s² + 2s + 1)
MISFIT_CORNER: Final = 2.0  # rad/s


class IntervalObserver(Part):
    """Encloses the measured pitch, as long as the actuator behaves like `model`.

    Tutivén et al. (2018), eqs. 13 to 20, as the interval's centre and half-width. The centre is
    the model's own response plus a Luenberger correction. Away from the actuator's limits that is
    the paper's observer, and at them the model saturates as the blade does.

    The residual is the distance by which the measurement leaves the interval, smoothed as in the
    paper's figure 3. The interval takes the place of the dead zone that was fitted there.
    """

    state: ClassVar[tuple[str, ...]] = (
        "model",
        "angle_correction",
        "rate_correction",
        "innovation",
        "presmoothed",
        "residual",
        "misfit",
    )

    def __init__(
        self, model: Servo, bound: float, settings: IntervalBankSettings, nominal: Nominal
    ) -> None:
        self.model = model
        poles = (settings.slow_pole, settings.fast_pole)
        self.gain = observer_gain(model.transition, poles, nominal.step)
        # A position loop on the measured angle feeds the noise into the actuator too.
        input_error = bound if nominal.loop_is_measured else 0.0
        self.half_width = interval_radius(model.transition, self.gain, bound, input_error) + bound
        self.threshold = settings.threshold * bound
        self.angle_correction = 0.0
        self.rate_correction = 0.0
        self.innovation = 0.0  # the measurement less the centre
        self.presmoothed = LowPass(RESIDUAL_CORNER, nominal.step)
        self.residual = LowPass(RESIDUAL_CORNER, nominal.step)  # in thresholds
        self.misfit = LowPass(MISFIT_CORNER, nominal.step)  # the innovation's recent mean square

    def resume(self, angle: float) -> None:
        self.model.angle, self.model.rate = angle, 0.0
        self.angle_correction = self.rate_correction = self.innovation = 0.0
        if not self.is_rejected():
            self.presmoothed.value = self.residual.value = 0.0

    def update(self, measured: float, last_demand: float) -> None:
        self.follow(measured, last_demand)
        outside = max(abs(self.innovation) - self.half_width, 0.0)
        self.residual.update(self.presmoothed.update(outside / self.threshold))
        self.misfit.update(self.innovation * self.innovation)

    def follow(self, measured: float, last_demand: float) -> None:
        a11, a12, a21, a22 = self.model.transition
        angle, rate, innovation = self.angle_correction, self.rate_correction, self.innovation
        self.angle_correction = a11 * angle + a12 * rate + self.gain[0] * innovation
        self.rate_correction = a21 * angle + a22 * rate + self.gain[1] * innovation
        self.innovation = measured - self.model.advance(last_demand) - self.angle_correction

    def encloses(self) -> bool:
        """Say whether the latest measurement lies in the interval."""
        return abs(self.innovation) <= self.half_width

    def is_rejected(self) -> bool:
        """Say whether the residual is past its threshold."""
        return self.residual.value > 1.0
