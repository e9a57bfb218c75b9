"""Checks of single sensors and of the yaw drive, by the redundancy between signals."""

import math
from typing import ClassVar, Final

from windftc.core.filters import Smoother
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.sensor_settings import AnySensor
from windftc.core.signals import BLADE_SPACING, BLADES, Demands, Signals, samples_in, wrapped
from windftc.core.units import DEGREE
from windftc.diagnosis.base import HEALTHY, SENSOR_STUCK, STUCK_YAW
from windftc.diagnosis.rotor.errors import CLEARING, ErrorCheck, ErrorShape, Frozen

BLOCK: Final = 5.0  # s, over which an error is averaged
NAMING_TIME: Final = 120.0  # s, for which an error is watched before it gets a name
TORQUE_NAMING_TIME: Final = 60.0  # s; that error has far less noise
FROZEN_TIME: Final = 1.0  # s, for a signal that the rotor's turning moves
COARSE_FROZEN_TIME: Final = 120.0  # s; on a quiet tower a coarse sensor rests on one step for long

TORQUE_FLOOR: Final = 0.02  # of the rated torque
SPEED_AGREEMENT: Final = 0.01  # of the rated speed
AZIMUTH_FLOOR: Final = 20.0 * DEGREE  # the air's loads turn a healthy block by up to 13°
AZIMUTH_DRIFT: Final = 0.45  # of the floor; the wind's changes feign less
RESTING: Final = 1.0 * DEGREE  # the change of the azimuth's error in a block
ACCELERATION_FLOOR: Final = 0.1  # m/s²
ACCELERATION_DRIFT: Final = 0.3  # of the floor; what is left of the waves feigns less
ACCELERATION_CORNER: Final = 0.1  # rad/s, of three poles that keep the waves out
ACCELERATION_SETTLING: Final = 18  # blocks, in which those follow a step
YAW_TRAVEL: Final = 3.0 * DEGREE  # demanded, after which the nacelle must have turned
# A floater's hull yaws under the nacelle, whose heading a host reports, and it surges slowly.
FLOATING_YAW_TRAVEL: Final = 30.0 * DEGREE
FLOATING_ACCELERATION_FLOOR: Final = 0.25  # m/s²


def is_noisy(sensor: AnySensor) -> bool:
    """Say whether its noise alone keeps its reading from repeating."""
    return sensor.noise + sensor.bound > sensor.resolution


def speeds_agree(nominal: Nominal, rotor_speed: float, generator_speed: float) -> bool:
    gap = nominal.gear_ratio * rotor_speed - generator_speed
    return abs(gap) < SPEED_AGREEMENT * nominal.rated_speed


class TorqueAndPower(Part):
    """The torque sensor, the power over the speed, and the demand tell of one torque.

    Where the two sensors disagree, the demand sides with one. A fault of the converter moves both,
    and one of a speed sensor shows between the speeds, so neither is blamed here.
    """

    state: ClassVar[tuple[str, ...]] = ("sums", "torque", "power", "torque_frozen", "power_frozen")

    def __init__(self, nominal: Nominal, step: float) -> None:
        self.nominal = nominal
        self.block = samples_in(BLOCK, step)
        blocks = round(TORQUE_NAMING_TIME / BLOCK)
        self.torque = ErrorCheck(ErrorShape(TORQUE_FLOOR * nominal.rated_torque, blocks))
        self.power = ErrorCheck(ErrorShape(TORQUE_FLOOR * nominal.ratings.power, blocks))
        self.torque_frozen, self.power_frozen = Frozen(BLOCK, step), Frozen(BLOCK, step)
        self.torque_is_noisy = is_noisy(nominal.sensors.generator_torque)
        self.power_is_noisy = is_noisy(nominal.sensors.power)
        self.sums = [0.0] * 6

    def torque_verdict(self) -> int:
        is_stuck = self.torque_is_noisy and self.torque_frozen.is_frozen()
        return SENSOR_STUCK if is_stuck else self.torque.verdict

    def power_verdict(self) -> int:
        is_stuck = self.power_is_noisy and self.power_frozen.is_frozen()
        return SENSOR_STUCK if is_stuck else self.power.verdict

    def update(self, measured: Signals, last: Demands) -> None:
        sums, speed = self.sums, measured.generator_speed
        sums[0] += 1.0
        sums[1] += measured.generator_torque
        sums[2] += measured.power / (self.nominal.efficiency * speed)
        sums[3] += last.torque
        sums[4] += speed
        sums[5] += measured.rotor_speed
        self.torque_frozen.update(measured.generator_torque)
        self.power_frozen.update(measured.power)
        if sums[0] >= self.block:
            self._close_block()

    def _close_block(self) -> None:
        nominal, count = self.nominal, self.sums[0]
        sensed, by_power, demand, speed, rotor = [total / count for total in self.sums[1:]]
        self.sums = [0.0] * 6
        if not speeds_agree(nominal, rotor, speed):
            return
        gap, per_torque = sensed - by_power, nominal.efficiency * speed
        is_torque = abs(sensed - demand) > abs(by_power - demand)
        self.torque.add(gap if is_torque else 0.0, by_power, self.torque_frozen.is_frozen())
        self.power.add(
            0.0 if is_torque else -gap * per_torque,
            sensed * per_torque,
            self.power_frozen.is_frozen(),
        )


