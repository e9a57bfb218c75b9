"""Slows the signals down to the pace that `rotor` needs, which keeps its cost per call low."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import (
    BLADES,
    GENERATOR,
    ROTOR,
    Demands,
    Readings,
    Signals,
    samples_in,
    wrapped,
)
from windftc.diagnosis.base import Finding

INTERVAL: Final = 0.1  # s; a mean over it loses under 0.5% of what comes once per revolution
PER_BLADE: Final = 4
SCALARS: Final = PER_BLADE * BLADES  # where the sums of the other signals begin
SUMS: Final = SCALARS + 9


class Averager(Part):
    """Gives the means over each `step`, of the signals that `rotor` reads and of the demands.

    A pitch or speed sensor that another diagnoser has isolated is left out, lest it be taken for
    a fault of the rotor. Its twin stands in, or else the demand or the other shaft.
    """

    state: ClassVar[tuple[str, ...]] = ("sums", "count", "first_azimuth")

    def __init__(self, nominal: Nominal) -> None:
        self.steps = samples_in(INTERVAL, nominal.step)
        self.step = self.steps * nominal.step
        self.duplicated = nominal.duplicated
        self.gear_ratio = nominal.gear_ratio
        self.measured, self.demands = Signals(), Demands()
        self.sums = [0.0] * SUMS
        self.count = 0
        self.first_azimuth = 0.0

    def restart(self) -> None:
        self.sums, self.count = [0.0] * SUMS, 0

    def add(self, measured: Signals, last: Demands, joint: list[Finding]) -> bool:
        """Say whether `measured` and `demands` have been renewed."""
        sums = self.sums
        if self.count == 0:
            self.first_azimuth = measured.azimuth
        for blade in range(BLADES):
            first = PER_BLADE * blade
            sums[first] += measured.out_of_plane_moment[blade]
            sums[first + 1] += measured.in_plane_moment[blade]
            sums[first + 2] += self._sound(
                measured.readings[blade], joint[blade], last.pitch[blade]
            )
            sums[first + 3] += last.pitch[blade]
        sums[SCALARS] += wrapped(measured.azimuth - self.first_azimuth)
        by_generator = measured.generator_speed / self.gear_ratio
        sums[SCALARS + 1] += self._sound(measured.readings[ROTOR], joint[ROTOR], by_generator)
        by_rotor = measured.rotor_speed * self.gear_ratio
        sums[SCALARS + 2] += self._sound(measured.readings[GENERATOR], joint[GENERATOR], by_rotor)
        sums[SCALARS + 3] += measured.generator_torque
        sums[SCALARS + 4] += measured.power
        sums[SCALARS + 5] += measured.wind_speed
        sums[SCALARS + 6] += measured.fore_aft_acceleration
        sums[SCALARS + 7] += measured.sideways_acceleration
        sums[SCALARS + 8] += last.torque
        self.count += 1
        if self.count < self.steps:
            return False
        self._renew()
        self.restart()
        return True

    def _sound(self, readings: Readings, finding: Finding, otherwise: float) -> float:
        if finding.sensor == 0:
            return readings.mean()
        return readings.of(3 - finding.sensor) if self.duplicated else otherwise

    def _renew(self) -> None:
        sums, measured, share = self.sums, self.measured, 1.0 / self.steps
        for blade in range(BLADES):
            first = PER_BLADE * blade
            measured.out_of_plane_moment[blade] = share * sums[first]
            measured.in_plane_moment[blade] = share * sums[first + 1]
            measured.pitch[blade] = share * sums[first + 2]
            self.demands.pitch[blade] = share * sums[first + 3]
        measured.azimuth = self.first_azimuth + share * sums[SCALARS]
        measured.rotor_speed = share * sums[SCALARS + 1]
        measured.generator_speed = share * sums[SCALARS + 2]
        measured.generator_torque = share * sums[SCALARS + 3]
        measured.power = share * sums[SCALARS + 4]
        measured.wind_speed = share * sums[SCALARS + 5]
        measured.fore_aft_acceleration = share * sums[SCALARS + 6]
        measured.sideways_acceleration = share * sums[SCALARS + 7]
        self.demands.torque = share * sums[SCALARS + 8]
