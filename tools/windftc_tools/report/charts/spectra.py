"""Power spectral densities, by Welch's method: the mean periodogram of overlapping segments."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from windftc_tools.arrays import Array
from windftc_tools.formats.outb import Series
from windftc_tools.report.charts.source import Source, step_of, thinned
from windftc_tools.report.charts.thinning import Thinning

SEGMENT = 100.0  # s, about: its 0.01 Hz parts 1P from the tower's frequency, and resolves the waves
LEAST_ROWS = 32
WHOLE_UP_TO = 5.0  # Hz; the modes that a controller meets lie below it
POINTS_ABOVE = 400  # kept of the frequencies above that


def segment_rows(rows: int, step: float) -> int:
    """A power of two is the fastest to transform. A short run still gets three segments."""
    return min(1 << round(math.log2(SEGMENT / step)), rows // 2)


def power_density(values: Array, step: float) -> Array:
    """Return the one-sided density, in the values' unit squared per hertz.

    The segments cover all the values, and overlap by half or a little more. Each loses its mean and
    gets a Hann window w, and its periodogram is 2·step·|FFT|² / Σw².
    """
    length = segment_rows(len(values), step)
    count = math.ceil(2 * (len(values) - length) / length) + 1
    starts = np.linspace(0, len(values) - length, count).round().astype(int)
    # Single precision halves the time, and is enough for values that are centred and scaled.
    scale = float(np.ptp(values)) or 1.0
    scaled = np.multiply(values - values[0], 1 / scale, out=np.empty(len(values), np.float32))
    segments = np.lib.stride_tricks.sliding_window_view(scaled, length)[starts]
    window = _hann(length)
    segments -= segments.mean(axis=1, keepdims=True)
    segments *= window
    parts = np.fft.rfft(segments, norm="ortho").view(np.float32)  # real and imaginary, in turn
    squares = np.einsum("ij,ij->j", parts, parts).astype(float)
    power = (squares[::2] + squares[1::2]) / count
    power[1 : (length + 1) // 2] *= 2
    density: Array = power * (scale * scale * step * length / float(window @ window))
    return density


def spectra_of(label: str, series: Series) -> Source | None:
    """Return the spectrum of each channel that varies, unless the series is too short for any."""
    times = series["Time"]
    if len(times) < LEAST_ROWS:
        return None
    step = step_of(times)
    length = segment_rows(len(times), step)
    resolution, rows = 1 / (length * step), length // 2 + 1
    whole = min(math.ceil(WHOLE_UP_TO / resolution), rows - 1)
    thinning = Thinning(max(math.ceil(2 * (rows - whole) / POINTS_ABOVE), 1), [(0, whole)])
    channels = {
        name: thinned(power_density(values, step), _squared(series.units[name]), thinning)
        for name, values in series.channels.items()
        if name != "Time" and values.min() < values.max()
    }
    return Source(label, 0.0, resolution, rows, thinning, channels)


@cache
def _hann(length: int) -> NDArray[np.float32]:
    return np.hanning(length + 1)[:-1].astype(np.float32)


def _squared(unit: str) -> str:
    return "1/Hz" if unit == "-" else f"{unit if unit.isalpha() else f'({unit})'}²/Hz"
