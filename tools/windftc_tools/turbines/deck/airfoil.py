"""An airfoil file of AeroDyn's: its tables of lift and drag, and its constants of unsteady flow."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.tables import as_number, count_of, numbers, rows_after, words

CONSTANTS = ("alpha0", "C_nalpha", "Cd0")
MILLION = 1e6
CUBIC = 3  # InterpOrd
SPLINE_STEP = 0.25  # degrees

# How AeroDyn finds the constants that a file leaves out: it fits a line to the normal force, over
# the middle of the range around the least drag in which the smoothed slope holds up.
SEARCHED_DEG = 20.0
SMOOTHING_DEG = 2.0
SLOPE_KEPT = 0.9
MARGIN = 0.2
LEAST_LIFT = 0.01  # a section with less is round


@dataclass(frozen=True)
class Polar:
    """One of the file's tables. Its columns are the angle in degrees, the lift and the drag."""

    reynolds: float
    control: float
    table: Array
    constants: dict[str, float]


def read_airfoil(path: Path, columns: list[int]) -> list[Polar]:
    """`columns` are those of the angle, the lift and the drag, counted from 0."""
    file = InputFile(path)
    wanted = count_of(file, "NumTabs", 1)
    is_cubic = "InterpOrd" in file and file.number("InterpOrd", default=1) == CUBIC
    polars: list[Polar] = []
    stated: dict[str, float] = {}
    for line, text in enumerate(file.lines):
        if len(found := words(text)) < 2 or not found[1][:1].isalpha():
            continue
        name = found[1].lower()
        stated[name] = as_number(found[0])
        if name != "numalf":
            continue
        if not stated[name] >= 1:
            raise file.error("NumAlf", "should be at least 1, in each table.")
        rows = rows_after(file, line, int(stated[name]), "NumAlf")
        table = numbers(file, "NumAlf", rows, max(columns) + 1)[:, columns]
        if (np.diff(table[:, 0]) <= 0).any():
            raise file.error("NumAlf", "the angles in its table should rise.")
        given = {key: stated.get(key.lower(), math.nan) for key in CONSTANTS}
        control = stated.get("userprop", stated.get("ctrl", 0.0))
        constants = _with_defaults(given, table)
        table = _splined(table) if is_cubic and len(table) > CUBIC else table
        polars.append(Polar(MILLION * stated.get("re", 1.0), control, table, constants))
        if len(polars) == wanted:
            return polars
        stated = {}
    raise file.error("NumTabs", f"the file has only {len(polars)} of these tables.")


def between(polars: list[Polar], places: list[float], place: float) -> Polar:
    """Interpolate between tables that hold at rising `places`. Outside them, take the nearest."""
    weights = [float(np.interp(place, places, row)) for row in np.eye(len(polars))]
    used = [(weight, polar) for weight, polar in zip(weights, polars, strict=True) if weight > 0]
    angles = np.unique(np.concatenate([polar.table[:, 0] for _, polar in used]))
    forces = [
        sum(weight * np.interp(angles, p.table[:, 0], p.table[:, column]) for weight, p in used)
        for column in (1, 2)
    ]
    constants = {key: sum(weight * p.constants[key] for weight, p in used) for key in CONSTANTS}
    return Polar(math.nan, math.nan, np.column_stack([angles, *forces]), constants)


def _splined(table: Array) -> Array:
    from scipy.interpolate import CubicSpline

    angles = np.union1d(np.arange(table[0, 0], table[-1, 0], SPLINE_STEP), table[:, 0])
    forces = CubicSpline(table[:, 0], table[:, 1:], bc_type="natural")(angles)
    return np.column_stack([angles, forces])


def _with_defaults(given: dict[str, float], table: Array) -> dict[str, float]:
    if not any(map(math.isnan, given.values())):
        return given
    fitted = _fitted_constants(table, given["Cd0"])
    return {key: fitted[key] if math.isnan(value) else value for key, value in given.items()}


def _fitted_constants(table: Array, stated_drag: float) -> dict[str, float]:
    step = SPLINE_STEP
    degrees = np.arange(-SEARCHED_DEG, SEARCHED_DEG + step, step)
    lift, drag = (np.interp(degrees, table[:, 0], table[:, column]) for column in (1, 2))
    least_drag = float(drag.min()) if math.isnan(stated_drag) else stated_drag
    round_section = {"alpha0": 0.0, "C_nalpha": 0.0, "Cd0": least_drag}
    if lift.max() < LEAST_LIFT or np.ptp(drag) == 0:
        return round_section
    angles = degrees * DEGREE
    normal = lift * np.cos(angles) + (drag - least_drag) * np.sin(angles)
    kernel = np.maximum(1 - (np.subtract.outer(degrees, degrees) / SMOOTHING_DEG) ** 2, 0) ** 3
    slope = kernel @ np.gradient(normal, angles) / kernel.sum(axis=1)
    middle = int(drag.argmin())
    low = degrees[middle - _linear_run(slope[middle::-1])]
    high = degrees[middle + _linear_run(slope[middle:])]
    reach = max((0.5 - MARGIN) * (high - low), 2 * step)
    inside = np.abs(degrees - (low + high) / 2) <= reach
    gradient, offset = map(float, np.polyfit(angles[inside], normal[inside], 1))
    if gradient == 0:
        return round_section
    return {"alpha0": -offset / gradient / DEGREE, "C_nalpha": gradient, "Cd0": least_drag}


def _linear_run(slope: Array) -> int:
    """Count the steps before the slope falls away from the greatest that it has had."""
    (fallen,) = np.nonzero(slope < SLOPE_KEPT * np.maximum.accumulate(slope))
    return max(int(fallen[0]) - 1, 0) if len(fallen) else len(slope) - 1
