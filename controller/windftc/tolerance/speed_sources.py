"""The three sources of the shaft's speed, and whether one bears another out."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import GENERATOR, POWER, ROTOR, Signals
from windftc.diagnosis.joint import JointDiagnosis
from windftc.estimation.azimuth_rate import AzimuthRate
from windftc.estimation.redundancy import LEAST_TORQUE, speed_from_power

AGREEMENT: Final = 0.05  # of the rated speed: the shaft's twist, and an inexact efficiency
TRUST_TIME: Final = 1.0  # s after the last agreement, which noise and ringing only interrupt


class SpeedSources(Part):
    """The generator's sensors, the rotor's, and the power over the torque.

    A value from one of them takes a failed sensor's place only while another agrees with it. So a
    wrong diagnosis cannot hand the laws a wrong speed. Without torque, the azimuth's rate takes
    the power's place.
    """

    state: ClassVar[tuple[str, ...]] = ("trust_left", "azimuth_rate")

    def __init__(self, diagnosis: JointDiagnosis, nominal: Nominal) -> None:
        self.diagnosis = diagnosis
        self.nominal = nominal
        self.azimuth_rate = AzimuthRate(nominal)
        self.trust_left = [0.0, 0.0]  # s, in the rotor's stand-in and in the generator's

    def stand_in(self, place: int, measured: Signals) -> float:
        """Return the value for a failed sensor that has no twin."""
        if place == ROTOR:
            return measured.generator_speed / self.nominal.gear_ratio
        return speed_from_power(measured, measured.generator_torque, self.nominal)

    def supports(self, place: int, value: float, measured: Signals) -> bool:
        """Say whether a sensor has failed at the place, and `value` may stand in for it."""
        nominal, index = self.nominal, place - ROTOR
        if not self.diagnosis.has_failed(place):
            self.trust_left[index] = 0.0
            return False
        speed = value * nominal.gear_ratio if place == ROTOR else value
        witnesses = self._witnesses(place, measured)
        if any(abs(speed - other) < AGREEMENT * nominal.rated_speed for other in witnesses):
            self.trust_left[index] = TRUST_TIME
        elif witnesses:
            self.trust_left[index] = max(self.trust_left[index] - nominal.step, 0.0)
        return self.trust_left[index] > 0.0

    def _witnesses(self, place: int, measured: Signals) -> list[float]:
        """List the speeds, on the generator's side, that owe nothing to a place's stand-in."""
        nominal = self.nominal
        has_torque = measured.generator_torque >= LEAST_TORQUE * nominal.rated_torque
        by_power = speed_from_power(measured, measured.generator_torque, nominal)
        other = measured.readings[ROTOR + GENERATOR - place]
        ratio = nominal.gear_ratio if place == GENERATOR else 1.0
        by_shaft = [ratio * other.first, ratio * other.second]
        has_power = has_torque and not self.diagnosis.has_failed(POWER)
        if nominal.duplicated:
            return [*by_shaft, by_power] if has_power else by_shaft
        if place == GENERATOR:
            return by_shaft if has_torque else [self.azimuth_rate.speed.value]
        return [by_power] if has_power and not measured.is_mended[GENERATOR] else []
