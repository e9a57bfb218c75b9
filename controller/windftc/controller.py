"""One turbine's controller, with its simulated hardware."""

from typing import ClassVar

from windftc.case import ControllerCase
from windftc.diagnosis.panel import Panel
from windftc.errors import CaseError
from windftc.hardware import FAULTS
from windftc.hardware.actuators import Actuators
from windftc.hardware.faults import FaultSchedule
from windftc.hardware.sensors import Sensors
from windftc.laws.control import Control
from windftc.own.control import OwnControl
from windftc.own.faults import OwnFaults
from windftc.own.law import OwnLaw, PythonLaw
from windftc.own.settings import OwnPartSettings
from windftc.part import Channel, Part
from windftc.signals import Demands, Signals, demand_channels
from windftc.tolerance.chain import Tolerance


class Controller(Part):
    """Turns the turbine's true signals into the pitch and torque that act on it."""

    state: ClassVar[tuple[str, ...]] = (
        "started",
        "sensors",
        "panel",
        "control",
        "tolerance",
        "actuators",
        "own_faults",
    )

    def __init__(self, case: ControllerCase, step: float, wrapped: OwnLaw | None = None) -> None:
        """`wrapped` is the library that `control.discon` names, which only the bindings load."""
        self.case = case
        self.time_step = step
        self.started = False
        self.sensors = Sensors(case.sensors, case.ratings.efficiency, case.seed)
        self.actuators = Actuators(case.actuators, case.limits, step)
        ours = [fault for fault in case.faults if not isinstance(fault, OwnPartSettings)]
        parts = [part for fault in ours for part in fault.parts()]
        faults = [FAULTS[type(part)](part, self.sensors, self.actuators) for part in parts]
        self.faults = FaultSchedule(faults, self.sensors, self.actuators)
        self.own_faults = OwnFaults(case, step) if len(ours) < len(case.faults) else None
        self.panel = Panel(case, step)
        self.own_law = _own_law(case, step, wrapped)
        self.control: Control = (
            Control(case, self.sensors.measured, step)
            if self.own_law is None
            else OwnControl(case, self.sensors.measured, step, self.own_law)
        )
        self.tolerance = Tolerance(case, self.panel)
        names = [name for name, _ in self.channels()]
        if twice := [name for name in names if names.count(name) > 1]:
            raise CaseError(f"two channels are named {twice[0]}. Rename the one that is yours.")

    def step(self, time: float, truth: Signals) -> Demands:
        """Advance one step, and return what the actuators deliver now."""
        self.faults.apply(time)
        if self.started:
            measured = self._measure(time, self.actuators.refine(truth))
        else:
            measured = self._start(time, truth)
        self.panel.update(measured, self.tolerance.sent)
        self.tolerance.observe(measured)
        demands = self.control.update()
        sent = self.tolerance.compensate(demands)
        if self.own_faults is not None:
            sent = self.own_faults.distort_demands(time, sent)
        return self.actuators.drive(sent, measured)

    def _measure(self, time: float, truth: Signals) -> Signals:
        measured = self.sensors.measure(truth)
        if self.own_faults is not None:
            self.own_faults.distort_readings(time, measured)
        return measured

    def _start(self, time: float, truth: Signals) -> Signals:
        """Take the turbine over as it is, without a bump, and return the first measurements."""
        self.started = True
        self.actuators.rest_at(truth)
        measured = self._measure(time, truth)
        self.control.start()
        self.actuators.converter.torque = self.control.loop.last.torque
        self.panel.start(measured)
        self.tolerance.start(measured, self.control.loop.last)
        return measured

    def channels(self) -> list[Channel]:
        parts: list[Part] = [self.sensors, self.control, self.panel, self.tolerance]
        if self.own_faults is not None:
            parts.append(self.own_faults)
        return demand_channels("Dem") + [channel for part in parts for channel in part.channels()]

    def log(self, values: list[float]) -> None:
        self.tolerance.sent.log(values)
        self.sensors.log(values)
        self.control.log(values)
        self.panel.log(values)
        self.tolerance.log(values)
        if self.own_faults is not None:
            self.own_faults.log(values)


def _own_law(case: ControllerCase, step: float, wrapped: OwnLaw | None) -> OwnLaw | None:
    if case.control.python is not None:
        return PythonLaw(case.control.python, case, step)
    return None if case.control.discon is None else wrapped or OwnLaw()
