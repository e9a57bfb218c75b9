"""The data sheet of the healthy turbine: all of a case that diagnosis and tolerance get to see."""

import math
from typing import Final

from windftc.core.description_settings import Description
from windftc.core.hardware_settings import ActuatorSettings
from windftc.core.hydraulics import inertia_and_lag
from windftc.core.sensor_settings import AnySensor, SensorSettings, error_bound
from windftc.core.servo import Servo
from windftc.core.settings import Drivetrain, Limits, Ratings
from windftc.core.signals import BLADES, GENERATOR, POWER, ROTOR, TORQUE
from windftc.core.similarity import Scales

ROUNDING: Final = 1e-6  # of a signal's size: well above that of a host's single precision


class Nominal:
    """The healthy hardware as its maker describes it, with no error that only it knows."""

    def __init__(
        self,
        actuators: ActuatorSettings,
        sensors: SensorSettings,
        limits: Limits,
        ratings: Ratings,
        drivetrain: Drivetrain,
        step: float,
        model: Description | None = None,
        scales: Scales | None = None,
    ) -> None:
        self.scales = scales or Scales()
        self.model = model  # which the benchmark and an untuned deck lack
        self.actuators = actuators.data_sheet()
        self.sensors = sensors = sensors.data_sheet()
        self.limits = limits
        self.ratings = ratings
        self.drivetrain = drivetrain
        self.step = step
        self.frequency = actuators.natural_frequency
        self.damping = actuators.damping_ratio
        self.inertia, self.lag = inertia_and_lag(self.frequency, self.damping)
        self.loop_is_measured = actuators.position_loop == "measured"
        self.duplicated = sensors.duplicated
        self.rated_speed = ratings.generator_speed
        self.rated_torque = ratings.torque
        self.efficiency = ratings.efficiency
        self.gear_ratio = drivetrain.gear_ratio
        # The standard deviation of one sensor with its rounding, which is never quite zero.
        speed = ratings.generator_speed
        self.pitch_noise = _deviation(sensors.pitch, 0.1)
        self.rotor_noise = _deviation(sensors.rotor_speed, speed / drivetrain.gear_ratio)
        self.generator_noise = _deviation(sensors.generator_speed, speed)
        self.torque_noise = _deviation(sensors.generator_torque, ratings.torque)
        self.power_noise = _deviation(sensors.power, ratings.power)
        self.pitch_is_exact = _is_exact(sensors.pitch)
        self.averaging = math.sqrt(0.5) if sensors.duplicated else 1.0  # the mean's share of noise

    def noise_at(self, place: int) -> float:
        speeds = {ROTOR: self.rotor_noise, GENERATOR: self.generator_noise}
        others = speeds | {TORQUE: self.torque_noise, POWER: self.power_noise}
        return self.pitch_noise if place < BLADES else others[place]

    def is_exact_at(self, place: int) -> bool:
        sensors = self.sensors
        others: dict[int, AnySensor] = {
            ROTOR: sensors.rotor_speed,
            GENERATOR: sensors.generator_speed,
            TORQUE: sensors.generator_torque,
            POWER: sensors.power,
        }
        return self.pitch_is_exact if place < BLADES else _is_exact(others[place])

    def servo(self, frequency: float, damping: float) -> Servo:
        return Servo(frequency, damping, self.actuators.travel(self.limits), self.step)

    def healthy_servo(self) -> Servo:
        return self.servo(self.frequency, self.damping)


def _is_exact(sensor: AnySensor) -> bool:
    return sensor.noise == error_bound(sensor) == 0.0


def _deviation(sensor: AnySensor, size: float) -> float:
    uniform = math.hypot(sensor.bound, 0.5 * sensor.resolution) / math.sqrt(3.0)
    return max(math.hypot(sensor.noise, uniform), ROUNDING * size)
