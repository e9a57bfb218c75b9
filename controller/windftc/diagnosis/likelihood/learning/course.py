"""The time of learning, and its end."""

import math
from typing import ClassVar, Final

from windftc.core.errors import CaseError
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, PLACES
from windftc.core.units import DEGREE
from windftc.diagnosis.likelihood.learning.blade import LearntBladeTest
from windftc.diagnosis.likelihood.learnt_settings import Learnt, LearntDrive, LearntResidual
from windftc.diagnosis.likelihood.noise_floor import NoiseFloor
from windftc.diagnosis.likelihood.probe import Probe

LEAST_BLOCKS: Final = 100  # of a blade; if gaps leave fewer in `learn` seconds, it goes on
# With less motion than this, in rad/s, the lag is learnt too poorly to find the milder faults.
ENOUGH_RATE: Final = 0.1 * DEGREE


class Course(Part):
    """Hands what was learnt to the tests: at once if the case holds it, or else after `seconds`."""

    state: ClassVar[tuple[str, ...]] = ("steps_left", "is_over", "lacked_motion")

    def __init__(
        self,
        seconds: float,
        blades: list[LearntBladeTest],
        floors: dict[str, NoiseFloor],
        probe: Probe,
        nominal: Nominal,
    ) -> None:
        self.blades = blades
        self.floors = floors  # by place
        self.probe = probe
        self.nominal = nominal
        self.steps_left = round(seconds / nominal.step)
        self.is_over = False
        self.lacked_motion = False
        for blade in blades:
            blade.siblings = [other for other in blades if other is not blade]
        probe.keep_on()

    def update(self, has_channels: list[bool]) -> None:
        self.steps_left = max(self.steps_left - 1, 0)
        if self.steps_left > 0:
            return
        watched = [self.blades[blade] for blade in range(BLADES) if has_channels[blade]]
        if all(blade.lesson.count >= LEAST_BLOCKS for blade in watched):
            self._adopt(watched, self._without_outlier(self.fit(watched)), self.residuals())

    def fit(self, blades: list[LearntBladeTest]) -> list[LearntDrive]:
        from windftc.diagnosis.likelihood.learning.design import fit_drive

        return [fit_drive(blade.lesson) for blade in blades]

    def residuals(self) -> dict[str, LearntResidual]:
        found = {place: floor.learnt() for place, floor in self.floors.items()}
        return {place: residual for place, residual in found.items() if residual is not None}

    def check_step(self, learnt: Learnt) -> None:
        if not math.isclose(learnt.time_step, self.nominal.step, rel_tol=0.01):
            raise CaseError(
                f"likelihood was calibrated at a step of {learnt.time_step:g} s, and this step is "
                f"{self.nominal.step:g} s. Calibrate it on recordings of this step."
            )

    def take(self, learnt: Learnt) -> None:
        residuals = {str(place): residual for place, residual in learnt.residuals.items()}
        self._adopt(self.blades, list(learnt.blades), residuals)

    def _without_outlier(self, drives: list[LearntDrive]) -> list[LearntDrive]:
        """Hold a blade that was already slow to its sibling's drive, to raise its alarm."""
        from windftc.diagnosis.likelihood.learning.design import like_sibling, outlier

        found = outlier(drives, self.nominal) if len(drives) == BLADES else None
        if found is not None:
            drives[found[0]] = like_sibling(drives[found[0]], drives[found[1]])
        return drives

    def _adopt(
        self,
        blades: list[LearntBladeTest],
        drives: list[LearntDrive],
        residuals: dict[str, LearntResidual],
    ) -> None:
        self.is_over = True
        for place, floor in self.floors.items():
            if place in residuals or place in PLACES:  # an unlearnt power takes a wide margin
                floor.adopt(residuals.get(place))
        noise = 0.0
        for blade, drive in zip(blades, drives, strict=True):
            blade.adopt(drive)
            self.lacked_motion = self.lacked_motion or drive.rate < ENOUGH_RATE
            noise = max(noise, blade.white_noise())
        self.probe.expect(noise)
