"""Fault tolerance. The table leads from a compensator's settings to its class, in acting order."""

from collections.abc import Callable
from typing import Any

from windftc.core.nominal import Nominal
from windftc.diagnosis.joint import JointDiagnosis
from windftc.tolerance.base import Compensator
from windftc.tolerance.disturbance_compensator import DisturbanceCompensator
from windftc.tolerance.disturbance_compensator_settings import DisturbanceCompensatorSettings
from windftc.tolerance.rebalance import Rebalance
from windftc.tolerance.rebalance_settings import RebalanceSettings
from windftc.tolerance.settings import CompensatorSettings
from windftc.tolerance.uio_compensation import UioCompensation
from windftc.tolerance.uio_compensation_settings import UioCompensationSettings
from windftc.tolerance.virtual_actuators import VirtualActuators
from windftc.tolerance.virtual_actuators_settings import VirtualActuatorsSettings
from windftc.tolerance.virtual_sensors import VirtualSensors
from windftc.tolerance.virtual_sensors_settings import VirtualSensorsSettings

COMPENSATORS: dict[
    type[CompensatorSettings], Callable[[Any, Nominal, JointDiagnosis], Compensator]
] = {
    RebalanceSettings: Rebalance,
    DisturbanceCompensatorSettings: DisturbanceCompensator,
    UioCompensationSettings: UioCompensation,
    VirtualActuatorsSettings: VirtualActuators,
    VirtualSensorsSettings: VirtualSensors,
}
