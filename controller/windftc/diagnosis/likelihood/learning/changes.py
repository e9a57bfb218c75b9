"""The tests of a learnt drive for changes of a known shape, which need no other blade."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.hydraulics import FAULTY, degrade
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.diagnosis.likelihood.learning.residual import Residual, Whitened
from windftc.diagnosis.sequential import TOP_LEVEL, Ratio, RecoveryTest

MOST_EVIDENCE: Final = 4.0  # nats from one block, so that no few outliers raise an alarm
MISFIT_CORNER: Final = 0.5  # rad/s
MISFIT_ROOM: Final = 1.5  # times the learnt variance, up to which a recent misfit counts as noise


class Hypothesis(Part):
    """The evidence for one change of the drive. Its alarm stands until its recovery test passes."""

    state: ClassVar[tuple[str, ...]] = ("ratio", "recovery", "is_up")

    def __init__(self, blocks: float, block_time: float) -> None:
        self.ratio = Ratio(blocks)
        self.recovery = RecoveryTest(block_time)
        self.is_up = False

    def restart(self) -> None:
        self.ratio.value = 0.0
        self.recovery.restart()

    def clear(self) -> None:
        self.is_up = False
        self.restart()

    def weigh(self, evidence: float) -> float:
        """Take a block's log-likelihood ratio, and return the level of alarm."""
        if self.is_up:
            self.recovery.update(-evidence)
            if not self.recovery.is_clear():
                return TOP_LEVEL
            self.is_up = False
        level = self.ratio.update(evidence)
        if level > 1.0:
            self.is_up = True
            self.restart()
        return level


class Change(Hypothesis):
    """A change of the drive that adds f to the whitened residual e.

    With h the healthy band's point nearest to f, the log-likelihood ratio is
    (f - h)·(e - (f + h)/2)/σ². Where neither f nor h has fitted of late, σ² is the better one's
    misfit, within a bound that grows with motion that was not learnt.
    """

    state: ClassVar[tuple[str, ...]] = ("ratio", "recovery", "is_up", "faulty", "healthy")

    def __init__(self, blocks: float, block_time: float) -> None:
        super().__init__(blocks, block_time)
        self.faulty = LowPass(MISFIT_CORNER, block_time)
        self.healthy = LowPass(MISFIT_CORNER, block_time)

    def evidence(self, faulty: float, residual: Residual) -> float:
        error, variance = residual.error, residual.noise**2
        nearest = clamp(faulty, -residual.reach, residual.reach)
        misfit = min(
            self.faulty.update((error - faulty) ** 2), self.healthy.update((error - nearest) ** 2)
        )
        variance = clamp(misfit, variance, MISFIT_ROOM * residual.excess**2 * variance)
        evidence = (faulty - nearest) * (error - 0.5 * (faulty + nearest)) / variance
        return min(evidence, MOST_EVIDENCE)


class Signature(Part):
    """What a published fault would add to the data sheet's response, block by block."""

    state: ClassVar[tuple[str, ...]] = ("servo", "total", "white")

    def __init__(self, kind: str, nominal: Nominal) -> None:
        self.servo = nominal.servo(*degrade(nominal.frequency, nominal.damping, FAULTY[kind], 1.0))
        self.total = 0.0
        self.white = Whitened()

    def rest_at(self, angle: float) -> None:
        self.servo.angle, self.servo.rate, self.total = angle, 0.0, 0.0

    def advance(self, demand: float) -> None:
        self.total += self.servo.angle
        self.servo.advance(demand)

    def skip_block(self) -> None:
        self.total = 0.0

    def end_block(self, residual: Residual) -> float:
        regressors = residual.regressors
        added, self.total = self.total / regressors.block_samples - regressors.response, 0.0
        return self.white.update(added, residual.model, residual.weight)
