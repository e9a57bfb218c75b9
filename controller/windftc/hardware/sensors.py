"""Simulated sensors."""

from typing import ClassVar

from windftc.hardware.noise import Noise
from windftc.hardware.settings import NoiseSettings, PitchNoiseSettings, SensorSettings
from windftc.part import Channel, Part
from windftc.signals import BLADES, Signals
from windftc.units import DEGREE, KILO, RPM


class Sensor(Part):
    """One noisy sensor. Faults change the attributes that `heal` sets."""

    state: ClassVar[tuple[str, ...]] = ("noise", "has_read", "last_free_reading")

    def __init__(self, settings: NoiseSettings | PitchNoiseSettings, seed: int, stream: int):
        self.noise = Noise(settings.noise, settings.bound, seed, stream)
        self.has_read = False
        self.last_free_reading = 0.0
        self.gain = 1.0
        self.offset = 0.0
        self.stuck = 0.0  # from 0, free, to 1
        self.stuck_at: float | None = None

    def heal(self) -> None:
        self.gain = 1.0
        self.offset = 0.0
        self.stuck = 0.0
        self.stuck_at = None

    def read(self, truth: float) -> float:
        reading = self.gain * truth + self.offset + self.noise.sample()
        if self.stuck == 0.0 or not self.has_read:
            self.has_read = True
            self.last_free_reading = reading
        if self.stuck == 0.0:
            return reading
        held = self.last_free_reading if self.stuck_at is None else self.stuck_at
        return self.stuck * held + (1.0 - self.stuck) * reading


class Sensors(Part):
    """All the turbine's sensors."""

    state: ClassVar[tuple[str, ...]] = (
        "pitch",
        "rotor_speed",
        "generator_speed",
        "generator_torque",
    )

    def __init__(self, settings: SensorSettings, seed: int) -> None:
        self.pitch = [Sensor(settings.pitch, seed, blade) for blade in range(BLADES)]
        self.rotor_speed = Sensor(settings.rotor_speed, seed, BLADES)
        self.generator_speed = Sensor(settings.generator_speed, seed, BLADES + 1)
        self.generator_torque = Sensor(settings.generator_torque, seed, BLADES + 2)
        self.measured = Signals()

    def measure(self, truth: Signals) -> Signals:
        measured = self.measured
        for blade in range(BLADES):
            measured.pitch[blade] = self.pitch[blade].read(truth.pitch[blade])
        measured.rotor_speed = self.rotor_speed.read(truth.rotor_speed)
        measured.generator_speed = self.generator_speed.read(truth.generator_speed)
        measured.generator_torque = self.generator_torque.read(truth.generator_torque)
        # These sensors are exact.
        measured.azimuth = truth.azimuth
        measured.out_of_plane_moment = truth.out_of_plane_moment
        measured.in_plane_moment = truth.in_plane_moment
        measured.fore_aft_acceleration = truth.fore_aft_acceleration
        measured.sideways_acceleration = truth.sideways_acceleration
        measured.platform_pitch_rate = truth.platform_pitch_rate
        return measured

    def channels(self) -> list[Channel]:
        pitch = [(f"PitchMeas{blade + 1}", "deg") for blade in range(BLADES)]
        return [*pitch, ("RotSpdMeas", "rpm"), ("GenSpdMeas", "rpm"), ("GenTqMeas", "kN-m")]

    def log(self, values: list[float]) -> None:
        for angle in self.measured.pitch:
            values.append(angle / DEGREE)
        values.append(self.measured.rotor_speed / RPM)
        values.append(self.measured.generator_speed / RPM)
        values.append(self.measured.generator_torque / KILO)
