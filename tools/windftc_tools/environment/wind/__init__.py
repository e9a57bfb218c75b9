"""Provides each case with a wind file that covers its rotor and its duration."""

import math
from pathlib import Path

import numpy as np

from windftc.core.cache import cached
from windftc.core.errors import CaseError, WindftcError
from windftc.core.units import DEGREE
from windftc_tools.case.schema import Case, with_wind
from windftc_tools.environment.wind import blend, events, kaimal, turbsim
from windftc_tools.environment.wind.box import WindBox, box_for, rotor_reach
from windftc_tools.environment.wind.files import Wind, as_named, open_wind
from windftc_tools.formats import bts, uniform_wind
from windftc_tools.formats.bts import WindFile, check_velocities, tell_if_repeated
from windftc_tools.formats.uniform_wind import UniformWind, read_uniform_wind, write_uniform_wind
from windftc_tools.system.programs import find_program, require_program
from windftc_tools.turbines.own_deck import OwnDeck


def settle_generator(case: Case) -> Case:
    """Replace `generator: auto` by this machine's choice, so the saved case repeats the run."""
    wind = case.wind
    if wind.file or case.keeps_deck_wind or (wind.generator != "auto" and wind.is_turbulent):
        return case
    use_turbsim = wind.is_turbulent and find_program("turbsim") is not None
    return with_wind(case, generator="turbsim" if use_turbsim else "builtin")


def provide_wind(case: Case, log: Path) -> Wind:
    """Check the case's own wind file, or else make one or take it from the cache."""
    assert not case.keeps_deck_wind
    if not case.wind.file and not needs_field(case):
        return read_uniform_wind(_uniform_from_cache(case))
    wind = open_wind(case.wind.file or _from_cache(settle_generator(case), log))
    if isinstance(wind, UniformWind) or case.has_own_turbine:  # which own_deck/wind.py checks
        return wind
    _check_coverage(as_named(wind, case.wind.file), case)
    if case.wind.file:
        check_velocities(wind)
    return wind


def needs_field(case: Case) -> bool:
    """Whether a field on a grid must be made. A gust in steady wind is a uniform wind instead."""
    wind = case.wind
    return case.describes_wind and not wind.file and (wind.is_turbulent or not wind.changes)


def first_wind(case: Case, wind: Wind) -> float:
    """Return the hub's mean wind along the shaft, at the start."""
    speed, direction = wind.speed, case.wind.direction
    if case.has_own_turbine and case.describes_wind:  # whose nacelle may start at any heading
        direction += OwnDeck(Path(case.turbine)).heading_deg * DEGREE
    if isinstance(wind, UniformWind):
        (row,) = uniform_wind.rows_at(wind.table, np.zeros(1))
        speed = row[uniform_wind.SPEED] + row[uniform_wind.GUST]
        direction += row[uniform_wind.DIRECTION] * DEGREE
    elif case.wind.schedule:
        speed = np.interp(0.0, *np.transpose(case.wind.schedule))
    return float(speed) * math.cos(direction)


def generate(generator: str, box: WindBox, folder: Path, log: Path) -> None:
    """Leave `wind.bts` in `folder`."""
    try:
        if generator == "turbsim":
            turbsim.generate(require_program("turbsim"), box, folder, log)
        else:
            kaimal.generate(box, folder / "wind.bts")
        if box.mean:
            blend.blend(box, folder / "wind.bts")
    except MemoryError:
        raise WindftcError(
            "there is not enough memory to make the wind. Lower duration or wind.grid_points."
        ) from None


def _from_cache(case: Case, log: Path) -> Path:
    box, generator = box_for(case), case.wind.generator
    key: list[str | Path] = [repr(box), Path(kaimal.__file__), Path(bts.__file__)]
    if generator == "turbsim":
        key = [repr(box), Path(turbsim.__file__), require_program("turbsim")]
    if box.mean:
        key += [repr(box.mean), Path(blend.__file__), Path(events.__file__)]
    return cached("wind", key, lambda to, _: generate(generator, box, to, log)) / "wind.bts"


def _uniform_from_cache(case: Case) -> Path:
    reach = rotor_reach(case)
    table = events.MeanWind(case.wind, reach.hub_height, reach.diameter).table()
    key: list[str | Path] = [table.tobytes().hex(), Path(uniform_wind.__file__)]
    folder = cached("gust", key, lambda to, _: write_uniform_wind(to / "wind.wnd", table))
    return folder / "wind.wnd"


def _check_coverage(wind: WindFile, case: Case) -> None:
    reach = rotor_reach(case)
    if wind.half_width < reach.half_width or wind.bottom > reach.bottom or wind.top < reach.top:
        raise CaseError(
            f"{wind.path}: wind.file: the grid is too small. It is {2 * wind.half_width:.1f} m "
            f"wide from {wind.bottom:.1f} to {wind.top:.1f} m high, and the rotor needs "
            f"{2 * reach.half_width:.1f} m from {reach.bottom:.1f} to {reach.top:.1f} m. "
            "Make a larger grid, or remove wind.file to have one made."
        )
    tell_if_repeated(wind, case.duration)
    usable = wind.duration - wind.lead(reach.upwind)
    if not wind.periodic and usable < case.duration:
        raise CaseError(
            f"{wind.path}: wind.file: the wind is too short. It lasts {usable:.1f} s, and the case "
            f"runs for {case.duration:g} s. Shorten the duration, or make a longer file."
        )
