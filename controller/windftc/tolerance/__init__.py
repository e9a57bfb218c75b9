"""Fault tolerance. The table leads from a compensator's settings to its class, in acting order."""

from collections.abc import Callable
from typing import Any

from windftc.diagnosis.base import Diagnoser
from windftc.nominal import Nominal
from windftc.tolerance import settings
from windftc.tolerance.base import Compensator
from windftc.tolerance.safe_stop import SafeStop

COMPENSATORS: dict[
    type[settings.CompensatorSettings], Callable[[Any, Nominal, list[Diagnoser]], Compensator]
] = {
    settings.SafeStopSettings: SafeStop,
}
