"""What a page keeps of one run's channels, or of their spectra."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.formats.outb import OutbFile, Series
from windftc_tools.report.charts.thinning import Rows, Thinning, plan_thinning

# A point takes about 3 bytes of a page and the plotting library 1.4 MB, so a page stays under 5 MB.
MOST_POINTS = 1_000_000
LEAST_POINTS = 4000  # of a channel, however many there are: two for each pixel of a wide screen
REACH = 2.0  # s to each side of an event in which every row is kept
BLOCK = 2**13  # rows of a file that are in memory at once


class Kept(NamedTuple):
    unit: str
    rows: Rows
    values: Array
    is_whole: bool


@dataclass(frozen=True)
class Source:
    """Channels on one even axis, on which row k lies at `start + k·step`."""

    label: str
    start: float
    step: float
    rows: int
    thinning: Thinning
    channels: Mapping[str, Kept]


def step_of(times: Array) -> float:
    return float(times[-1] - times[0]) / (len(times) - 1)


def from_series(label: str, series: Series, events: Sequence[float], runs: int = 1) -> Source:
    """`events` are times, the most important first. `runs` such sources share the page."""
    times = series["Time"]
    start, step = float(times[0]), step_of(times)
    thinning = _plan(start, step, len(times), runs * (len(series.channels) - 1), events)
    channels = {
        name: thinned(values, series.units[name], thinning)
        for name, values in series.channels.items()
        if name != "Time"
    }
    return Source(label, start, step, len(times), thinning, channels)


def from_file(path: Path, events: Sequence[float]) -> Source:
    """Do as `from_series` for an .outb file, which may be larger than the memory."""
    file = OutbFile(path)
    names = file.names[1:]
    thinning = _plan(file.first_time, file.step, file.rows, len(names), events)
    block = thinning.span * math.ceil(BLOCK / thinning.span)
    parts: dict[str, list[Kept]] = defaultdict(list)
    for first in range(0, file.rows, block):
        columns = file.read(first, block).T[1:]
        for name, unit, values in zip(names, file.units[1:], columns, strict=True):
            parts[name].append(thinned(values, unit, thinning, first))
    channels = {name: _joined(pieces) for name, pieces in parts.items()}
    return Source("", file.first_time, file.step, file.rows, thinning, channels)


def thinned(values: Array, unit: str, thinning: Thinning, first: int = 0) -> Kept:
    rows, is_whole = thinning.keep(values, first)
    return Kept(unit, rows, values[rows - first], is_whole)


def _plan(start: float, step: float, rows: int, channels: int, events: Sequence[float]) -> Thinning:
    points = max(MOST_POINTS // channels, LEAST_POINTS)
    event_rows = [round((time - start) / step) for time in events]
    return plan_thinning(rows, points, event_rows, math.ceil(REACH / step) + 1)


def _joined(pieces: Sequence[Kept]) -> Kept:
    units, rows, values, are_whole = zip(*pieces, strict=True)
    return Kept(units[0], np.concatenate(rows), np.concatenate(values), all(are_whole))
