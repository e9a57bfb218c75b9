"""Annual energy and lifetime fatigue: each run weighted by how often it happens."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.loads.dlcs import DLCS, PRODUCTION, YEAR
from windftc_tools.loads.measure import SECTIONS
from windftc_tools.loads.outcomes import Outcome
from windftc_tools.loads.site import Site

EQUIVALENT_CYCLES = 1e7


@dataclass(frozen=True)
class Fatigue:
    """The range that does the lifetime's damage in EQUIVALENT_CYCLES, by Palmgren and Miner."""

    load: float
    slope: int
    shares: dict[str, float]  # of the damage, by load case


def _yearly(run: Outcome) -> float:
    return run.entry.situation.yearly * run.entry.share / len(run.entry.seeds)


def power_curve(outcomes: Sequence[Outcome]) -> dict[float, float]:
    """Return the mean power in kW at each wind speed. It is empty unless all runs finished."""
    bins: dict[float, list[Outcome]] = defaultdict(list)
    for run in outcomes:
        if run.entry.dlc == PRODUCTION:
            if not run.summary:
                return {}
            bins[run.entry.situation.speed].append(run)
    return {
        speed: float(np.average([r.summary["power"] for r in runs], weights=[*map(_yearly, runs)]))
        for speed, runs in bins.items()
    }


def annual_energy(curve: dict[float, float], site: Site) -> float:
    """Return it in MWh, for a turbine that is always available."""
    return YEAR / 3600 * sum(site.share(speed) * power for speed, power in curve.items()) / 1000


def lifetime_fatigue(outcomes: Sequence[Outcome], years: float) -> dict[tuple[str, str], Fatigue]:
    """Return it by section and load, for the worst blade. It is empty unless all runs finished."""
    runs = [run for run in outcomes if DLCS[run.entry.dlc].factor is None]
    if not runs or not all(run.summary for run in runs):
        return {}
    table = {}
    for name, section in SECTIONS.items():
        for load in section.loads:
            by_dlc: dict[str, Array] = defaultdict(lambda: np.zeros(1))
            for run in runs:
                damage = years * _yearly(run) * np.array(run.summary["damage"][f"{name}/{load}"])
                by_dlc[run.entry.dlc] = by_dlc[run.entry.dlc] + damage
            totals = np.sum(list(by_dlc.values()), axis=0)
            blade, total = totals.argmax(), float(totals.max())
            shares = {dlc: float(each[blade]) / (total or 1.0) for dlc, each in by_dlc.items()}
            equivalent = (total / EQUIVALENT_CYCLES) ** (1 / section.slope)
            table[name, load] = Fatigue(equivalent, section.slope, shares)
    return table
