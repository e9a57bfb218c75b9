"""Reads the stops and starts of a run from the supervisor's channels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from windftc.supervisor.causes import CAUSES, COMMAND, NOTHING
from windftc.supervisor.machine import PRODUCTION, STATES
from windftc_tools.formats.outb import Series
from windftc_tools.scoring.readings import codes_of, time_at


def first_trip(series: Series) -> dict[str, Any] | None:
    """Return the time and the cause of the first stop that no command asked for."""
    if "SafeStop" not in series.channels:
        return None
    causes = codes_of(series, "SafeStop")
    trips = np.flatnonzero((causes != NOTHING) & (causes != COMMAND))
    if not trips.size:
        return None
    return {"at": time_at(series, trips[0]), "cause": CAUSES[causes[trips[0]]]}


def in_production(series: Series) -> NDArray[np.bool_]:
    """Say of each row whether the laws had the turbine. Without protection they always do."""
    if "SupState" in series.channels:
        return np.equal(codes_of(series, "SupState"), PRODUCTION)
    if "SafeStop" in series.channels:
        return np.equal(codes_of(series, "SafeStop"), NOTHING)
    return np.ones(len(series["Time"]), bool)


def states(series: Series) -> list[dict[str, Any]] | None:
    """List the supervisor's first state, and each change of its state or of a stop's cause."""
    if "SupState" not in series.channels:
        return None
    modes, causes = codes_of(series, "SupState"), codes_of(series, "SafeStop")
    return [
        {
            "at": time_at(series, index),
            "state": STATES[modes[index]],
            "cause": None if causes[index] == NOTHING else CAUSES[causes[index]],
        }
        for index in np.flatnonzero(np.diff(modes, prepend=-1) | np.diff(causes, prepend=-1))
    ]
