"""The statistics of a feature that has a value for each revolution, the newest first, and blade."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from windftc.core.signals import BLADE_SPACING, BLADES
from windftc.diagnosis.rotor.balance.history import MEMORY, STRIDE, Array, InterpretedPart

BATCH = 4  # revolutions, beyond which the turbulence's effect is no longer correlated
LONG_BATCH = 16  # the same for waves that come about once per revolution
NEIGHBOURS = 6  # revolutions on each side, which give the local noise; about a group of waves
POOLED = 0.3  # the whole record's share in that noise, so that a chance lull earns little weight
# A mean over n of N revolutions is significant at THRESHOLD·(1 + DOUBT/N)·√(1 + BURST/n)
# deviations. A hundred hours hold about 10⁵ independent trials, and a Gaussian passes 5.3 once in
# 10⁷. DOUBT allows for the error of the noise's estimate, and BURST for short windows' long tails.
THRESHOLD = 5.3
DOUBT = 10.0
BURST = 12.0
CLEARING = 0.5  # of the floor, below which a fault has gone
RIDGE = 0.1  # on causes that are scaled to at most 1

DIRECTIONS = np.exp(-1j * BLADE_SPACING * np.arange(BLADES))


class Estimate(NamedTuple):
    size: float
    deviation: float


def against_the_others(values: Array) -> Array:
    """Return each blade's value less the mean of the other two."""
    return 1.5 * values - 0.5 * values.sum(axis=1, keepdims=True)


def by_blade(phasors: Array) -> Array:
    """Return the part of each phasor in each blade's direction."""
    return (phasors[:, None] * DIRECTIONS).real


def unexplained(phasors: Array, causes: list[Array]) -> Array:
    """Take out what the causes explain. The fit is to the changes, so it keeps a steady part."""
    columns = np.array(causes)
    means = columns.mean(axis=1, keepdims=True)
    # A cause that hardly changes, as in a steady wind, must not explain the steady part away.
    sizes = np.maximum(np.abs(columns - means).max(axis=1, keepdims=True), np.abs(means)) + 1e-30
    changes = (columns - means) / sizes
    normal = changes.conj() @ changes.T + RIDGE * np.eye(len(causes))
    return phasors - np.linalg.solve(normal, changes.conj() @ phasors) @ (columns / sizes)


def log_odds(value: float, one: float, other: float, deviation: float) -> float:
    """Return the log of the likelihood ratio of two means, in Gaussian noise."""
    return ((value - other) ** 2 - (value - one) ** 2) / (2 * deviation**2)


