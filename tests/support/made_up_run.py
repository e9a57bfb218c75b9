"""The summary of a run whose channels a test writes down."""

import numpy as np

from windftc.diagnosis.base import STATUSES, VERDICTS
from windftc.diagnosis.joint_settings import joint_of
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.scoring import summarise

TIME = np.arange(0, 600.1, 0.5)
CODES = {name: code for names in (VERDICTS, STATUSES) for code, name in enumerate(names)}


def held(changes):
    """Return a channel that is 0 at first, and takes each value or name from its time on."""
    values = np.zeros_like(TIME)
    for time, value in sorted(changes.items()):
        values[round(2 * time) :] = CODES.get(value, value)
    return values


def run_of(keys, **given):
    """A channel is an array, or its changes by time. The diagnosers' other channels are 0."""
    case = Case.model_validate(keys)
    diagnosers = filter(None, [*case.diagnosis, joint_of(case.diagnosis)])
    names = [name for each in diagnosers for name, _ in each.channels()]
    channels = dict.fromkeys([*names, "BldPitch1", "BldPitch2", "BldPitch3"], 0 * TIME)
    channels |= {name: held(v) if isinstance(v, dict) else v for name, v in given.items()}
    return case, Series({"Time": TIME} | channels, dict.fromkeys(channels, "-"))


def summary_of(keys, **given):
    return summarise(*run_of(keys, **given), "builtin", "0")
