"""The faults of the rotor, the yaw system and the load sensors that a case cannot have."""

from collections.abc import Sequence

from windftc.core.settings import BadKey
from windftc.core.turbines import Traits
from windftc.diagnosis.rotor.settings import RotorSettings
from windftc.diagnosis.settings import DiagnoserSettings
from windftc.hardware.fault_settings import STRUCTURE_SENSORS, FaultSettings, SensorFaultSettings
from windftc.hardware.rotor_fault_settings import (
    BladeChangeSettings,
    RoughBladeSettings,
    YawFaultSettings,
)
from windftc.supervisor.settings import SupervisorSettings
from windftc.tolerance.settings import CompensatorSettings


def check_rotor_faults(
    faults: Sequence[FaultSettings], traits: Traits, supervisor: SupervisorSettings | None
) -> None:
    rough: set[int] = set()
    for index, fault in enumerate(faults):
        if cause := _obstacle(fault, traits, supervisor):
            raise BadKey(("faults", index), cause)
        if isinstance(fault, RoughBladeSettings):
            if twice := rough.intersection(fault.blades):
                cause = f"blade {min(twice) + 1} has ice or erosion already, and can have only one."
                raise BadKey(("faults", index), cause)
            rough.update(fault.blades)


def _obstacle(
    fault: FaultSettings, traits: Traits, supervisor: SupervisorSettings | None
) -> str | None:
    if isinstance(fault, BladeChangeSettings) and traits.is_benchmark:
        return f"{fault.kind} needs blades, and the benchmark's rotor is a table."
    is_sensor = isinstance(fault, SensorFaultSettings) and fault.sensor in STRUCTURE_SENSORS
    if is_sensor and traits.is_benchmark:
        return "the benchmark has no root moments, azimuth or tower accelerations."
    if isinstance(fault, YawFaultSettings) and not (supervisor and supervisor.yaw_rate_deg_s):
        return (
            f"{fault.kind} has no effect without yaw control. "
            "Set 'supervisor: true', with a yaw_rate_deg_s above 0."
        )
    return None


def check_rotor_methods(
    diagnosis: Sequence[DiagnoserSettings],
    tolerance: Sequence[CompensatorSettings],
    traits: Traits,
    is_described: bool,
) -> None:
    for index, part in enumerate(diagnosis):
        if isinstance(part, RotorSettings) and traits.is_benchmark:
            raise BadKey(
                ("diagnosis", index), "rotor needs blades and a tower, which the benchmark lacks."
            )
        if isinstance(part, RotorSettings) and not is_described:
            cause = "rotor scales from the key 'model'. `windftc tune` writes it for your deck."
            raise BadKey(("diagnosis", index), cause)
    has_estimate = any(isinstance(part, RotorSettings) and part.root_moments for part in diagnosis)
    for index, compensator in enumerate(tolerance):
        if compensator.kind == "rebalance" and not has_estimate:
            cause = (
                "rebalance trims by what rotor finds in the root moments. Add 'diagnosis: [rotor]'."
            )
            raise BadKey(("tolerance", index), cause)
