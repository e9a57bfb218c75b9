"""What is kept of one run of a load set: its extremes, its fatigue, its power and its stops."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from windftc.core.units import KILO
from windftc_tools.arrays import Array
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.loads.dlcs import EVENT
from windftc_tools.scoring import Summary, supervision
from windftc_tools.scoring.heading import turned_to
from windftc_tools.scoring.performance import BLADE_SLOPE, STEEL_SLOPE, damage_equivalent_load

SUMMARY_FORMAT = 1
RESULTANT = "resultant"
# BeamDyn's channels for ElastoDyn's, in N·m. Both frames pitch with the blade (BeamDyn_IO.f90).
BEAMDYN_ROOTS = {"RootMxb": "RootMxr", "RootMyb": "RootMyr"}


class Section(NamedTuple):
    """A place in the turbine. A * in a channel stands for the number of any blade."""

    loads: dict[str, str]  # each one's channel
    bending: tuple[str, str]  # the two that make the resultant
    slope: int  # of its material's Wöhler curve


SECTIONS = {
    "Blade root": Section(
        {"flapwise": "RootMyb*", "edgewise": "RootMxb*"}, ("flapwise", "edgewise"), BLADE_SLOPE
    ),
    "Hub": Section(
        {"My": "LSSTipMya", "Mz": "LSSTipMza", "torque": "RotTorq", "thrust": "RotThrust"},
        ("My", "Mz"),
        STEEL_SLOPE,
    ),
    "Yaw bearing": Section({"tilt": "YawBrMyn", "yaw": "YawBrMzn"}, ("tilt", "yaw"), STEEL_SLOPE),
    "Tower base": Section(
        {"fore-aft": "TwrBsMyt", "sideways": "TwrBsMxt"}, ("fore-aft", "sideways"), STEEL_SLOPE
    ),
}


class Driver(NamedTuple):
    """A row of the extreme-load table."""

    section: str
    load: str
    extreme: str  # max or min

    @property
    def key(self) -> str:
        return "/".join(self)

    @property
    def sign(self) -> int:
        return 1 if self.extreme == "max" else -1


def unit_of(load: str) -> str:
    return "kN" if load == "thrust" else "kN-m"


def drivers() -> Iterator[Driver]:
    for name, section in SECTIONS.items():
        yield Driver(name, RESULTANT, "max")
        for load in section.loads:
            yield from (Driver(name, load, extreme) for extreme in ("max", "min"))


def measure_loads(case: Case, series: Series, engine: str, engine_version: str) -> Summary:
    # Fore-aft is the same place in the tower's wall in every run, wherever a run then yaws to.
    scored = turned_to(_with_root_moments(series.since(case.skip)), float(series["NacYaw"][0]))
    event = np.abs(scored["Time"] - case.skip - EVENT).argmin()
    loads = {name: _loads(section, scored) for name, section in SECTIONS.items()}
    return {
        "format": SUMMARY_FORMAT,
        "engine": engine,
        "engine_version": engine_version,
        "power": float(scored["GenPwr"].mean()),
        "top_speed": float(scored["RotSpeed"].max()),
        "azimuth": float(scored["Azimuth"][event]),  # when an event begins, if the run has one
        "states": supervision.states(series),
        "extremes": {d.key: _extreme(d, loads[d.section], scored) for d in drivers()},
        "damage": {
            f"{name}/{load}": [damage(each, section.slope) for each in loads[name][load]]
            for name, section in SECTIONS.items()
            for load in section.loads
        },
    }


def damage(load: Array, slope: float) -> float:
    """Return Σ cycles·range^slope. Only the turning points matter, and they are far fewer."""
    moving = load[np.append(True, np.diff(load) != 0)]
    rising = np.diff(moving) > 0
    turns = moving[1:-1][rising[1:] != rising[:-1]]
    # The first value is there twice, since `rainflow` finds no cycle in two values alone.
    points = np.concatenate([load[:1], load[:1], turns, load[-1:]])
    return float(damage_equivalent_load(points, 1.0, slope) ** slope)


def _with_root_moments(series: Series) -> Series:
    """ElastoDyn gives none for BeamDyn's blades, whose channels are spelt as the deck has them."""
    if "RootMyb1" in series.channels:
        return series
    spelt = {name.lower(): values for name, values in series.channels.items()}
    moments = {
        f"{ours}{blade}": spelt[f"B{blade}{theirs}".lower()] / KILO
        for ours, theirs in BEAMDYN_ROOTS.items()
        for blade in "123"
    }
    return Series(series.channels | moments, series.units)


def _loads(section: Section, series: Series) -> dict[str, Array]:
    """Return each load over time, with a row for each blade, or else one row."""
    loads = {
        load: np.array([series[name.replace("*", b)] for b in ("123" if "*" in name else "1")])
        for load, name in section.loads.items()
    }
    one, other = section.bending
    return {RESULTANT: np.hypot(loads[one], loads[other])} | loads


def _extreme(driver: Driver, loads: dict[str, Array], series: Series) -> dict[str, Any]:
    values = driver.sign * loads[driver.load]
    blade, step = np.unravel_index(values.argmax(), values.shape)
    return {
        "time": round(float(series["Time"][step]), 6),
        "blade": int(blade) + 1 if len(values) > 1 else None,
        "loads": {name: float(each[blade, step]) for name, each in loads.items()},
    }
