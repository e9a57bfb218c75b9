"""Names the fault of a learnt drive that has raised the alarm, and says how much it has slowed."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.units import DEGREE
from windftc.diagnosis.isolation.hydraulic import Identifier
from windftc.diagnosis.isolation.isolator import NAMING_STATE, Isolator
from windftc.diagnosis.likelihood.learning.residual import Residual
from windftc.diagnosis.likelihood.learning.slowing import SlowingFit
from windftc.estimation.window import SlidingSums, scaled_misfit

BLOCK_TIME: Final = 1.0  # s
BLOCKS: Final = 128  # the longest window
SETTLING: Final = 1.0  # s, for the onset to pass
LEAST_BLOCKS: Final = 3  # before any name
STATIC_WINDOWS: Final = (4, 16, 64)  # blocks; the shortest one that tells the fits apart decides
AGREEMENT: Final = 2.5  # see `WindowFit.estimate`
# A static fault fits if it leaves at most these, of the learnt variance and of the deviation.
NOISE_ROOM: Final = 3.0
LEAVES: Final = 0.002
LEAST_EXPLAINED: Final = 4.0  # times what it leaves
RIVAL_LEAVES: Final = 2.0  # times what the best fit leaves, and the noise of LEAD_BLOCKS beyond
LEAD_BLOCKS: Final = 50.0
LEAST_MOTION: Final = 0.5 * DEGREE  # its deviation; in less, a worn drive's play can hold it still
ONE_WAY_SHARE: Final = 0.8  # of the travel; until the blade turns, a lag or play looks like a bias
PLAY_AS_LAG: Final = 0.25  # of the play, at the learnt rate
LONGEST_LAG: Final = 1.0  # s; over twice a full leak's, and a longer one can mimic a stuck blade


class LearntIsolator(Isolator):
    """Fits the residual r by each fault's shape, by least squares.

    A bias makes r constant, a lost effectiveness a multiple of the expected angle, and a stuck
    blade that angle's opposite. If none of these fits, the drive's dynamics are estimated.
    """

    state: ClassVar[tuple[str, ...]] = (*NAMING_STATE, "fit", "window", "wait", "own_lag")

    def __init__(self, residual: Residual, favours_published: bool, nominal: Nominal) -> None:
        super().__init__(favours_published)
        self.residual = residual
        self.nominal = nominal
        self.block_time = residual.regressors.block_time
        self.fit = SlowingFit(residual, BLOCK_TIME, BLOCKS)
        self.window = SlidingSums(10, BLOCK_TIME, STATIC_WINDOWS[-1], self.block_time)
        self.wait = 0.0
        self.own_lag = nominal.lag  # the healthy drive's
        self.identifier: Identifier | None = None

    def restart(self) -> None:
        self.forget()
        self.fit.restart()
        self.window.clear()
        self.wait = SETTLING

    def update(self, has_jumped: bool, is_frozen: bool) -> None:
        """`has_jumped` says that the alarm began with a step that no blade could make, and
        `is_frozen` that a noisy sensor no longer changes."""
        if self.wait > 0.0:
            self.wait -= self.block_time
            return
        residual = self.residual
        off, angle, rate = residual.off, residual.angle, residual.expected.plain_rate
        shapes = [angle, angle * angle, off * angle, -off * rate, rate * rate, rate, abs(rate)]
        self.window.add([1.0, off, off * off, *shapes])
        if not self.fit.update() or self.window.filled < LEAST_BLOCKS:
            return
        if self._is_static(has_jumped or is_frozen) or has_jumped:  # no slow drive makes a jump
            return
        if self.identifier is None:
            self.identifier = Identifier.for_learnt(
                self.own_lag, self.favours_published, self.nominal
            )
        found = self.fit.follow(AGREEMENT)
        identified = self.identifier.identify(found)
        # Play that the fit cannot quite follow passes for some lag.
        lagging = found.lag * self.residual.model.rate
        identified.has_slowed = identified.has_slowed and lagging > PLAY_AS_LAG * found.play
        self.take(identified)

    def _is_static(self, blames_sensor: bool) -> bool:
        """Say whether a static fault fits, and name it if only one does."""
        variance, fits = self.residual.model.deviation**2, False
        for blocks in STATIC_WINDOWS:
            sums = self.window.total(blocks)
            count, offs, squares, angles, angle_squares, products = sums[:6]
            lags, rates, net_travel, travel = sums[6:]
            gain = products / (angle_squares + 1e-300)
            bias, scaled = squares - offs * offs / count, squares - gain * products
            stuck = squares + 2.0 * products + angle_squares - (offs + angles) ** 2 / count
            slowed = scaled_misfit(squares, lags, rates, LONGEST_LAG)
            best, second = sorted([bias, scaled, stuck])[:2]
            room = NOISE_ROOM * count * variance + LEAVES * squares
            if best > room or min(squares, slowed) < LEAST_EXPLAINED * best:
                break
            fits = True
            has_moved = angle_squares / count - (angles / count) ** 2 > LEAST_MOTION**2
            has_turned = abs(net_travel) < ONE_WAY_SHARE * travel
            if has_moved and has_turned and second > RIVAL_LEAVES * best + LEAD_BLOCKS * variance:
                self.name_static(
                    best == stuck, best == bias, gain, blames_sensor, self.nominal.duplicated
                )
                break
        return fits
