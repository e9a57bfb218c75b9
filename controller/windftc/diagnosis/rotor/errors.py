"""Alarms on a sensor's error, and names it by its course."""

import math
from typing import ClassVar, Final

from windftc.core.part import Part
from windftc.diagnosis.base import (
    HEALTHY,
    SENSOR_DRIFT,
    SENSOR_OFFSET,
    SENSOR_SCALED,
    SENSOR_STUCK,
    UNKNOWN,
)

ALARM_BLOCKS: Final = 3
CLEAR_BLOCKS: Final = 4
CLEARING: Final = 0.5  # of the floor
LEAST_REPEATS: Final = 8  # of a frozen reading, however slow the log
DECISIVE: Final = 30.0  # variances, by which a model's sum of squares must beat another's
LEAST_NOISE: Final = 0.005  # of the floor
MOST_BLOCKS: Final = 360  # after which the fit starts again, since the fault may have changed


class Frozen(Part):
    """A reading that repeats for `time`, though its noise or its signal should move it."""

    state: ClassVar[tuple[str, ...]] = ("last", "repeats")

    def __init__(self, time: float, step: float) -> None:
        self.limit = max(round(time / step), LEAST_REPEATS)
        self.last = 0.0
        self.repeats = 0

    def update(self, reading: float) -> bool:
        self.repeats = self.repeats + 1 if reading == self.last else 0
        self.last = reading
        return self.is_frozen()

    def is_frozen(self) -> bool:
        return self.repeats >= self.limit


class ErrorShape(Part):
    """Names a sensor's error e by least squares: a constant, a + b·time, or gain·reference.

    The winner must beat the others by DECISIVE variances, so a gain error at a steady reference
    stays `unknown`. With `has_jump` the gain error has a constant too.
    """

    state: ClassVar[tuple[str, ...]] = ("sums", "verdict")

    def __init__(
        self, floor: float, blocks: int, least_drift: float = 0.05, has_jump: bool = False
    ) -> None:
        self.floor = floor
        self.blocks = blocks  # before any name is given
        self.least_drift = least_drift * floor  # over the time of the fit
        self.has_jump = has_jump
        # Σ of 1, e, e², e·time, the reference r, r² and e·r, with the time in blocks.
        self.sums = [0.0] * 7
        self.verdict = UNKNOWN

    def restart(self) -> None:
        self.sums, self.verdict = [0.0] * 7, UNKNOWN

    def add(self, error: float, reference: float) -> int:
        time = self.sums[0]
        if time >= MOST_BLOCKS:
            self.sums, time = [0.0] * 7, 0.0
        terms = [1.0, error, error * error, error * time]
        terms += [reference, reference * reference, error * reference]
        self.sums = [self.sums[index] + terms[index] for index in range(7)]
        if time + 1.0 >= self.blocks and (name := self._best()) != UNKNOWN:
            self.verdict = name
        return self.verdict

    def _best(self) -> int:
        count, errors, squares, by_time, references, reference_squares, products = self.sums
        offset = squares - errors * errors / count
        trend, times = by_time - errors * (count - 1.0) / 2.0, count * (count * count - 1.0) / 12.0
        drift = offset - trend * trend / times
        scaled = math.inf
        if self.has_jump:
            products -= errors * references / count
            reference_squares -= references * references / count
        if reference_squares > 0.0:
            scaled = (offset if self.has_jump else squares) - products**2 / reference_squares
        least = min(drift, scaled)
        margin = DECISIVE * max(least / (count - 2.0), (LEAST_NOISE * self.floor) ** 2)
        moves = drift + margin < offset and abs(trend) / times * count > self.least_drift
        if moves and drift + margin < scaled:
            return SENSOR_DRIFT
        if scaled + margin < (drift if moves else offset) and (moves or not self.has_jump):
            return SENSOR_SCALED
        if not moves and (self.has_jump or offset + margin < scaled):
            return SENSOR_OFFSET
        return UNKNOWN


class ErrorCheck(Part):
    """Alarms on an error that stays beyond a floor on one side, and then names it."""

    state: ClassVar[tuple[str, ...]] = ("shape", "verdict", "error", "over", "within")

    def __init__(self, shape: ErrorShape, settling: int = 0) -> None:
        self.shape = shape
        self.settling = settling  # blocks after the alarm, which the fit leaves out
        self.verdict = HEALTHY
        self.error = 0.0
        self.over = self.within = 0  # blocks

    def add(self, error: float, reference: float, is_frozen: bool = False) -> None:
        if self.verdict == HEALTHY and error * self.error < 0.0:
            self.over = 0  # it swings, as with a floater's roll, and no fault does that
        self.error, floor = error, self.shape.floor
        self.within = self.within + 1 if abs(error) < CLEARING * floor and not is_frozen else 0
        if self.verdict == HEALTHY:
            self.over = self.over + 1 if abs(error) > floor else 0
            if self.over < ALARM_BLOCKS:
                return
            self.verdict = UNKNOWN
            self.shape.restart()
        self.over += 1
        if self.within >= CLEAR_BLOCKS:
            self.verdict, self.over = HEALTHY, 0
        elif is_frozen:
            self.verdict = SENSOR_STUCK
        elif (
            self.within == 0
            and self.verdict != SENSOR_STUCK
            and self.over > ALARM_BLOCKS + self.settling
        ):
            self.verdict = self.shape.add(error, reference)
