"""Pitch and torque laws. Each table leads from a law's settings, which name it, to its class."""

from collections.abc import Callable
from typing import Any

from windftc.laws.base import Law
from windftc.laws.baseline_torque import BaselineTorque
from windftc.laws.gspi import Gspi
from windftc.laws.settings import BaselineTorqueSettings, GspiSettings
from windftc.settings import Limits, PartSettings, Ratings

LawTable = dict[type[PartSettings], Callable[[Any, Ratings, Limits, float], Law]]

PITCH_LAWS: LawTable = {GspiSettings: Gspi}
TORQUE_LAWS: LawTable = {BaselineTorqueSettings: BaselineTorque}
