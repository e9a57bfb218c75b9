"""What the tests of one blade must do, on the data sheet or on a learnt drive."""

from typing import Final, Generic, TypeVar

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import Signals
from windftc.diagnosis.base import HEALTHY
from windftc.diagnosis.isolation.isolator import Isolator
from windftc.diagnosis.likelihood.sensors import SensorTest

JUMP_MEMORY: Final = 0.5  # s; an alarm this soon after a jump of the reading is due to it

AnyIsolator = TypeVar("AnyIsolator", bound=Isolator, covariant=True)


class BladeMonitor(Part, Generic[AnyIsolator]):
    def __init__(
        self, blade: int, sensors: SensorTest, isolator: AnyIsolator, nominal: Nominal
    ) -> None:
        self.blade = blade
        self.sensors = sensors
        self.isolator = isolator
        self.step = nominal.step
        self.can_jump = not nominal.duplicated  # a twin's jump is the sensor test's to find
        self.level = 0.0  # the highest statistic, over its threshold
        self.is_alarmed = False
        self.since_jump = 1e9
        self.has_jumped = False

    def verdict(self) -> int:
        return self.isolator.verdict if self.is_alarmed else HEALTHY

    def sound_reading(self, measured: Signals, faulty_sensor: int) -> float:
        """Return the mean of the blade's sensors, or the other one's reading if one is faulty."""
        readings = measured.readings[self.blade]
        return readings.of(3 - faulty_sensor) if faulty_sensor else readings.mean()

    def watch_for_jump(self, change: float, largest: float) -> None:
        """`largest` is the most that a sound reading can change in one step."""
        is_jump = self.can_jump and change > largest
        self.since_jump = 0.0 if is_jump else self.since_jump + self.step

    def rest_at(self, angle: float) -> None:
        raise NotImplementedError

    def resume(self, angle: float) -> None:
        """Go on after a gap, with the verdict and without the evidence for a new one."""
        raise NotImplementedError

    def suspend(self) -> None:
        """Drop the alarm and the evidence, because the reading behind them was wrong."""
        raise NotImplementedError

    def update(self, measured: Signals, faulty_sensor: int, last_demand: float) -> None:
        raise NotImplementedError
