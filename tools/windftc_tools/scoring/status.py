"""The times at which a diagnoser did not watch, or watched less well."""

from typing import TypedDict

import numpy as np

from windftc.diagnosis.base import DOES_NOT_FIT, STATUSES, WATCHING
from windftc.diagnosis.settings import DiagnoserSettings
from windftc_tools.formats.outb import Series
from windftc_tools.scoring.readings import codes_of, time_at


class StatusChange(TypedDict):
    at: float
    status: str


def status_changes(diagnoser: DiagnoserSettings, series: Series) -> list[StatusChange]:
    """List each change. A diagnoser that watched throughout has none."""
    if diagnoser.status_channel is None:
        return []
    codes = np.append(WATCHING, codes_of(series, diagnoser.status_channel))
    return [
        {"at": time_at(series, index), "status": STATUSES[codes[index + 1]]}
        for index in np.flatnonzero(np.diff(codes))
    ]


def gave_up_blades(changes: list[StatusChange]) -> bool:
    return any(change["status"] == STATUSES[DOES_NOT_FIT] for change in changes)
