"""Names the fault of a blade that has raised the alarm, and estimates its severity."""

import math
from typing import ClassVar, Final

from windftc.diagnosis import base
from windftc.diagnosis.hydraulic_fault import Identification, Identifier
from windftc.estimation.dynamics_fit import DynamicsFit
from windftc.estimation.window import SlidingSums, scaled_misfit
from windftc.hydraulics import FAULTY, degrade
from windftc.nominal import Nominal
from windftc.part import Part

BLOCK_TIME: Final = 1.0  # s
BLOCKS: Final = 256
SETTLING: Final = 2.0  # s, for the models, which start at rest when the alarm is raised
STEADY_BLOCKS: Final = 16  # longer than a growing fault takes to pass a milder one
SURE: Final = 0.97  # the probability that a name needs
LEAD: Final = 8.0  # nats


class ActuatorNamer(Part):
    """Sets the faults that change the dynamics against those that do not.

    The latter make the deviation from the healthy model a line in that model's angle: a constant
    for a bias, a multiple for a lost effectiveness, and its opposite for a stuck blade.
    """

    state: ClassVar[tuple[str, ...]] = (
        "fit",
        "models",
        "window",
        "wait",
        "verdict",
        "severity",
        "seems_healthy",
    )

    def __init__(self, nominal: Nominal) -> None:
        self.fit = DynamicsFit(nominal, BLOCK_TIME, BLOCKS)
        self.identifier = Identifier(nominal)
        self.models = [
            nominal.servo(*degrade(nominal.frequency, nominal.damping, faulty, 1.0))
            for faulty in FAULTY.values()
        ]
        self.window = SlidingSums(12, BLOCK_TIME, 64, nominal.step)
        self.step = nominal.step
        self.variance = self.fit.variance * (1.3 if nominal.loop_is_measured else 1.0)
        self.duplicated = nominal.duplicated
        self.wait = 0.0
        self.seems_healthy = False
        self.verdict = base.UNKNOWN
        self.severity = 0.0  # of a hydraulic fault, or the effectiveness that is lost

    def restart(self, angle: float) -> None:
        self.fit.motion.rest_at(angle)
        self.fit.window.clear()
        self.window.clear()
        for model in self.models:
            model.angle, model.rate = angle, 0.0
        self.wait, self.verdict, self.severity = SETTLING, base.UNKNOWN, 0.0
        self.seems_healthy = False

    def update(self, angle: float, feedback: float, last_demand: float, has_jumped: bool) -> None:
        """`has_jumped` says that the alarm began with a step that no blade could make."""
        motion = self.fit.motion
        motion.update(angle, feedback, last_demand)
        healthy = motion.healthy.model.angle
        off = angle - healthy
        terms = [1.0, off, off * off, healthy, healthy * healthy, off * healthy]
        for model in self.models:
            shape = model.advance(motion.healthy.demand) - healthy
            terms += [off * shape, shape * shape]
        if self.wait > 0.0:
            self.wait -= self.step
            return
        self.window.add(terms)
        if self.fit.gather() and self.window.filled >= 3 and not self._is_static(has_jumped):
            self._take(self.identifier.identify(self.fit.estimate()))

    def _take(self, found: Identification) -> None:
        self.severity = found.severity
        self.seems_healthy = found.verdict == base.HEALTHY and found.probability >= SURE
        # A fault that fades passes through the milder ones too, so a second name takes longer.
        needed = STEADY_BLOCKS * (1 if self.verdict == base.UNKNOWN else 3)
        is_settled = found.blocks >= needed or found.is_past_milder_faults
        if found.probability >= SURE and is_settled and found.verdict != base.HEALTHY:
            self.verdict = found.verdict

    def _is_static(self, has_jumped: bool) -> bool:
        """Name a static fault if one fits. Return false only if changed dynamics fit better."""
        is_dynamic = False
        for blocks in (4, 16, 64):
            sums = self.window.total(blocks)
            count, offs, squares, angles, angle_squares, products = sums[:6]
            dynamic = squares
            for index in (6, 8, 10):
                dynamic = min(dynamic, scaled_misfit(squares, sums[index], sums[index + 1], 1.4))
            gain = products / (angle_squares + 1e-300)
            bias, scaled = squares - offs * offs / count, squares - gain * products
            stuck = squares + 2.0 * products + angle_squares - (offs + angles) ** 2 / count
            best, second = sorted([bias, scaled, stuck, dynamic])[:2]
            noise = count * self.variance * (1.0 + 4.0 * math.sqrt(2.0 / count))
            doubt = 0.03 * sums[9] + 1e-6 * squares  # the healthy parameters are inexact
            lead = 2.0 * LEAD * self.variance + doubt
            if best == dynamic or dynamic < best + 2.0 * LEAD * self.variance:
                is_dynamic = is_dynamic or dynamic < noise + 0.5 * (squares - count * self.variance)
            elif best < noise + doubt and second > best + lead:
                self._name_static(best == stuck, best == bias, gain, has_jumped)
                return True
            elif blocks == 4:
                return True
        return not is_dynamic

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
