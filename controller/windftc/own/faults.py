"""Users' faults. Each changes one signal: a sensor's reading, or an actuator's demand."""

from collections.abc import Sequence
from typing import ClassVar

from windftc.core.part import Channel, Part
from windftc.core.signals import BLADES, PLACES, Demands, Signals
from windftc.hardware.fault_settings import FaultSettings, SensorFaultSettings
from windftc.hardware.faults import Fault
from windftc.own import Turbine
from windftc.own.instance import Instance
from windftc.own.settings import OwnPartSettings, PythonClass


class PythonFault(Part):
    """The class sees its signal in every step, but changes it only within the fault's window."""

    state: ClassVar[tuple[str, ...]] = ("instance",)

    def __init__(self, settings: FaultSettings, python: PythonClass, turbine: Turbine) -> None:
        self.window = Fault(settings)
        # The torque sensor is not among PLACES, and counts as the converter's.
        self.place = PLACES.index(settings.target if settings.target in PLACES else "converter")
        self.sensor = settings.number if isinstance(settings, SensorFaultSettings) else 0
        self.instance = Instance(
            python, turbine, str(self.place + 1) if self.place < BLADES else ""
        )

    def distort(self, time: float, value: float) -> float:
        level = self.window.level(time)
        faulty = self.instance.step(time, level, value)
        return self.instance.number(faulty, "what step returns") if level > 0.0 else value


class OwnFaults(Part):
    """The users' faults of one case, which act in the order of their list."""

    state: ClassVar[tuple[str, ...]] = ("faults",)

    def __init__(self, faults: Sequence[FaultSettings], duplicated: bool, turbine: Turbine) -> None:
        self.faults: list[PythonFault] = []
        for fault in faults:
            if isinstance(fault, OwnPartSettings):
                self.faults.append(PythonFault(fault, fault.python, turbine))
        self.duplicated = duplicated
        self.received = Demands()

    def distort_readings(self, time: float, measured: Signals) -> None:
        for fault in self.faults:
            if fault.sensor == 0:
                continue
            if fault.place >= len(measured.readings):
                measured.generator_torque = fault.distort(time, measured.generator_torque)
                continue
            readings = measured.readings[fault.place]
            faulty = fault.distort(time, readings.of(fault.sensor))
            first = faulty if fault.sensor == 1 else readings.first
            second = readings.second if fault.sensor == 1 and self.duplicated else faulty
            measured.take_readings(fault.place, first, second)

    def distort_demands(self, time: float, sent: Demands) -> Demands:
        """Return what the actuators receive. Diagnosis goes on seeing what was sent."""
        received = self.received
        received.copy(sent)
        for fault in self.faults:
            if fault.sensor == 0 and fault.place < BLADES:
                received.pitch[fault.place] = fault.distort(time, received.pitch[fault.place])
            elif fault.sensor == 0:
                received.torque = fault.distort(time, received.torque)
        return received

    def channels(self) -> list[Channel]:
        return [channel for fault in self.faults for channel in fault.instance.channels()]

    def log(self, values: list[float]) -> None:
        for fault in self.faults:
            fault.instance.log(values)
