"""The safety system's own comparison of the two speeds. It needs no diagnosis."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import GENERATOR, POWER, ROTOR, Signals
from windftc.diagnosis.joint import JointDiagnosis
from windftc.estimation.azimuth_rate import AzimuthRate
from windftc.estimation.redundancy import speed_from_power

LIMIT: Final = 0.1  # of the rated speed; a law that reads so much too little stays under 120%
CORNER: Final = 4.0  # rad/s, well below the shaft's ringing
PERSISTENCE: Final = 0.3  # s; half a period of that ringing, and time for a diagnosis to act
NOISE_ROOM: Final = 2.0  # deviations, which noise does not pass for so long a time


class SpeedMonitor(Part):
    """Tells the supervisor how fast the shaft turns, and whether that can be trusted.

    Of two speeds that disagree it takes the lower. A stop that feathers and brakes whatever the
    speed then needs it only to let go of the torque before the rotor turns backwards.

    Both may also read too little alike, which would race the rotor. That counts as a disagreement
    if the azimuth's rate shows it, and the power does too or has been blamed for it.
    """

    state: ClassVar[tuple[str, ...]] = ("gap", "duration", "has_rotor_speed", "azimuth_rate")

    def __init__(self, diagnosis: JointDiagnosis, nominal: Nominal) -> None:
        self.diagnosis = diagnosis
        self.nominal = nominal
        self.azimuth_rate = AzimuthRate(nominal)
        self.gear_ratio = nominal.gear_ratio
        self.step = nominal.step
        self.gap = LowPass(CORNER, nominal.step)
        noise = math.hypot(nominal.generator_noise, nominal.gear_ratio * nominal.rotor_noise)
        self.limit = LIMIT * nominal.rated_speed + NOISE_ROOM * noise
        self.duration = 0.0  # for which the gap has been beyond the limit
        self.has_rotor_speed = False  # a host that does not give it leaves it at 0, but for noise
        self.disagree = False
        self.is_in_doubt = False
        self.speed = 0.0  # on the generator's side

    def update(self, measured: Signals) -> None:
        own, by_rotor = measured.generator_speed, self.gear_ratio * measured.rotor_speed
        self.has_rotor_speed = self.has_rotor_speed or abs(by_rotor) > self.limit
        is_rotor_out = self._is_out(ROTOR, measured) or not self.has_rotor_speed
        is_apart = abs(self.gap.update(0.0 if is_rotor_out else own - by_rotor)) > self.limit
        is_apart = self._reads_too_little(measured) or is_apart
        self.duration = self.duration + self.step if is_apart else 0.0
        self.disagree = self.duration > PERSISTENCE
        is_own_out = self._is_out(GENERATOR, measured)
        self.is_in_doubt = self.disagree or is_own_out or measured.overspeeds
        if is_own_out and not is_rotor_out:
            self.speed = by_rotor
        else:
            self.speed = min(own, by_rotor) if self.disagree and not is_rotor_out else own

    def _reads_too_little(self, measured: Signals) -> bool:
        least = measured.generator_speed + self.limit
        if self.azimuth_rate.update(measured.azimuth) < least:
            return False
        by_power = speed_from_power(measured, measured.generator_torque, self.nominal)
        return by_power > least or self.diagnosis.has_failed(POWER)

    def _is_out(self, place: int, measured: Signals) -> bool:
        return self.diagnosis.has_failed(place) and not measured.is_mended[place]
