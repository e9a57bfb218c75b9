"""Names the fault of a blade that has raised the alarm, and estimates its severity."""

import math
from typing import ClassVar, Final

from windftc.diagnosis import base
from windftc.diagnosis.hydraulic_fault import Identification, Identifier
from windftc.estimation.dynamics_fit import TERMS, DynamicsFit
from windftc.estimation.window import SlidingSums
from windftc.nominal import Nominal
from windftc.part import Part

BLOCK_TIME: Final = 1.0  # s
BLOCKS: Final = 256
SETTLING: Final = 2.0  # s, for the models, which start at rest when the alarm is raised
STEADY_BLOCKS: Final = 16  # longer than a growing fault takes to pass a milder one
SURE: Final = 0.985  # the probability that a name needs
LEAD: Final = 8.0  # nats
LAG_DOUBT: Final = 0.017  # s; the healthy parameters are inexact


class ActuatorNamer(Part):
    """Sets the faults that change the dynamics against those that do not.

    The latter make the deviation from the healthy model a line in that model's angle: a constant
    for a bias, a multiple for a lost effectiveness, and its opposite for a stuck blade.
    """

    state: ClassVar[tuple[str, ...]] = (
        "fit",
        "window",
        "streak",
        "verdict",
        "severity",
        "seems_healthy",
    )

    def __init__(self, nominal: Nominal) -> None:
        self.fit = DynamicsFit(nominal, BLOCK_TIME, BLOCKS, SETTLING, 0.0)
        self.identifier = Identifier(nominal)
        self.window = SlidingSums(6, BLOCK_TIME, 64, nominal.step)
        self.variance = self.fit.variance * (1.3 if nominal.loop_is_measured else 1.0)
        # A loop on the readings takes the slow part out of the noise, so windows differ less.
        self.agreement = 1.2 if nominal.loop_is_measured else 2.5
        self.duplicated = nominal.duplicated
        self.seems_healthy = False
        self.streak = 0  # of blocks that ended with a name
        self.verdict = base.UNKNOWN
        self.severity = 0.0  # of a hydraulic fault, or the effectiveness that is lost

    def restart(self, angle: float) -> None:
        self.fit.restart(angle)
        self.window.clear()
        self.streak = 0
        self.verdict, self.severity, self.seems_healthy = base.UNKNOWN, 0.0, False

    def update(self, angle: float, feedback: float, last_demand: float, has_jumped: bool) -> None:
        """`has_jumped` says that the alarm began with a step that no blade could make."""
        has_block = self.fit.update(angle, feedback, last_demand)
        if self.fit.wait > 0.0:
            return
        healthy = self.fit.healthy.model.angle
        off = angle - healthy
        self.window.add([1.0, off, off * off, healthy, healthy * healthy, off * healthy])
        if has_block and self.window.filled >= 3 and not self._is_static(has_jumped):
            self._take(self.identifier.identify(self.fit.estimate(self.agreement)))

    def _take(self, found: Identification) -> None:
        self.seems_healthy = found.verdict == base.HEALTHY and found.probability >= SURE
        # A fault that fades passes through the milder ones too, so a second name takes longer.
        is_first = self.verdict == base.UNKNOWN
        is_settled = found.blocks >= STEADY_BLOCKS * (1 if is_first else 3)
        is_sure = found.probability >= SURE and (is_settled or found.is_past_milder_faults)
        self.streak = self.streak + 1 if is_sure and found.verdict != base.HEALTHY else 0
        if self.streak >= (2 if is_first else 8):
            self.verdict = found.verdict
        if is_first or found.verdict == self.verdict:
            self.severity = found.severity

    def _is_static(self, has_jumped: bool) -> bool:
        """Name a static fault if one fits. Return false only if changed dynamics fit better."""
        is_dynamic = False
        for blocks in (4, 16, 64):
            count, offs, squares, angles, angle_squares, products = self.window.total(blocks)
            sums = self.fit.window.total(blocks)
            dynamic = self._dynamic_misfit(sums)
            gain = products / (angle_squares + 1e-300)
            bias, scaled = squares - offs * offs / count, squares - gain * products
            stuck = squares + 2.0 * products + angle_squares - (offs + angles) ** 2 / count
            best, second = sorted([bias, scaled, stuck, dynamic])[:2]
            noise = count * self.variance * (1.0 + 4.0 * math.sqrt(2.0 / count))
            doubt = LAG_DOUBT * LAG_DOUBT * sums[5] + 1e-6 * squares
            excess = max(squares - count * self.variance, 0.0)
            lead = 2.0 * LEAD * self.variance + doubt
            if best == dynamic or dynamic < best + 2.0 * LEAD * self.variance:
                is_dynamic = is_dynamic or dynamic < noise + 0.2 * excess + doubt
            elif dynamic < noise + 0.1 * excess:  # a growing lag can look static for a while
                return True
            elif best < noise + doubt and second > best + lead:
                self._name_static(best == stuck, best == bias, gain, has_jumped)
                return True
            elif blocks == 4:
                return True
        return not is_dynamic

    def _dynamic_misfit(self, sums: list[float]) -> float:
        """A lag far past the worst fault's can mimic a stuck blade, and does not count."""
        found = self.fit.solve(sums)
        is_possible = 0.0 < found.lag < 1.5 * self.fit.points[-1].lag
        return found.misfit if is_possible else min(sums[::TERMS])

    def _name_static(self, is_stuck: bool, is_bias: bool, gain: float, has_jumped: bool) -> None:
        self.severity = 0.0
        if is_stuck:
            self.verdict = base.SENSOR_STUCK if has_jumped else base.STUCK_BLADE
        elif is_bias:
            self.verdict = base.SENSOR_OFFSET if has_jumped else base.PITCH_BIAS
        elif has_jumped or gain > 0.0:  # no blade overdoes its demand, but two sensors agree
            self.verdict = base.UNKNOWN if self.duplicated else base.SENSOR_SCALED
        else:
            self.verdict, self.severity = base.EFFECTIVENESS_LOSS, -gain
