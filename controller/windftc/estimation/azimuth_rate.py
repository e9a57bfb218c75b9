"""The shaft's speed by the azimuth's sensor, which owes nothing to the speeds' sensors."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import wrapped

CORNER: Final = 2.0  # rad/s; 0.1° of noise then makes 0.3% of the 5 MW turbine's speed


class AzimuthRate(Part):
    """It stays 0 in a host that gives no azimuth."""

    state: ClassVar[tuple[str, ...]] = ("azimuth", "has_started", "speed")

    def __init__(self, nominal: Nominal) -> None:
        self.per_angle = nominal.gear_ratio / nominal.step
        self.azimuth = 0.0
        self.has_started = False
        self.speed = LowPass(CORNER, nominal.step)  # on the generator's side

    def update(self, azimuth: float) -> float:
        turned = wrapped(azimuth - self.azimuth) if self.has_started else 0.0
        self.azimuth, self.has_started = azimuth, True
        return self.speed.update(self.per_angle * turned)
