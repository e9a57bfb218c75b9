"""A small pitch signal that makes a quiet blade show its dynamics."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, TURN, Demands

FREQUENCY: Final = 5.0  # rad/s: near the faulty actuators' own, where they differ most
LAG_CHANGE: Final = 0.04  # s, by which the mildest fault lags the slowest healthy actuator
QUIET: Final = 1.0  # nats a second against that fault; with less, an alarm takes over 20 s
FADE_CORNER: Final = 0.5  # rad/s
RATE_CORNER: Final = 10.0  # rad/s; a demand's faster motion does not reach the blade
ACTIVITY_CORNER: Final = 0.1  # rad/s; it averages over a few swings of the speed loop
# Over the quiet level: it starts off, and has hysteresis.
FIRST_ACTIVITY: Final = 1.2
OFF_ACTIVITY: Final = 2.0


class Probe(Part):
    """A sine on each blade, a third of a period apart, so that the three sum to zero.

    At fine pitch there is no room below, so the blades are lifted together by the amplitude.
    """

    state: ClassVar[tuple[str, ...]] = ("phase", "smooth", "activity", "is_on", "strength", "quiet")

    def __init__(self, amplitude: float, nominal: Nominal) -> None:
        self.amplitude = amplitude
        self.step = nominal.step
        self.pitch_min = nominal.limits.pitch_min
        self.quiet = 0.0  # a squared rate
        self.expect(nominal.pitch_noise * nominal.averaging)
        self.smooth = LowPass(RATE_CORNER, nominal.step)
        self.activity = LowPass(ACTIVITY_CORNER, nominal.step)
        self.activity.value = FIRST_ACTIVITY * self.quiet
        self.strength = LowPass(FADE_CORNER, nominal.step)
        self.is_on = False
        self.phase = 0.0

    def expect(self, noise: float) -> None:
        """Take the deviation of the readings' noise, which decides what motion is too little."""
        self.quiet = 2.0 * QUIET * self.step * (noise / LAG_CHANGE) ** 2

    def keep_on(self) -> None:
        """Probe whatever the motion, until `expect` is called."""
        self.quiet, self.activity.value = 1e9, 0.0

    def add(self, demands: Demands) -> None:
        before = self.smooth.value
        rate = (self.smooth.update(demands.pitch[0]) - before) / self.step
        activity = self.activity.update(rate * rate)
        self.is_on = activity < (OFF_ACTIVITY * self.quiet if self.is_on else self.quiet)
        amplitude = self.amplitude * self.strength.update(1.0 if self.is_on else 0.0)
        self.phase = (self.phase + FREQUENCY * self.step) % TURN
        lowest = min(demands.pitch[0], min(demands.pitch[1], demands.pitch[2]))
        lift = max(self.pitch_min + amplitude - lowest, 0.0)
        for blade in range(BLADES):
            demands.pitch[blade] += lift + amplitude * math.sin(self.phase + blade * TURN / BLADES)
