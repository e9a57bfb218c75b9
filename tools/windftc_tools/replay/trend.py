"""Estimates each blade's lag, backlash and zero error over windows of a record.

With u the demand and y the reading, a drive is taken to follow

    inertia·y'' + lag·y' + y = play(u) + zero + droop·moment,

where play() trails u by half of the backlash in each direction. Both sides are smoothed alike by a
Gaussian, so that the derivatives carry little noise, and least squares gives the rest. The
backlash is the width that leaves the least error. Rows near an end stop or the rate limit are left
out, since the equation does not hold there.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from windftc.core.signals import BLADES, samples_in
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.case.schema import Case
from windftc_tools.replay.rows import runs_of
from windftc_tools.replay.sampling import Sampling
from windftc_tools.replay.signals import DEMANDS, MOMENTS, PITCHES

WINDOWS = (120, 300, 600, 1800, 3600, 3 * 3600, 6 * 3600, 86400, 7 * 86400)  # s
MOST_WINDOWS = 150
BLOCK_TIME = 0.1  # s; faster rows are averaged over this
SMOOTHING = (
    0.4  # s, the Gaussian's deviation: it passes the once-a-turn load, which tells the droop
)
LEAST_SMOOTHING = 1.3  # rows
REACH = 4.0  # of those deviations
WIDTHS = np.array([0.0, 0.03, 0.07, 0.12, 0.2, 0.3, 0.45, 0.7, 1.0]) * DEGREE  # of backlash
LONGEST_BACKLASH_STEP = 0.25  # s; slower rows miss the reversals in which backlash shows
CLEARANCE = 0.5 * DEGREE  # from an end stop
FREE_RATE = 0.7  # of the rate limit
LEAST_TIME = 30.0  # s of usable rows in a window
# An estimate is left out if its standard error is larger: in seconds, and in radians.
MOST_LAG_ERROR, MOST_ANGLE_ERROR = 0.05, 0.1 * DEGREE
LAG, ZERO, INERTIA, DROOP, ERROR = range(5)  # the terms, before those of `WIDTHS`


class Point(NamedTuple):
    """One blade in one window, with standard errors. What could not be estimated is NaN."""

    time: float  # of the window's middle
    blade: int
    lag: float
    lag_error: float
    backlash_deg: float
    backlash_error_deg: float
    zero_error_deg: float
    zero_error_error_deg: float


def play(demand: Array, widths: Array) -> Array:
    """Return what follows `demand` through each backlash.

    Each step clamps the last value, and clamps combine into a clamp. So doubling finds them all.
    """
    low, high, reach = demand - widths[:, None] / 2, demand + widths[:, None] / 2, 1
    while reach < len(demand) and (low[:, reach:] < high[:, reach:]).any():
        bounds = low[:, reach:], high[:, reach:]
        low[:, reach:], high[:, reach:] = (
            np.clip(low[:, :-reach], *bounds),
            np.clip(high[:, :-reach], *bounds),
        )
        reach *= 2
    return np.asarray(np.clip(demand[0], low, high))


class Trend:
    def __init__(self, case: Case, sampling: Sampling, first: float, last: float) -> None:
        self.limits, self.sampling, self.first, self.last = case.limits, sampling, first, last
        self.window = next((w for w in WINDOWS if (last - first) / w <= MOST_WINDOWS), WINDOWS[-1])
        self.block = samples_in(BLOCK_TIME, sampling.step)
        self.step = self.block * sampling.step
        self.deviation = max(SMOOTHING, LEAST_SMOOTHING * self.step)
        reach = math.ceil(REACH * self.deviation / self.step)
        x = np.arange(-reach, reach + 1) * self.step
        bell = np.exp(-0.5 * (x / self.deviation) ** 2)
        bell /= bell.sum()
        curve = (x * x - bell @ x**2) * bell
        self.kernels = (bell, -x * bell / (bell @ x**2), 2 * curve / (curve @ x**2))
        self.sums: dict[tuple[int, int], Array] = {}  # products of the terms, by window and blade

    def add(self, time: Array, columns: Mapping[str, Array], own: slice) -> None:
        """Take the rows `own` of a stretch without breaks."""
        owned = np.zeros(len(time))
        owned[own] = 1.0
        time, owned = self._blocks(time), self._blocks(owned)
        for blade in range(BLADES):
            if not {DEMANDS[blade], PITCHES[blade]} <= columns.keys():
                continue
            signals = np.array(
                [
                    self._blocks(columns.get(name, 0.0 * columns[PITCHES[blade]]))
                    for name in (DEMANDS[blade], PITCHES[blade], MOMENTS[blade])
                ]
            )
            if np.isnan(signals[2]).all():
                signals[2] = 0.0
            for start, end in zip(*runs_of(~np.isnan(signals).any(axis=0)), strict=True):
                if end - start > len(self.kernels[0]):
                    self._add_run(blade, time[start:end], owned[start:end], *signals[:, start:end])

    def points(self) -> list[Point]:
        found = (
            self._solve(window, blade, sums) for (window, blade), sums in sorted(self.sums.items())
        )
        return [point for point in found if point is not None]

    def _blocks(self, values: Array) -> Array:
        whole = values[: len(values) - len(values) % self.block]
        return np.asarray(whole.reshape(-1, self.block).mean(axis=1))

    def _add_run(
        self, blade: int, time: Array, owned: Array, demand: Array, pitch: Array, moment: Array
    ) -> None:
        bell, slope, curve = self.kernels
        limits, inner = self.limits, slice(len(bell) // 2, -(len(bell) // 2))
        is_bound = (demand < limits.pitch_min + CLEARANCE) | (demand > limits.pitch_max - CLEARANCE)
        is_bound[1:] |= np.abs(np.diff(demand)) > FREE_RATE * limits.pitch_rate * self.step
        is_used = (owned[inner] > 0.5) & (np.convolve(is_bound, bell, "valid") == 0)
        if not is_used.any():
            return
        smoothed = [moment / 1e7, pitch - demand, *(play(demand, WIDTHS) - demand)]
        terms = np.array(
            [
                -np.convolve(pitch, slope, "valid"),
                np.ones(len(is_used)),
                -np.convolve(pitch, curve, "valid"),
                *(np.convolve(each, bell, "valid") for each in smoothed),
            ]
        )[:, is_used]
        windows = ((time[inner][is_used] - self.first) // self.window).astype(int)
        for window in np.unique(windows).tolist():
            part = terms[:, windows == window]
            self.sums[window, blade] = self.sums.get((window, blade), 0.0) + part @ part.T

    def _solve(self, window: int, blade: int, sums: Array) -> Point | None:
        count = sums[ZERO, ZERO]
        if count * self.step < LEAST_TIME:
            return None
        has_backlash = self.sampling.step <= LONGEST_BACKLASH_STEP
        fits = [self._fit(sums, index, has_backlash) for index in range(len(WIDTHS) - 1)]
        misfit, values, spreads = min(fits if has_backlash else fits[:1], key=lambda fit: fit[0])
        # Smoothing leaves one independent error in each 2√π deviations.
        independent = count * self.step / (2.0 * math.sqrt(math.pi) * self.deviation)
        errors = np.sqrt(np.abs(spreads) * max(misfit, 0.0) / max(independent - len(values), 1.0))
        sampling = self.sampling
        lead = sampling.mean_lead(DEMANDS[blade], PITCHES[blade]) * sampling.step
        values[LAG] += lead - 0.5 * sampling.hold  # a held demand is late by half of its step
        start = self.first + window * self.window
        return Point(
            round(0.5 * (start + min(start + self.window, self.last)), 3),
            blade + 1,
            *_if_sure(values[LAG], errors[LAG], MOST_LAG_ERROR, 1.0),
            *_if_sure(
                values[-1], errors[-1] if has_backlash else math.inf, MOST_ANGLE_ERROR, DEGREE
            ),
            *_if_sure(values[ZERO], errors[ZERO], MOST_ANGLE_ERROR, DEGREE),
        )

    def _fit(self, sums: Array, index: int, has_backlash: bool) -> tuple[float, Array, Array]:
        """Fit with a backlash between two of `WIDTHS`, between which the play is taken as linear.

        Return the squared error, the parameters with the backlash last, and their variances over
        that of the error.
        """
        unit, span = np.eye(len(sums)), WIDTHS[index + 1] - WIDTHS[index]
        narrow, wide = unit[ERROR + 1 + index], unit[ERROR + 2 + index]
        terms = np.array([*unit[:ERROR], has_backlash * (wide - narrow) / span])
        target, normal = unit[ERROR] - narrow, terms @ sums @ terms.T
        normal += np.diag(1e-9 * np.diag(normal) + 1e-20)  # a term that is all zeros stays out
        inverse = np.linalg.inv(normal)
        values = inverse @ terms @ sums @ target
        values += inverse[-1] / inverse[-1, -1] * (np.clip(values[-1], 0.0, span) - values[-1])
        left = target - values @ terms
        values[-1] += WIDTHS[index]
        return float(left @ sums @ left), values, np.diag(inverse)


def _if_sure(value: float, error: float, most: float, unit: float) -> tuple[float, float]:
    if not error <= most:
        return math.nan, math.nan
    return round(float(value) / unit, 5), round(float(error) / unit, 5)
