"""Saturation avoidance by set points that move with hysteresis."""

from typing import ClassVar

from windftc.core.filters import LowPass
from windftc.core.part import Channel, Part
from windftc.core.signals import sign
from windftc.core.units import KILO, RPM
from windftc.laws.base import Loop, Setup
from windftc.laws.hysteresis_settings import HysteresisSettings


class Hysteresis(Part):
    """Lowers the set points when the torque passes its band's top, and raises them at its bottom.

    Tutivén (2018), eqs. 7.1 to 7.3: z' = Γ·(sign(x + h·sign(z)) - z), with x the torque less its
    rated value and h the band's half-width. The thesis states no start. Here z rests at 0 until
    the torque first leaves the band, and returns to that rest whenever the load is partial.
    """

    state: ClassVar[tuple[str, ...]] = ("is_engaged", "shift")

    def __init__(self, settings: HysteresisSettings, setup: Setup) -> None:
        self.efficiency = setup.ratings.efficiency
        self.rated_speed = setup.ratings.generator_speed
        self.rated_power = setup.ratings.shaft_power
        self.rated_torque = setup.ratings.torque
        self.half_width = (setup.limits.torque_max - self.rated_torque) / settings.narrowing
        self.power_shift = settings.power_shift
        self.speed_shift = settings.speed_shift
        self.is_engaged = False
        self.shift = LowPass(settings.rate, setup.step)

    def move_set_points(self, loop: Loop) -> None:
        excess, target = loop.last.torque - self.rated_torque, 0.0
        if not loop.is_pitching():
            self.is_engaged = False
        elif self.is_engaged:
            target = sign(excess + self.half_width * sign(self.shift.value))
        elif abs(excess) > self.half_width:
            self.is_engaged = True
            target = sign(excess)
        self.shift.update(target)
        self.put_set_points(loop)

    def put_set_points(self, loop: Loop) -> None:
        loop.set_power = self._power()
        loop.set_speed = self._speed()

    def channels(self) -> list[Channel]:
        return [("SetPower", "kW"), ("SetSpeed", "rpm")]

    def log(self, values: list[float]) -> None:
        values.append(self.efficiency * self._power() / KILO)
        values.append(self._speed() / RPM)

    def _power(self) -> float:
        return self.rated_power * (1.0 - self.power_shift * self.shift.value)

    def _speed(self) -> float:
        return self.rated_speed * (1.0 - self.speed_shift * self.shift.value)