class Series:
    """A feature's weighted means over the last n revolutions, for each n, and their deviations.

    Gusts and groups of waves come in bursts. So a revolution's weight w is the inverse of the mean
    square change from one revolution to the next, among its neighbours. A mean has the deviation
    σ/√Σw, and σ is found from the differences between neighbouring means over BATCH. A fault's
    own step hardly enters it. Means over LONG_BATCH may raise it, by a median that ignores a step.
    """

    def __init__(self, values: Array, least_noise: float) -> None:
        self.values = values
        weights = _weights(values, least_noise)
        sums = np.zeros((len(values) + 1, 1 + BLADES))
        sums[1:, 0], sums[1:, 1:] = weights, weights[:, None] * values
        sums = sums.cumsum(axis=0)
        self.weights, self.sums = sums[:, :1], sums[:, 1:]  # over the last n, in row n
        squares = _squared_differences(sums, BATCH)
        variance = squares.sum() / len(squares)
        if len(values) >= 8 * LONG_BATCH:
            # The blades' values sum to 0, so a square is exponential, with a median of σ²·ln 2.
            squares = np.sort(_squared_differences(sums, LONG_BATCH))
            variance = max(variance, squares[len(squares) // 2] / math.log(2))
        self.noise = max(math.sqrt(variance), least_noise)

    def over(self, window: int, blade: int) -> Estimate:
        window = min(window, len(self.values))
        weight = float(self.weights[window, 0])
        return Estimate(float(self.sums[window, blade]) / weight, self.noise / math.sqrt(weight))

    def sizes(self, window: int) -> list[float]:
        return [self.over(window, blade).size for blade in range(BLADES)]

    def threshold(self, window: Array) -> Array:
        """Return the deviations at which a mean over `window` is significant."""
        return THRESHOLD * (1 + DOUBT / len(self.values)) * (1 + BURST / window) ** 0.5


def _squared_differences(sums: Array, batch: int) -> Array:
    """Return the blades' mean square between neighbouring batches, scaled to estimate σ²."""
    batches = sums[batch:] - sums[:-batch]
    means, variances = batches[:, 1:] / batches[:, :1], BLADES / batches[:, 0]
    squares = ((means[batch:] - means[:-batch]) ** 2).sum(axis=1)
    return squares / (variances[batch:] + variances[:-batch])


def _weights(values: Array, least_noise: float) -> Array:
    """They are about 1 where the noise is as usual."""
    changes = ((values[1:] - values[:-1]) ** 2).sum(axis=1) + least_noise**2
    span = np.ones(2 * NEIGHBOURS)
    inner = slice(NEIGHBOURS - 1, NEIGHBOURS + len(changes))
    local = np.convolve(changes, span)[inner] / np.convolve(np.ones(len(changes)), span)[inner]
    return 1 / (POOLED + (1 - POOLED) * local * len(changes) / changes.sum())


class OnsetTest(InterpretedPart):
    """A generalised likelihood ratio test for a step of unknown size, time and blade.

    It alarms on a mean m over the last n revolutions with m² > floor² + (threshold·deviation)².
    The floor stands for the errors that no average removes. `window` then reaches back to the
    likeliest onset, but never past a later change of size.
    """

    state: ClassVar[tuple[str, ...]] = ("reach", "window", "blade", "size")

    def __init__(self, sign: int = 0) -> None:
        """`sign` is that of the steps that it seeks, or 0 for both."""
        self.sign = sign
        self.reach = MEMORY  # revolutions since the last change
        self.window = MEMORY  # without an alarm, it is `reach`
        self.blade: int = -1  # that has the alarm, if one has
        self.size = 0.0  # when it was last significant

    @property
    def has_alarm(self) -> bool:
        return self.blade >= 0

    def update(self, series: Series, floor: float) -> None:
        self.reach = min(self.reach + STRIDE, len(series.values))
        self.window = min(self.window + STRIDE, self.reach)
        self._follow_change(series, floor)
        if self.has_alarm and self._has_gone(series, floor):
            self.blade, self.reach = -1, self.window
        else:
            self._search(series, floor)

    def sizes(self, series: Series) -> list[float]:
        """Return each blade's mean. With an alarm, the other two blades are the reference."""
        sizes = series.sizes(self.window)
        if not self.has_alarm:
            return sizes
        return [(size + 0.5 * sizes[self.blade]) / 1.5 for size in sizes]

    def _has_gone(self, series: Series, floor: float) -> bool:
        size, deviation = series.over(self.window, self.blade)
        is_small = abs(size) < CLEARING * min(abs(self.size), 1.5 * floor)
        return is_small and abs(size) + 2 * deviation < abs(self.size)

    def _search(self, series: Series, floor: float) -> None:
        windows = slice(BATCH, self.reach + 1)
        weights = series.weights[windows]
        means = series.sums[windows] / weights
        sizes = self.sign * means if self.sign else np.abs(means)
        scores = sizes * np.sqrt(weights)
        margins = series.threshold(np.arange(BATCH, self.reach + 1)[:, None]) * series.noise
        scores[sizes < np.sqrt(floor**2 + margins**2 / weights)] = 0.0
        row, blade = divmod(int(scores.argmax()), BLADES)
        if scores[row, blade] > 0.0:
            self.window, self.blade, self.size = BATCH + row, blade, float(means[row, blade])

    def _follow_change(self, series: Series, floor: float) -> None:
        """Drop the window's older part, if its newer part differs from it."""
        window = self.window
        if window < 2 * BATCH:
            return
        splits = slice(BATCH, window - BATCH + 1)
        sums, newer = series.sums[splits], series.weights[splits]
        older = series.weights[window] - newer
        steps = np.abs(sums / newer - (series.sums[window] - sums) / older)
        scores = steps / np.sqrt(1 / newer + 1 / older) / series.noise
        row, blade = divmod(int(scores.argmax()), BLADES)
        shorter = min(BATCH + row, window - BATCH - row)
        if scores[row, blade] > series.threshold(shorter) and steps[row, blade] > CLEARING * floor:
            self.reach = self.window = BATCH + row
