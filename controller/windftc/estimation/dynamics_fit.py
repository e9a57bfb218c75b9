"""Sliding-window least squares for a pitch actuator's parameters."""

import math
from typing import ClassVar, Final

from windftc.estimation.motion import Motion
from windftc.estimation.window import SlidingSums
from windftc.nominal import Nominal
from windftc.part import Part

CORNER: Final = 7.0  # rad/s; twice over, it is like a faulty actuator, which whitens the error
PRIOR_INERTIA: Final = 0.05  # s²; the standard deviations before any data, about zero
PRIOR_LAG: Final = 0.3  # s
AGREEMENT: Final = 2.2  # windows agree while their lags' intervals of this many deviations meet
LAG_RESOLUTION: Final = 0.002  # s


class Change:
    """What a fault has added to the inertia and the lag, with the covariance of the two."""

    def __init__(self) -> None:
        self.inertia = 0.0
        self.lag = 0.0
        self.inertia_variance = 0.0
        self.covariance = 0.0
        self.lag_variance = 0.0
        self.blocks = 0  # of data behind it


class DynamicsFit(Part):
    """Fits fault = -Δinertia·β'' - Δlag·β' (Blesa et al., 2014, eq. 59).

    Plain least squares is biased, since the noise is in both sides. So it runs in two stages, with
    the healthy model's motion as the instrument. The window is the longest whose estimate agrees
    with those of all shorter ones: short while a fault grows, and long once it is steady.
    """

    state: ClassVar[tuple[str, ...]] = ("motion", "window")

    def __init__(self, nominal: Nominal, block_time: float, blocks: int) -> None:
        self.motion = Motion(nominal, CORNER, 2)
        self.window = SlidingSums(9, block_time, blocks, nominal.step)
        self.variance = (nominal.pitch_noise * nominal.averaging) ** 2

    def gather(self) -> bool:
        """Add the motion's latest sample, and say whether it completed a block."""
        motion = self.motion
        acceleration, rate, fault = motion.angle.acceleration, motion.angle.rate, motion.fault
        first, second = acceleration - motion.off.acceleration, rate - motion.off.rate
        terms = [first * acceleration, first * rate, second * acceleration, second * rate]
        terms += [-first * fault, -second * fault, first * first, first * second, second * second]
        return self.window.add(terms)

    def estimate(self) -> Change:
        total, best = [0.0] * 9, Change()
        low, high = -math.inf, math.inf
        while best.blocks < self.window.filled:
            blocks = min(max(best.blocks * 3 // 2, best.blocks + 2), self.window.filled)
            self.window.extend(total, best.blocks, blocks)
            change = self._solve(total)
            reach = AGREEMENT * math.sqrt(change.lag_variance) + LAG_RESOLUTION
            low, high = max(low, change.lag - reach), min(high, change.lag + reach)
            if low > high:
                break
            best, best.blocks = change, blocks
        return best

    def _solve(self, sums: list[float]) -> Change:
        r11, r12, r21, r22, f1, f2, z11, z12, z22 = sums
        # The ridge keeps a still blade, whose instruments vanish, from giving information.
        ridge = 100.0 * self.variance
        z11, z22 = z11 * (1.0 + 1e-9) + ridge, z22 * (1.0 + 1e-9) + ridge
        scale = 1.0 / ((z11 * z22 - z12 * z12) * self.variance)
        # Rᵀ(ZᵀZ)⁻¹ over the variance, row by row
        w11, w12 = (r11 * z22 - r21 * z12) * scale, (r21 * z11 - r11 * z12) * scale
        w21, w22 = (r12 * z22 - r22 * z12) * scale, (r22 * z11 - r12 * z12) * scale
        j11 = (w11 * r11 + w12 * r21) * (1.0 + 1e-9) + 1.0 / (PRIOR_INERTIA * PRIOR_INERTIA)
        j22 = (w21 * r12 + w22 * r22) * (1.0 + 1e-9) + 1.0 / (PRIOR_LAG * PRIOR_LAG)
        j12 = w11 * r12 + w12 * r22
        h1, h2 = w11 * f1 + w12 * f2, w21 * f1 + w22 * f2
        change, determinant = Change(), max(j11 * j22 - j12 * j12, 1e-9 * j11 * j22)
        change.inertia_variance, change.lag_variance = j22 / determinant, j11 / determinant
        change.covariance = -j12 / determinant
        change.inertia = change.inertia_variance * h1 + change.covariance * h2
        change.lag = change.covariance * h1 + change.lag_variance * h2
        return change
