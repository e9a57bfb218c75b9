"""The production controller's torque: the best tip-speed ratio, within the allowed speeds."""

from typing import ClassVar, Final

from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.laws.base import Loop
from windftc.laws.production.design import Design
from windftc.laws.production.speed import Speed

# Between these shares of the set speed the torque holds the power. Below them a rising torque would
# brake the rotor into stall.
CONSTANT_POWER_FROM: Final = 0.92
CONSTANT_POWER_TO: Final = 1.3
COMMITTED: Final = 0.75  # of the band's width, which the best speed passes before the rotor follows
CROSSING_ANGLE: Final = 12.0  # rad that the rotor turns while the set point crosses the band


class SpeedExclusion(Part):
    """Holds a set point at one edge of a band, and ramps it across once the wind has moved on."""

    state: ClassVar[tuple[str, ...]] = ("is_above", "shift")

    def __init__(self, plan: Design, step: float) -> None:
        self.low: float = plan.curve.excluded[0]
        self.high: float = plan.curve.excluded[1]
        self.travel: float = (self.high - self.low) * plan.pace / CROSSING_ANGLE * step
        self.is_above = False
        self.shift = 0.0

    def start(self, speed: float) -> None:
        self.is_above, self.shift = speed > 0.5 * (self.low + self.high), 0.0

    def update(self, speed: float) -> float:
        reach = COMMITTED * (self.high - self.low)
        self.is_above = speed > (self.high - reach if self.is_above else self.low + reach)
        allowed = max(speed, self.high) if self.is_above else min(speed, self.low)
        self.shift = clamp(allowed - speed, self.shift - self.travel, self.shift + self.travel)
        return speed + self.shift


class TorqueLoop(Part):
    """T = K·ω² + Kp·e + I, with e the speed less that of the best tip-speed ratio.

    K·ω² alone finds that ratio in steady wind, and Kp·e gets there sooner. The integral I works
    only while a limit holds the set point, and else decays, so a wrong estimate cannot build up.
    """

    state: ClassVar[tuple[str, ...]] = ("integral", "torque", "exclusion")

    def __init__(self, plan: Design, step: float) -> None:
        self.gain: float = plan.curve.torque_gain
        self.speed_per_wind: float = plan.curve.speed_per_wind
        self.least_speed: float = plan.curve.least_speed
        self.constant_power: float = plan.settings.constant_power
        self.kp: float = plan.torque_kp
        self.reset: float = plan.torque_ki / plan.torque_kp * step
        self.exclusion = SpeedExclusion(plan, step)
        self.integral = 0.0
        self.torque = 0.0

    def start(self, speed: float, torque: float) -> None:
        self.exclusion.start(speed)
        self.torque, self.integral = torque, torque - self.curve(speed)

    def curve(self, speed: float) -> float:
        return self.gain * speed * speed

    def full_load(self, speed: float, loop: Loop) -> float:
        share = clamp(speed / loop.set_speed, CONSTANT_POWER_FROM, CONSTANT_POWER_TO)
        return loop.set_power / loop.set_speed * (1.0 - self.constant_power * (share - 1.0))

    def update(self, speed: Speed, wind: float, lowering: float, top: float, loop: Loop) -> float:
        """`lowering` is the set-point smoother's share of the set speed, and `top` full load."""
        best = self.speed_per_wind * wind
        allowed = self.exclusion.update(min(max(best, self.least_speed), loop.set_speed))
        error = speed.filtered - allowed + lowering * loop.set_speed
        is_held = allowed != best or lowering > 0.0
        self.integral += self.reset * (self.kp * error if is_held else -self.integral)
        curve = self.curve(speed.slow.value)
        self.integral = clamp(self.integral, -curve, top - curve)
        self.torque = clamp(curve + self.kp * error + self.integral, 0.0, top)
        return self.torque
