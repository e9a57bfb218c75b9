"""Turns the channels of the wind, the tower and the platform to the nacelle's mean heading.

OpenFAST gives them in axes that do not yaw with the nacelle. Once that has turned a quarter of a
turn, `TwrBsMyt` is the sideways moment. The mean heading is a fixed direction, so a fatigue load
about it is still that of one place in the tower's wall.
"""

import numpy as np

from windftc.core.units import DEGREE
from windftc_tools.formats.outb import Series

# The x and y components of each vector.
PAIRS = (
    ("Wind1VelX", "Wind1VelY"),
    ("TwrBsMxt", "TwrBsMyt"),
    ("TTDspFA", "TTDspSS"),
    ("YawBrTAxp", "YawBrTAyp"),
    ("TwHt1ALxt", "TwHt1ALyt"),
    ("TwHt2ALxt", "TwHt2ALyt"),
    ("PtfmSurge", "PtfmSway"),
    ("PtfmRoll", "PtfmPitch"),
)


def mean_heading(series: Series) -> int:
    """Return the mean of `NacYaw` in whole degrees, so that the yaw spring's give turns nothing."""
    if "NacYaw" not in series.channels:
        return 0
    return round(float(np.angle(np.exp(1j * DEGREE * series["NacYaw"]).mean(), deg=True)))


def turned_to(series: Series, heading_deg: float) -> Series:
    if heading_deg == 0:
        return series
    channels = dict(series.channels)
    for x, y in PAIRS:
        if x in channels and y in channels:
            vector = (series[x] + 1j * series[y]) * np.exp(-1j * DEGREE * heading_deg)
            channels[x], channels[y] = vector.real, vector.imag
    return Series(channels, series.units)
