"""Reads codes and times from a run's channels, as a summary states them."""

from typing import SupportsIndex

import numpy as np
from numpy.typing import NDArray

from windftc_tools.formats.outb import Series


def codes_of(series: Series, channel: str) -> NDArray[np.int_]:
    return np.rint(series[channel]).astype(int)


def time_at(series: Series, row: SupportsIndex) -> float:
    return round(float(series["Time"][row]), 6)