class AzimuthCheck(Part):
    """Gravity turns through the edgewise moments, so they show the true azimuth."""

    state: ClassVar[tuple[str, ...]] = (
        *("check", "frozen", "along", "across"),
        *("turned", "turned_sum", "count"),
    )

    def __init__(self, step: float) -> None:
        self.step = step
        self.block = samples_in(BLOCK, step)
        shape = ErrorShape(AZIMUTH_FLOOR, round(NAMING_TIME / BLOCK), AZIMUTH_DRIFT, has_jump=True)
        self.check = ErrorCheck(shape)
        self.frozen = Frozen(FROZEN_TIME, step)
        self.along = self.across = 0.0  # the weight, in phase with the reading and a quarter behind
        self.turned = 0.0  # by the rotor since the error arose; a wrong gain acts on this
        self.turned_sum = 0.0
        self.count = 0

    def verdict(self) -> int:
        return SENSOR_STUCK if self.frozen.is_frozen() else self.check.verdict

    def is_suspect(self) -> bool:
        return self.check.over > 0

    def update(self, measured: Signals, has_moments: bool) -> None:
        """`has_moments` is false while a root sensor is faulty."""
        is_frozen = self.frozen.update(measured.azimuth)
        lean = math.tan(measured.mean_pitch())  # of the flapwise loads, into the rotor's plane
        for blade in range(BLADES):
            weight = measured.in_plane_moment[blade] - lean * measured.out_of_plane_moment[blade]
            angle = measured.azimuth + blade * BLADE_SPACING
            self.along += weight * math.sin(angle)
            self.across -= weight * math.cos(angle)
        self.turned += self.step * measured.rotor_speed
        self.turned_sum += self.turned
        self.count += 1
        if self.count < self.block:
            return
        if has_moments and not is_frozen:
            error = self._unwrapped(math.atan2(self.across, self.along))
            self.check.add(error, self.turned_sum / self.count)
        if not self.is_suspect():
            self.turned = 0.0
        self.along = self.across = self.turned_sum = 0.0
        self.count = 0

    def _unwrapped(self, error: float) -> float:
        """Follow a growing error through whole turns, until it comes to rest near one."""
        check = self.check
        change = wrapped(error - check.error)
        is_at_rest = abs(change) < RESTING or check.within > 0
        is_back = is_at_rest and abs(error) < CLEARING * AZIMUTH_FLOOR
        return check.error + change if self.is_suspect() and not is_back else error


class AccelerometerCheck(Part):
    """A tower goes nowhere, so its mean acceleration is 0."""

    state: ClassVar[tuple[str, ...]] = ("smoother", "check", "mean", "frozen", "count")

    def __init__(self, sensor: AnySensor, step: float, floats: bool) -> None:
        self.block = samples_in(BLOCK, step)
        self.smoother = Smoother(ACCELERATION_CORNER, 3, step)
        floor = FLOATING_ACCELERATION_FLOOR if floats else ACCELERATION_FLOOR
        shape = ErrorShape(floor, round(NAMING_TIME / BLOCK), ACCELERATION_DRIFT)
        self.check = ErrorCheck(shape, ACCELERATION_SETTLING)
        is_coarse = sensor.resolution > 2.0 * (sensor.noise + sensor.bound)
        self.frozen = Frozen(COARSE_FROZEN_TIME if is_coarse else 2.0 * FROZEN_TIME, step)
        self.mean = 0.0
        self.count = 0

    def update(self, acceleration: float) -> int:
        self.mean = self.smoother.update(acceleration)
        if self.frozen.update(acceleration):
            self.smoother.rest_at(0.0)
        self.count = (self.count + 1) % self.block
        if self.count == 0:
            self.check.add(self.mean, 0.0)
        return SENSOR_STUCK if self.frozen.is_frozen() else self.check.verdict


class YawDriveCheck(Part):
    """The nacelle must turn by at least half of what was demanded."""

    state: ClassVar[tuple[str, ...]] = ("demanded", "first_angle", "verdict")

    def __init__(self, step: float, floats: bool) -> None:
        self.step = step
        self.travel = FLOATING_YAW_TRAVEL if floats else YAW_TRAVEL
        self.demanded = self.first_angle = 0.0
        self.verdict = HEALTHY

    def update(self, measured: Signals) -> None:
        if self.demanded == 0.0:
            self.first_angle = measured.nacelle_yaw
        self.demanded += self.step * measured.yaw_rate_demand
        if abs(self.demanded) > self.travel:
            share = wrapped(measured.nacelle_yaw - self.first_angle) / self.demanded
            self.verdict, self.demanded = STUCK_YAW if share < 0.5 else HEALTHY, 0.0
