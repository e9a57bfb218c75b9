"""What is kept of one run of a matrix. All but the diagnosis is of the watched time alone."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from windftc.core.signals import BLADES
from windftc.supervisor.causes import CAUSES, NOTHING
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.scoring import Summary, limits, performance, score_diagnosis, score_joint
from windftc_tools.scoring.diagnosis import DiagnoserScore
from windftc_tools.scoring.heading import mean_heading, turned_to
from windftc_tools.scoring.readings import codes_of, time_at
from windftc_tools.scoring.supervision import in_production

SUMMARY_FORMAT = 1
KEYS = (
    *("power", "last_power", "limits", "motored_at", "fatigue", "stop", "azimuth"),
    *("faults", "blamed", "false_alarms"),
)
LAST_SHARE = 0.1  # of the watched time, whose power tells whether the turbine still produces
FATIGUE = {
    "blade_root": ("RootMyb1", "RootMyb2", "RootMyb3"),
    "shaft": ("RotTorq",),
    "tower_base": ("TwrBsMyt",),
}


def measure_effects(case: Case, series: Series, engine: str, engine_version: str) -> Summary:
    watched = series.since(case.skip)
    watched = turned_to(watched, mean_heading(watched))
    power, joint = watched["GenPwr"], score_joint(case, series)
    scores = [joint] if joint else list(score_diagnosis(case, series).values())
    loads = performance.fatigue_loads(turned_to(watched, mean_heading(watched)))
    return {
        "format": SUMMARY_FORMAT,
        "engine": engine,
        "engine_version": engine_version,
        "power": float(power.mean()),
        "last_power": float(power[-max(round(LAST_SHARE * len(power)), 1) :].mean()),
        "limits": limits.peaks(case, watched),
        "motored_at": performance.motored_at(watched, case.ratings),
        "fatigue": {
            name: max((loads[each]["load"] for each in channels if each in loads), default=None)
            for name, channels in FATIGUE.items()
        },
        "stop": _first_stop(watched),
        "azimuth": _azimuth(case, series),
        "faults": [_found(scores, index, fault.kind) for index, fault in enumerate(case.faults)],
        "blamed": list(dict.fromkeys(name for score in scores for name in score.blamed)),
        "false_alarms": sum(score.false_alarms for score in scores),
    }


def _first_stop(series: Series) -> dict[str, Any] | None:
    if (producing := in_production(series)).all():
        return None
    row = int(producing.argmin())
    cause = codes_of(series, "SafeStop")[row] if "SafeStop" in series.channels else NOTHING
    return {"at": time_at(series, row), "cause": CAUSES[cause] if cause != NOTHING else None}


def _azimuth(case: Case, series: Series) -> float | None:
    """Return where the first fault's blade, or else blade 1, stood as the fault began."""
    if not case.faults or "Azimuth" not in series.channels:
        return None
    blade = getattr(case.faults[0], "blade", None)
    ahead = (blade - 1) * 360 / BLADES if isinstance(blade, int) else 0
    row = np.searchsorted(series["Time"], case.faults[0].start)
    return float((series["Azimuth"][row] + ahead) % 360)


def _found(scores: list[DiagnoserScore], index: int, kind: str) -> dict[str, Any]:
    """Return what the diagnosis found of one fault, and when."""
    own = [score.faults[index] for score in scores]
    return {
        "watched": any(each.watched for each in own),
        "detect": _earliest(each.time_to_detect for each in own),
        "isolate": _earliest(score.located[index] for score in scores),
        "identify": _earliest(each.time_to_isolate for each in own if each.isolated_as == kind),
    }


def _earliest(delays: Iterable[float | None]) -> float | None:
    return min((delay for delay in delays if delay is not None), default=None)
