"""Chooses the samples of a channel that a page keeps.

Near an event it keeps them all. Elsewhere it keeps the lowest and the highest of each span of rows,
each at its own time. So every point of a plot is a real sample, and no peak is lost.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windftc_tools.arrays import Array

Rows = NDArray[np.int64]

EVENTS_SHARE = 0.5  # of a channel's points, at most, go to the rows near events
LEAST_REACH = 8  # rows to each side of an event, however many events there are
FEW_CORNERS = 32  # which a block may always keep


@dataclass(frozen=True)
class Thinning:
    span: int  # rows; 1 keeps every row
    exact: Sequence[tuple[int, int]] = ()  # the first and last row of each stretch that stays whole

    def keep(self, values: Array, first: int = 0) -> tuple[Rows, bool]:
        """Choose from a block that begins at row `first`, and say whether nothing was lost.

        A channel that seldom changes, such as a verdict, loses nothing: it needs only its corners.
        """
        is_gap = np.isnan(values)
        changes = (values[1:] != values[:-1]) & ~(is_gap[1:] & is_gap[:-1])
        kept = np.ones(len(values), bool)
        kept[1:-1] = changes[1:] | changes[:-1]
        if np.count_nonzero(kept) <= max(2 * len(values) / self.span, FEW_CORNERS):
            return first + np.flatnonzero(kept), True
        kept[1:-1] = False
        for start, end in self.exact:
            kept[max(start - first, 0) : max(end + 1 - first, 0)] = True
        if is_gap.any():
            kept[self._highest(np.where(is_gap, -np.inf, values))] = True
            kept[self._highest(np.where(is_gap, -np.inf, -values))] = True
            gaps = self._highest(is_gap.astype(float))
            kept[gaps[is_gap[gaps]]] = True  # so that the line breaks
        else:
            kept[self._highest(values)] = kept[self._highest(-values)] = True
        return first + np.flatnonzero(kept), False

    def _highest(self, values: Array) -> Rows:
        whole = len(values) - len(values) % self.span
        rows = values[:whole].reshape(-1, self.span).argmax(axis=1) + np.arange(0, whole, self.span)
        return rows if whole == len(values) else np.append(rows, whole + values[whole:].argmax())


def plan_thinning(rows: int, points: int, events: Sequence[int], reach: int) -> Thinning:
    """Fit `rows` rows into about `points` points, with `reach` rows to each side of the `events`.

    Where events are too many the reach shrinks, and then the last of them get none.
    """
    if rows <= points:
        return Thinning(1)
    room = EVENTS_SHARE * points
    events = list(dict.fromkeys(row for row in events if 0 <= row < rows))
    reach = max(reach, LEAST_REACH)
    while _length(exact := _stretches(events, reach, rows)) > room:
        if reach > LEAST_REACH:
            reach = max(reach * 3 // 4, LEAST_REACH)
        else:
            events = events[: len(events) * 3 // 4]
    return Thinning(math.ceil(2 * (rows - _length(exact)) / (points - _length(exact))), exact)


def _stretches(events: Sequence[int], reach: int, rows: int) -> list[tuple[int, int]]:
    stretches: list[tuple[int, int]] = []
    for row in sorted(events):
        start, end = max(row - reach, 0), min(row + reach, rows - 1)
        if stretches and start <= stretches[-1][1] + 1:
            start = stretches.pop()[0]
        stretches.append((start, end))
    return stretches


def _length(stretches: Sequence[tuple[int, int]]) -> int:
    return sum(end + 1 - start for start, end in stretches)
