"""What a virtual actuator does about a loss of effectiveness."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.core.units import DEGREE

FIT_CORNER: Final = 0.5  # rad/s; the fit has settled by the time that the fault has its name
FADE_CORNER: Final = 1.0  # rad/s
LEAST_PITCH: Final = 2.0 * DEGREE  # nearer 0 a gain hardly shows, and the estimate holds
MOST_LOSS: Final = 2.0 / 3.0  # with more, the demand's range of 90° does not hold a storm's pitch


class Effectiveness(Part):
    """Divides the demand by k = Σβ·x/Σx², with β the pitch and x a healthy blade's under the sent
    demands. The division scales both, so it does not move k."""

    state: ClassVar[tuple[str, ...]] = ("model", "product", "square", "estimate", "loss")

    def __init__(self, nominal: Nominal) -> None:
        self.model = nominal.healthy_servo()
        self.model.lift_limits()  # the divided demand moves faster than the blade
        self.product = LowPass(FIT_CORNER, nominal.step)
        self.square = LowPass(FIT_CORNER, nominal.step)
        self.estimate = 0.0  # of 1 - k
        self.loss = LowPass(FADE_CORNER, nominal.step)  # that is made up for

    def observe(self, angle: float, last_demand: float, is_on: bool) -> None:
        healthy = self.model.advance(last_demand)
        product, square = self.product.update(angle * healthy), self.square.update(healthy**2)
        if square > LEAST_PITCH * LEAST_PITCH:
            self.estimate = clamp(1.0 - product / square, 0.0, MOST_LOSS)
        self.loss.update(self.estimate if is_on else 0.0)

    def demand(self, wanted: float) -> float:
        return wanted / (1.0 - self.loss.value)
