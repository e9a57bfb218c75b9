"""Lowers the set points while the rotor has a fault that nothing makes up for."""

import math
from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import (
    AZIMUTH,
    BLADES,
    FORE_AFT,
    ROOT_SENSORS,
    ROTOR_BLADES,
    SIDEWAYS,
    WHOLE_ROTOR,
    YAW_DRIVE,
    clamp,
)
from windftc.diagnosis.base import ADDED_MASS, HEALTHY
from windftc.diagnosis.joint import JointDiagnosis
from windftc.laws.base import Loop

RATE: Final = 0.005  # of the rated power, per s
LASTING: Final = [WHOLE_ROTOR, AZIMUTH, FORE_AFT, SIDEWAYS, YAW_DRIVE]  # any alarm there counts


class Derating(Part):
    """The speed falls with the cube root of the power, as on the partial-load curve. A heavy
    blade's force goes with the square of that speed."""

    state: ClassVar[tuple[str, ...]] = ("share",)

    def __init__(self, derated: float, nominal: Nominal, diagnosis: JointDiagnosis) -> None:
        self.derated = derated
        self.findings = diagnosis.findings
        self.ratings = nominal.ratings
        self.travel = RATE * nominal.step
        self.share = 1.0  # of the rated power

    def update(self, loop: Loop) -> None:
        wanted = self.derated if self._is_due() else 1.0
        self.share = clamp(wanted, self.share - self.travel, self.share + self.travel)
        loop.set_power = self.share * self.ratings.shaft_power
        loop.set_speed = math.pow(self.share, 1.0 / 3.0) * self.ratings.generator_speed

    def _is_due(self) -> bool:
        findings, failed = self.findings, 0
        for blade in range(BLADES):
            if findings[ROTOR_BLADES + blade].verdict == ADDED_MASS:
                return True
            failed += int(findings[ROOT_SENSORS + blade].verdict != HEALTHY)
        return failed > 1 or any(findings[place].verdict != HEALTHY for place in LASTING)
