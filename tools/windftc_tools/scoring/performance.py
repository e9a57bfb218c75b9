"""Statistics, performance indices, fatigue and pitch travel."""

import numpy as np

from windftc.core.settings import Ratings
from windftc.core.units import DEGREE, KILO, RPM
from windftc_tools.arrays import Array
from windftc_tools.formats.outb import Series
from windftc_tools.scoring.readings import time_at

NOTICEABLE = 0.02  # of a rating; a rotor at rest rocks by less
BLADE_SLOPE, STEEL_SLOPE = 10, 4  # Wöhler exponents
FATIGUE_SLOPES = {
    **dict.fromkeys(("RootMyb1", "RootMyb2", "RootMyb3"), BLADE_SLOPE),
    **dict.fromkeys(("RootMxb1", "RootMxb2", "RootMxb3"), BLADE_SLOPE),
    **dict.fromkeys(("TwrBsMyt", "TwrBsMxt", "RotTorq"), STEEL_SLOPE),
}


def statistics(series: Series) -> dict[str, dict[str, float]]:
    return {
        name: {key: float(getattr(values, key)()) for key in ("mean", "std", "min", "max")}
        for name, values in series.channels.items()
        if name != "Time"
    }


def indices(series: Series, ratings: Ratings) -> dict[str, float]:
    """Return the indices of Tutivén (2018), section 2.10, in SI units."""
    time = series["Time"]
    span = float(time[-1] - time[0])

    # The channel, its unit and its set point, of each integral. A run may lack some channels.
    integrands = {
        "JP1": ("GenPwr", KILO, ratings.power),
        "Jw1": ("GenSpeed", RPM, ratings.generator_speed),
        "J1": ("YawBrTAxp", 1.0, 0.0),
        "J2": ("YawBrTAyp", 1.0, 0.0),
        "J3": ("PtfmPitch", DEGREE, 0.0),
    }
    means = {"JP2": integrands["JP1"], "Jw2": integrands["Jw1"]}
    for axis in "xy":
        gauges = (f"TwHt1AL{axis}t", f"TwHt2AL{axis}t", f"YawBrTA{axis}p")
        means |= {f"J{axis}{level}": (gauge, 1.0, 0.0) for level, gauge in enumerate(gauges, 1)}
    return {
        name: float(np.trapezoid(np.abs(series[channel] * unit - target), time))
        / (span if name in means else 1.0)
        for name, (channel, unit, target) in (integrands | means).items()
        if channel in series.channels
    }


def damage_equivalent_load(load: Array, span: float, slope: float) -> float:
    """Return the range that does the same damage at 1 Hz over `span` seconds.

    Cycles are counted by rainflow (ASTM E1049), the residue as half cycles, with no correction for
    the mean.
    """
    import rainflow

    # A point on a slope is no reversal, and NumPy drops those sooner than rainflow would.
    slopes, may_reverse = np.diff(load), np.ones(len(load), bool)
    may_reverse[2:-1] = ~(slopes[1:-1] * slopes[2:] > 0)
    cycles = rainflow.extract_cycles(load[may_reverse].tolist())
    damage = sum(count * size**slope for size, _, count, _, _ in cycles)
    return float((damage / span) ** (1 / slope))


def fatigue_loads(series: Series) -> dict[str, dict[str, float]]:
    span = float(np.ptp(series["Time"]))
    return {
        name: {"load": damage_equivalent_load(series[name], span, slope), "slope": slope}
        for name, slope in FATIGUE_SLOPES.items()
        if name in series.channels
    }


def pitch_travel(series: Series) -> list[float]:
    return [float(np.abs(np.diff(series[f"BldPitch{blade}"])).sum()) for blade in (1, 2, 3)]


def motored_at(series: Series, ratings: Ratings) -> float | None:
    """Return when the generator first drove the rotor backwards, if it did."""
    if not {"GenSpeed", "GenTq"} <= series.channels.keys():
        return None
    is_backwards = series["GenSpeed"] * RPM < -NOTICEABLE * ratings.generator_speed
    motored = is_backwards & (series["GenTq"] * KILO > NOTICEABLE * ratings.torque)
    return time_at(series, motored.argmax()) if motored.any() else None
