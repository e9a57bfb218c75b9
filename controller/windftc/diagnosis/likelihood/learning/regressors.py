"""The terms from which a healthy blade's reading is predicted."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import clamp, samples_in
from windftc.core.units import DEGREE
from windftc.diagnosis.likelihood.learnt_settings import LAGS, REGRESSORS

BLOCK_TIME: Final = 0.1  # s; no pitch drive passes much that is faster
WIDTH: Final = REGRESSORS + 1  # of a row, which ends with what they predict
# A row's places.
RATE: Final = 3
FIRST_PLAY: Final = 7
FIRST_MOMENT: Final = 10
FRICTION: Final = 12

SHORT_MEMORY: Final = 0.25  # s, for a drive that is slower than the data sheet
LONG_MEMORY: Final = 1.0  # s, for the tail of an integrator
# Half widths. Together they span dead bands and backlash of up to about 0.3°.
NARROW_PLAY: Final = 0.01 * DEGREE
MIDDLE_PLAY: Final = 0.03 * DEGREE
WIDE_PLAY: Final = 0.1 * DEGREE
MOMENT_SCALE: Final = 2.0  # times the rotor's rated torque: about a root moment at rated wind

# Each term is scaled by its coefficient's standard deviation before any data. These are two or
# three times what real drives have, and they are all that is known of a motion that was not learnt.
ZERO_ERROR: Final = 1.0 * DEGREE
GAIN_ERROR: Final = 0.003
LEAD: Final = 0.5  # of the data sheet's lag
DELAY: Final = 0.05  # s
SHORT_LAG: Final = 0.04  # s
LONG_LAG: Final = 0.03  # s
NARROW_SHARE: Final = 2.0
MIDDLE_SHARE: Final = 1.0
WIDE_SHARE: Final = 0.5
DROOP: Final = 0.1 * DEGREE
FRICTION_SHARE: Final = 0.7
LOADED_LAG: Final = 0.02  # s
ASYMMETRY: Final = 0.015  # s, since a cylinder's two sides differ in area
SATURATION: Final = 0.003 / DEGREE  # s for each rad/s


class Play(Part):
    """How far a body with free play trails the one that drives it: the stop operator."""

    state: ClassVar[tuple[str, ...]] = ("gap",)

    def __init__(self, half_width: float) -> None:
        self.half_width = half_width
        self.gap = 0.0

    def move(self, travel: float) -> float:
        self.gap = clamp(self.gap + travel, -self.half_width, self.half_width)
        return self.gap


class Regressors(Part):
    """Averages a blade's signals over blocks, and makes a row of terms from each block.

    The reading less x, the data sheet's response to the demand, is taken to be a sum of terms for
    a zero error, a gain, lags and delays, free play, droop under each root moment, and friction.
    The data sheet is only a starting point: the terms span drives from no lag to thrice its own.

    Each reading is paired with the demand of its own instant, which arrives a step later. In a
    slow log, that demand holds much of what moved the blade.
    """

    state: ClassVar[tuple[str, ...]] = (
        "servo",
        "plays",
        "short",
        "long",
        "sums",
        "samples",
        "last_angle",
        "last_response",
        "response",
        "rate",
        "rows",
    )

    def __init__(self, nominal: Nominal) -> None:
        self.block_samples = samples_in(BLOCK_TIME, nominal.step)
        self.block_time = self.block_samples * nominal.step
        self.moment = MOMENT_SCALE * nominal.rated_torque * nominal.gear_ratio
        self.servo = nominal.healthy_servo()
        self.plays = [Play(NARROW_PLAY), Play(MIDDLE_PLAY), Play(WIDE_PLAY)]
        self.short = LowPass(1.0 / SHORT_MEMORY, self.block_time)
        self.long = LowPass(1.0 / LONG_MEMORY, self.block_time)
        self.sums = [0.0] * 8
        self.samples = 0
        self.last_angle = 0.0
        self.last_response = 0.0
        self.response = 0.0  # x, and its rate, in the last block
        self.rate = 0.0
        self.rows = [0.0] * (WIDTH * (LAGS + 1))  # the newest first

    def rest_at(self, angle: float) -> None:
        self.servo.angle, self.servo.rate = angle, 0.0
        self.last_angle = self.last_response = self.response = angle
        self.short.value = self.long.value = angle
        self.sums, self.samples, self.rate = [0.0] * len(self.sums), 0, 0.0

    def update(
        self, angle: float, last_demand: float, out_of_plane: float, in_plane: float
    ) -> bool:
        """Take a step, and say whether it completed a row."""
        sums, response = self.sums, self.servo.angle
        sums[0] += self.last_angle
        sums[1] += response
        sums[2] += last_demand
        sums[3] += out_of_plane
        sums[4] += in_plane
        for index in range(3):
            sums[5 + index] += self.plays[index].move(response - self.last_response)
        self.last_angle, self.last_response = angle, response
        self.servo.advance(last_demand)
        self.samples += 1
        if self.samples < self.block_samples:
            return False
        self.rows = self._row([total / self.samples for total in sums]) + self.rows[:-WIDTH]
        self.sums, self.samples = [0.0] * len(sums), 0
        return True

    def _row(self, means: list[float]) -> list[float]:
        reading, response, demand, out_of_plane, in_plane, narrow, middle, wide = means
        earlier_rate, rate = self.rate, (response - self.response) / self.block_time
        self.response, self.rate = response, rate
        load = out_of_plane / self.moment
        return [
            ZERO_ERROR,
            GAIN_ERROR * response,
            LEAD * (demand - response),
            DELAY * rate,
            DELAY * earlier_rate,
            SHORT_LAG * (response - self.short.update(response)) / SHORT_MEMORY,
            LONG_LAG * (response - self.long.update(response)) / LONG_MEMORY,
            NARROW_SHARE * narrow,
            MIDDLE_SHARE * middle,
            WIDE_SHARE * wide,
            DROOP * load,
            DROOP * in_plane / self.moment,
            FRICTION_SHARE * middle * load,
            LOADED_LAG * rate * load,
            ASYMMETRY * abs(rate),
            SATURATION * rate * abs(rate),
            reading - response,
        ]


def ramp_terms(nominal: Nominal) -> list[float]:
    """Return the linear terms in a steady ramp, for each rad/s of it. The others are 0."""
    block_time = Regressors(nominal).block_time
    short = block_time / math.expm1(block_time / SHORT_MEMORY) / SHORT_MEMORY
    long = block_time / math.expm1(block_time / LONG_MEMORY) / LONG_MEMORY
    lead = LEAD * (nominal.lag + 0.5 * nominal.step)
    linear = [0.0, 0.0, lead, DELAY, DELAY, SHORT_LAG * short, LONG_LAG * long]
    return linear + [0.0] * (REGRESSORS - len(linear))
