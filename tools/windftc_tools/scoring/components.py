"""Tells the components at one place apart: a blade's drive, and each of its two sensors."""

from windftc.hardware.fault_settings import FaultSettings, SensorFaultSettings


def component_of(place: str, verdict: str) -> str:
    """Name what a verdict blames."""
    if verdict.startswith("second_sensor"):
        return _sensor(place, 2)
    return _sensor(place, 1) if verdict.startswith(("sensor", "power_deficit")) else place


def faulty_component(fault: FaultSettings) -> str:
    is_sensor = isinstance(fault, SensorFaultSettings)
    return _sensor(fault.target, getattr(fault, "number", 1)) if is_sensor else fault.target


def has_fault(component: str, fault: FaultSettings, shown_at: str | None) -> bool:
    """`shown_at` is the place at which a diagnoser shows the fault, which may be a wider one."""
    if fault.target == "all rotor blades":
        return component.startswith("rotor blade") or component == "rotor"
    return component == faulty_component(fault) or component == shown_at != fault.target


def _sensor(place: str, number: int) -> str:
    return f"{place}{' pitch' * place.startswith('blade')} sensor{' 2' * (number == 2)}"
