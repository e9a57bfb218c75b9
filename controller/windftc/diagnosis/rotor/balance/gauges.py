"""Judges the root sensors' gains and offsets."""

import math
from typing import ClassVar

from windftc.core.signals import BLADES, clamp
from windftc.diagnosis.base import HEALTHY, SENSOR_SCALED
from windftc.diagnosis.rotor.balance.evidence import OnsetTest, log_odds
from windftc.diagnosis.rotor.balance.features import MODEL_ERROR, Features, mean_over
from windftc.diagnosis.rotor.balance.history import STRIDE, InterpretedPart
from windftc.diagnosis.rotor.errors import ErrorShape

LEAST_GAIN_ERROR = 0.015
LEAST_OFFSET = 0.05  # of the typical root moment
SURE = 4.0  # the log of the likelihood ratio at which a fault is named
LIFT_PER_OFFSET = 0.1  # the lost lift of a blade whose drag feigns LEAST_OFFSET
MOST_FEIGNED = 3.0  # times LEAST_OFFSET; no blade is rough enough to feign more
DRIFT_REVOLUTIONS = 30  # in which a drift must show


class Gauges(InterpretedPart):
    """A wrong gain shows in the weight that a sensor reads, and an offset in both its moments."""

    state: ClassVar[tuple[str, ...]] = (
        *("gain_test", "offset_test", "shape"),
        *("verdicts", "gain", "offset", "has_suspect"),
    )

    def __init__(self, typical_moment: float) -> None:
        self.least_offset = LEAST_OFFSET * typical_moment
        self.gain_test, self.offset_test = OnsetTest(), OnsetTest()
        self.shape = ErrorShape(self.least_offset, DRIFT_REVOLUTIONS // STRIDE)
        self.verdicts = [HEALTHY] * BLADES
        self.gain, self.offset = [0.0] * BLADES, [0.0] * BLADES
        self.has_suspect = False  # a sensor that may yet be found faulty, or has been

    def judge(self, features: Features) -> None:
        self.gain_test.update(features.gauge_mass, LEAST_GAIN_ERROR)
        self.offset_test.update(features.offset, self.least_offset)
        self.gain = self.gain_test.sizes(features.gauge_mass)
        self.offset = self.offset_test.sizes(features.offset)
        before, self.verdicts = self.verdicts, [HEALTHY] * BLADES
        self.has_suspect = self._judge_gain(features, before) or self._judge_offset(
            features, before
        )

    def _judge_gain(self, features: Features, before: list[int]) -> bool:
        if not self.gain_test.has_alarm:
            return False
        blade = self.gain_test.blade
        odds = odds_of_gain_error(features, self.gain_test.window, blade)
        if odds > (-SURE if before[blade] == SENSOR_SCALED else SURE):
            self.verdicts[blade] = SENSOR_SCALED
        return odds > -SURE

    def _judge_offset(self, features: Features, before: list[int]) -> bool:
        if not self.offset_test.has_alarm:
            return False
        blade = self.offset_test.blade
        if before[blade] == HEALTHY and not self._is_offset(features, blade):
            return False
        if before[blade] in (HEALTHY, SENSOR_SCALED):
            self.shape.restart()
        newest = mean_over(features.offset.values[:, blade], STRIDE)
        self.verdicts[blade] = self.shape.add(newest, 0.0)
        return True

    def _is_offset(self, features: Features, blade: int) -> bool:
        """Say whether the offset is more than the air's loads can feign."""
        window = self.offset_test.window
        offset = features.offset.over(window, blade).size
        aerodynamic = mean_over(features.aerodynamic[:, blade], window)
        if abs(offset) < 2 * MODEL_ERROR * abs(aerodynamic):
            return False
        floors = abs(offset) / self.least_offset
        lift, deviation = features.lost_lift.over(window, blade)
        may_be_rough = offset < 0 and lift + 3 * deviation > LIFT_PER_OFFSET * floors
        return floors > MOST_FEIGNED or not may_be_rough


def odds_of_gain_error(features: Features, window: int, blade: int) -> float:
    """A gauge reads too much weight. If its gain is wrong, it misreads the air's loads too, and
    the shaft feels nothing. Return the log of the likelihood ratio, against a heavy blade."""
    excess, deviation = features.gauge_mass.over(window, blade)
    odds = 0.0
    for series, by_gain, by_mass in (
        (features.shaft_mass, 0.0, 1.0),
        (features.lost_lift, -1.0, 0.0),
        (features.pitch, mean_over(features.pitch_per_gain, window), 0.0),
    ):
        size, noise = series.over(window, blade)
        error = abs(by_gain - by_mass) * math.hypot(deviation, 0.5 * MODEL_ERROR * excess)
        each = log_odds(size, by_gain * excess, by_mass * excess, math.hypot(noise, error))
        odds += clamp(each, -SURE, SURE)  # no one decides, since a second fault may be in it
    return odds
