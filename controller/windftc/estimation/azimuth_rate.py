"""The shaft's speed by the azimuth's sensor, which owes nothing to the speeds' sensors."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import wrapped

CORNER: Final = 2.0  # rad/s; 0.1° of noise then makes 0.3% of the 5 MW turbine's speed


class AzimuthRate(Part):
    """It stays 0 in a host that gives no azimuth."""

    state: ClassVar[tuple[str, ...]] = ("azimuth", "readings", "speed")

    def __init__(self, nominal: Nominal) -> None:
        self.per_angle = nominal.gear_ratio / nominal.step
        self.azimuth = 0.0
        self.readings = 0  # up to the two that give a first rate
        self.speed = LowPass(CORNER, nominal.step)  # on the generator's side

    def update(self, azimuth: float) -> float:
        speed = self.per_angle * wrapped(azimuth - self.azimuth) if self.readings > 0 else 0.0
        if self.readings < 2:
            self.speed.value, self.readings = speed, self.readings + 1
        self.azimuth = azimuth
        return self.speed.update(speed)
