"""What a virtual actuator does about a loss of effectiveness."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.core.units import DEGREE
from windftc.diagnosis.base import EFFECTIVENESS_LOSS, PITCH_BIAS, Finding, may_be_slowing

FIT_CORNER: Final = 0.5  # rad/s; the fit has settled by the time that the fault has its name
FADE_CORNER: Final = 2.0  # rad/s
LONGEST_LAG: Final = 0.6  # s; more than a full leak's
SHORTFALL_CORNER: Final = 1.0  # rad/s
LEAST_SHORTFALL: Final = 0.8 * DEGREE  # nearly all that a trim takes up; it is released at 0
LEAST_PITCH: Final = 2.0 * DEGREE  # nearer 0 a gain hardly shows, and the estimate holds
MOST_LOSS: Final = 2.0 / 3.0  # with more, the demand's range of 90° does not hold a storm's pitch


class Effectiveness(Part):
    """Divides the demand by k = Σβ·x/Σx², with β the pitch and x a healthy blade's under the sent
    demands. The division scales both, so it does not move k.

    A growing loss would trip the turbine before it had a name. So where twin sensors vouch for the
    pitch, any alarm will do once the blade falls short of what even a slow one would reach.
    """

    state: ClassVar[tuple[str, ...]] = (
        *("model", "product", "square", "estimate"),
        *("lagging", "shortfall", "is_on", "loss"),
    )

    def __init__(self, nominal: Nominal) -> None:
        self.model = nominal.healthy_servo()
        self.model.lift_limits()  # the divided demand moves faster than the blade
        self.duplicated = nominal.duplicated
        self.product = LowPass(FIT_CORNER, nominal.step)
        self.square = LowPass(FIT_CORNER, nominal.step)
        self.estimate = 0.0  # of 1 - k
        self.lagging = LowPass(1.0 / LONGEST_LAG, nominal.step)
        self.shortfall = LowPass(SHORTFALL_CORNER, nominal.step)
        self.is_on = False
        self.loss = LowPass(FADE_CORNER, nominal.step)  # that is made up for

    def observe(self, angle: float, last_demand: float, finding: Finding) -> None:
        healthy = self.model.advance(last_demand)
        product, square = self.product.update(angle * healthy), self.square.update(healthy**2)
        if square > LEAST_PITCH * LEAST_PITCH:
            self.estimate = clamp(1.0 - product / square, 0.0, MOST_LOSS)
        shortfall = self.shortfall.update(min(healthy, self.lagging.update(healthy)) - angle)
        is_suspect = may_be_slowing(finding.verdict) or finding.verdict == PITCH_BIAS
        if is_suspect and finding.sensor == 0:
            self.is_on = self.duplicated and shortfall > (0.0 if self.is_on else LEAST_SHORTFALL)
        else:
            self.is_on = finding.verdict == EFFECTIVENESS_LOSS
        self.loss.update(self.estimate if self.is_on else 0.0)

    def demand(self, wanted: float) -> float:
        return wanted / (1.0 - self.loss.value)
