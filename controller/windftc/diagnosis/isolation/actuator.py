"""Names the fault of a blade that has raised the alarm, and estimates its severity."""

import math
from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.diagnosis.isolation.hydraulic import Identifier
from windftc.diagnosis.isolation.isolator import NAMING_STATE, Isolator
from windftc.estimation.dynamics_fit import TERMS, DynamicsFit
from windftc.estimation.window import SlidingSums

BLOCK_TIME: Final = 1.0  # s
BLOCKS: Final = 256  # the longest window; the mildest fault needs minutes of noisy data
SETTLING: Final = 2.0  # s, for the models, which start at rest when the alarm is raised
LEAD: Final = 8.0  # nats by which a name must beat its rival: odds of 3,000 to 1
LAG_DOUBT: Final = 0.017  # s; the healthy parameters are inexact
LEAST_BLOCKS: Final = 3  # before any name, so that the blade has moved both ways
STATIC_WINDOWS: Final = (4, 16, 64)  # blocks; the shortest one that tells the fits apart decides
NOISE_DEVIATIONS: Final = 4.0  # by which a sum of squared noise may pass its mean
ROUNDING: Final = 1e-6  # of a sum of squares, which a difference of such sums loses
# The rest were tuned on the built-in engine, for the fewest wrong names on seeds below 100.
LOOP_VARIANCE: Final = 1.3  # a loop on the readings feeds their noise back into the blade
# See `DynamicsFit.estimate`.
AGREEMENT: Final = 2.5
LOOP_AGREEMENT: Final = 1.2
# Shares of the deviation that changed dynamics may leave.
LOOSE_FIT: Final = 0.2
TIGHT_FIT: Final = 0.1
LONGEST_LAG: Final = 1.5  # times a full leak's


class ActuatorIsolator(Isolator):
    """Sets the faults that change the dynamics against those that do not.

    The latter make the deviation from the healthy model a line in that model's angle: a constant
    for a bias, a multiple for a lost effectiveness, and its opposite for a stuck blade.

    Each is fitted by least squares. With S its sum of squared errors and σ² the noise's variance,
    one beats another by the log-likelihood ratio (S₂ - S₁)/2σ², which must reach `LEAD`.
    """

    state: ClassVar[tuple[str, ...]] = (*NAMING_STATE, "fit", "window")

    def __init__(self, nominal: Nominal, favours_published: bool = True) -> None:
        super().__init__(favours_published)
        self.fit = DynamicsFit(nominal, BLOCK_TIME, BLOCKS, SETTLING, 0.0)
        self.identifier = Identifier.for_data_sheet(favours_published, nominal)
        self.window = SlidingSums(6, BLOCK_TIME, STATIC_WINDOWS[-1], nominal.step)
        self.variance = self.fit.variance * (LOOP_VARIANCE if nominal.loop_is_measured else 1.0)
        # A loop on the readings takes the slow part out of the noise, so windows differ less.
        self.agreement = LOOP_AGREEMENT if nominal.loop_is_measured else AGREEMENT
        self.duplicated = nominal.duplicated

    def restart(self, angle: float) -> None:
        self.fit.restart(angle)
        self.window.clear()
        self.forget()

    def resume(self, angle: float) -> None:
        """Go on after a gap, with the name and the fit so far."""
        self.fit.resume(angle)
        self.streak = 0

    def update(self, angle: float, feedback: float, last_demand: float, has_jumped: bool) -> None:
        """`has_jumped` says that the alarm began with a step that no blade could make."""
        has_block = self.fit.update(angle, feedback, last_demand)
        if self.fit.wait > 0.0:
            return
        healthy = self.fit.healthy.model.angle
        off = angle - healthy
        self.window.add([1.0, off, off * off, healthy, healthy * healthy, off * healthy])
        if not has_block or self.window.filled < LEAST_BLOCKS:
            return
        if not self._is_static(has_jumped) and not has_jumped:  # no slow drive makes a jump
            self.take(self.identifier.identify(self.fit.estimate(self.agreement)))

    def _is_static(self, has_jumped: bool) -> bool:
        """Name a static fault if one fits. Return false only if changed dynamics fit better."""
        is_dynamic = False
        for blocks in STATIC_WINDOWS:
            count, offs, squares, angles, angle_squares, products = self.window.total(blocks)
            sums = self.fit.window.total(blocks)
            dynamic = self._dynamic_misfit(sums)
            gain = products / (angle_squares + 1e-300)
            bias, scaled = squares - offs * offs / count, squares - gain * products
            stuck = squares + 2.0 * products + angle_squares - (offs + angles) ** 2 / count
            best, second = sorted([bias, scaled, stuck, dynamic])[:2]
            noise = count * self.variance * (1.0 + NOISE_DEVIATIONS * math.sqrt(2.0 / count))
            doubt = LAG_DOUBT * LAG_DOUBT * sums[5] + ROUNDING * squares
            excess = max(squares - count * self.variance, 0.0)
            lead = 2.0 * LEAD * self.variance + doubt
            if best == dynamic or dynamic < best + 2.0 * LEAD * self.variance:
                is_dynamic = is_dynamic or dynamic < noise + LOOSE_FIT * excess + doubt
            elif dynamic < noise + TIGHT_FIT * excess:  # a growing lag can look static for a while
                return True
            elif best < noise + doubt and second > best + lead:
                self.name_static(best == stuck, best == bias, gain, has_jumped, self.duplicated)
                return True
            elif blocks == STATIC_WINDOWS[0]:
                return True
        return not is_dynamic

    def _dynamic_misfit(self, sums: list[float]) -> float:
        """A lag far past the worst fault's can mimic a stuck blade, and does not count."""
        found = self.fit.solve(sums)
        is_possible = 0.0 < found.lag < LONGEST_LAG * self.fit.points[-1].lag
        return found.misfit if is_possible else min(sums[::TERMS])
