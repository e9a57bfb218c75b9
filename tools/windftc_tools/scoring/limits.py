"""Sets the true speed and loads against the turbine's limits. docs/scoring.md explains them."""

from typing import NamedTuple, TypedDict

import numpy as np

from windftc.case.supervision import FLOATING_LIMITS
from windftc.core.description import shipped_description
from windftc.core.settings import Drivetrain, Ratings
from windftc.core.units import KILO, RPM
from windftc.supervisor.settings import SupervisorSettings
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series

SPEED = "speed"
OVERSHOOT = 1.1  # of the overspeed limit: a trip at the limit needs room to act


class Load(NamedTuple):
    label: str
    moments: tuple[tuple[str, ...], ...]  # the channels of each moment's components


LOADS = {
    "blade_root": Load("blade root", tuple((f"RootMxb{n}", f"RootMyb{n}") for n in "123")),
    "hub": Load("hub", (("LSSTipMya", "LSSTipMza"),)),
    "shaft": Load("shaft", (("RotTorq",),)),
    "tower_base": Load("tower base", (("TwrBsMxt", "TwrBsMyt"),)),
}
# In kN·m, with their safety factors, from `python -m tools.studies.design_loads`.
DESIGN_LOADS = {
    "onshore": {"blade_root": 25_000, "hub": 28_000, "shaft": 7_300, "tower_base": 140_000},
    "jacket": {"blade_root": 25_000, "hub": 29_000, "shaft": 7_900, "tower_base": 110_000},
    "barge": {"blade_root": 29_000, "hub": 31_000, "shaft": 8_200, "tower_base": 630_000},
}


class Peak(TypedDict):
    """In rpm or kN·m. It was not judged if the run lacks its channels, or no limit is known."""

    peak: float | None
    at: float | None
    limit: float | None


Peaks = dict[str, Peak]


def overspeed_limit(case: Case) -> float:
    """Return the generator's highest speed in rpm: the case's, or else its platform's."""
    usual = SupervisorSettings.model_validate(FLOATING_LIMITS if case.traits.floats else {})
    multiple = (case.supervision or usual).overspeed or usual.overspeed
    assert multiple is not None
    return multiple * case.ratings.generator_speed / RPM


def load_limits(case: Case) -> dict[str, float]:
    """Return those that are known, in kN·m."""
    given = {name: limit / KILO for name, limit in case.scoring.load_limits if limit is not None}
    if case.has_own_turbine:
        land = DESIGN_LOADS["onshore"]
        return {name: land[name] * ratio for name, ratio in _similarity(case).items()} | given
    return dict[str, float](DESIGN_LOADS.get(case.turbine, {})) | given


def _similarity(case: Case) -> dict[str, float]:
    """Return each load of a user's turbine over that of the 5 MW turbine on land."""
    torque = case.ratings.torque * case.drivetrain.gear_ratio
    ratios = {"shaft": torque / (Ratings().torque * Drivetrain().gear_ratio)}
    if case.model is None:
        return ratios
    scales = case.scales
    ratios |= dict.fromkeys(("blade_root", "hub"), scales.thrust * scales.radius)
    if not case.traits.floats:  # where the sea sizes the tower, and not the thrust
        height = case.model.hub_height / shipped_description("onshore").hub_height
        ratios["tower_base"] = scales.thrust * height
    return ratios


def peaks(case: Case, series: Series) -> Peaks:
    """The loads leave out the lead-in, in which the structure settles, unless a fault is in it."""
    settled = series.since(min([case.skip, *(fault.start for fault in case.faults)]))
    limits = load_limits(case)
    return {SPEED: _peak(series, (("GenSpeed",),), overspeed_limit(case))} | {
        name: _peak(settled, load.moments, limits.get(name)) for name, load in LOADS.items()
    }


def _peak(series: Series, vectors: tuple[tuple[str, ...], ...], limit: float | None) -> Peak:
    if not all(name in series.channels for names in vectors for name in names):
        return {"peak": None, "at": None, "limit": limit}
    sizes = np.max([np.linalg.norm([series[n] for n in names], axis=0) for names in vectors], 0)
    at = round(float(series["Time"][sizes.argmax()]), 6)
    return {"peak": float(sizes.max()), "at": at, "limit": limit}


def usage(found: Peaks) -> dict[str, float]:
    """Return each peak that was judged, over its limit."""
    return {
        name: each["peak"] / each["limit"]
        for name, each in found.items()
        if each["peak"] is not None and each["limit"] is not None
    }


def exceeded(found: Peaks) -> list[str]:
    return [name for name, share in usage(found).items() if share > 1]


def unsafe(found: Peaks) -> list[str]:
    """Name the loads past their limits, and the speed if it passed the room that a trip needs."""
    return [name for name in exceeded(found) if name != SPEED or usage(found)[name] > OVERSHOOT]


def label_of(name: str) -> str:
    return "generator speed" if name == SPEED else f"{LOADS[name].label} moment"
