"""Fault tolerance. The table leads from a compensator's settings to its class, in acting order."""

from collections.abc import Callable
from typing import Any

from windftc.diagnosis.base import Diagnoser
from windftc.nominal import Nominal
from windftc.tolerance import settings
from windftc.tolerance.base import Compensator
from windftc.tolerance.disturbance_compensator import DisturbanceCompensator
from windftc.tolerance.safe_stop import SafeStop
from windftc.tolerance.uio_compensation import UioCompensation
from windftc.tolerance.virtual_actuators import VirtualActuators
from windftc.tolerance.virtual_sensors import VirtualSensors

COMPENSATORS: dict[
    type[settings.CompensatorSettings], Callable[[Any, Nominal, list[Diagnoser]], Compensator]
] = {
    settings.DisturbanceCompensatorSettings: DisturbanceCompensator,
    settings.UioCompensationSettings: UioCompensation,
    settings.VirtualActuatorsSettings: VirtualActuators,
    settings.VirtualSensorsSettings: VirtualSensors,
    settings.SafeStopSettings: SafeStop,
}
