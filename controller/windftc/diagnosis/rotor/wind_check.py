"""Checks the anemometer against the wind that the rotor's torque shows."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, Demands, Signals, samples_in
from windftc.core.units import DEGREE
from windftc.diagnosis.base import HEALTHY, POWER_DEFICIT, SENSOR_STUCK, UNKNOWN
from windftc.diagnosis.rotor.aerodynamics import Aerodynamics
from windftc.diagnosis.rotor.errors import CLEARING, ErrorShape, Frozen
from windftc.diagnosis.rotor.sensor_checks import BLOCK, is_noisy, speeds_agree

FROZEN_TIME: Final = 30.0  # s
LEAST_GUSTS: Final = 20  # reversals of an exact reading, which show that the wind is turbulent
MOST_PITCH_ERROR: Final = 1.0 * DEGREE  # beyond it the rotor's pitch is not known
GROUP: Final = 6  # blocks, over which the waves and the gusts' travel even out
GROUPS: Final = 10  # in the means that are compared: five minutes
# Of the rotor's wind. In five healthy minutes the reading was from 14% less to 15% more than that,
# with yaw errors up to 20°.
MOST_SHORTFALL: Final = 0.2
MOST_EXCESS: Final = 0.25
LEAST_ERROR: Final = 1.5  # m/s, since a light wind is more turbulent
NAMING_GROUPS: Final = 10


class WindCheck(Part):
    """No rotor outdoes its table, so a reading that is too low is the anemometer's fault.

    One that is too high is only a `power_deficit`: ice on all blades or a large yaw error would
    give it too.
    """

    state: ClassVar[tuple[str, ...]] = (
        *("frozen", "gusts", "last_change", "sums", "first_speed", "blocks", "groups"),
        *("readings", "winds", "shape", "verdict", "error"),
    )

    def __init__(self, nominal: Nominal, step: float, aerodynamics: Aerodynamics) -> None:
        self.nominal, self.step, self.aerodynamics = nominal, step, aerodynamics
        self.block = samples_in(BLOCK, step)
        self.frozen = Frozen(FROZEN_TIME, step)
        self.gusts = LEAST_GUSTS if is_noisy(nominal.sensors.wind) else 0
        self.last_change = 0.0
        self.sums = [0.0] * (6 + BLADES)
        self.first_speed = 0.0  # of the generator, in this block
        self.blocks = self.groups = 0
        # The groups' means by the anemometer and by the rotor. The first is being summed.
        self.readings, self.winds = [0.0] * (GROUPS + 1), [0.0] * (GROUPS + 1)
        self.shape = ErrorShape(LEAST_ERROR, NAMING_GROUPS, least_drift=1.0)
        self.verdict = HEALTHY
        self.error = 0.0

    def restart(self) -> None:
        self.sums = [0.0] * (6 + BLADES)

    def update(self, measured: Signals, last: Demands, torque: float) -> int:
        """Take the generator's torque from a source that is sound."""
        if self._is_stuck(measured.wind_speed):
            self.verdict, self.groups = HEALTHY, 0  # for when it moves again
            return SENSOR_STUCK
        sums = self.sums
        if sums[0] == 0.0:
            self.first_speed = measured.generator_speed
        sums[0] += 1.0
        sums[1] += measured.wind_speed
        sums[2] += torque
        sums[3] += measured.rotor_speed
        sums[4] += measured.generator_speed
        sums[5] += measured.mean_pitch()
        for blade in range(BLADES):
            sums[6 + blade] += measured.pitch[blade] - last.pitch[blade]
        if sums[0] >= self.block:
            self._close_block(measured.generator_speed)
        return self.verdict

    def _is_stuck(self, reading: float) -> bool:
        change = reading - self.frozen.last
        if change != 0.0 and self.gusts < LEAST_GUSTS:
            self.gusts += int(change * self.last_change < 0.0)
            self.last_change = change
        return self.frozen.update(reading) and self.gusts == LEAST_GUSTS

    def _close_block(self, last_speed: float) -> None:
        nominal, count, ratio = self.nominal, self.sums[0], self.nominal.gear_ratio
        reading, torque, rotor_speed, speed, pitch = [total / count for total in self.sums[1:6]]
        pitch_error = max(abs(total) for total in self.sums[6:]) / count
        self.restart()
        if pitch_error > MOST_PITCH_ERROR or not speeds_agree(nominal, rotor_speed, speed):
            return
        acceleration = (last_speed - self.first_speed) / (ratio * count * self.step)
        torque = ratio * torque + nominal.drivetrain.inertia * acceleration
        self.readings[0] += reading / GROUP
        self.winds[0] += self.aerodynamics.wind(torque, speed / ratio, pitch) / GROUP
        self.blocks = (self.blocks + 1) % GROUP
        if self.blocks == 0:
            self.readings, self.winds = [0.0, *self.readings[:-1]], [0.0, *self.winds[:-1]]
            self.groups = min(self.groups + 1, GROUPS)
            if self.groups == GROUPS:
                self._judge()

    def _judge(self) -> None:
        wind = sum(self.winds) / GROUPS
        self.error = sum(self.readings) / GROUPS - wind
        share = 1.0 if self.verdict == HEALTHY else CLEARING
        if self.error > share * max(MOST_EXCESS * wind, LEAST_ERROR):
            self.verdict = POWER_DEFICIT
        elif self.error > -share * max(MOST_SHORTFALL * wind, LEAST_ERROR):
            self.verdict = HEALTHY
        elif self.verdict in (HEALTHY, POWER_DEFICIT):
            self.shape.restart()
            self.verdict = UNKNOWN
        else:
            self.verdict = self.shape.add(self.readings[1] - self.winds[1], self.winds[1])
