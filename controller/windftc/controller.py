"""One turbine's controller, with its simulated hardware."""

from typing import ClassVar

from windftc import assembly
from windftc.case.schema import ControllerCase
from windftc.core.errors import CaseError
from windftc.core.part import Channel, Part
from windftc.core.signals import ALL_PLACES, Demands, Signals, demand_channels
from windftc.diagnosis.joint_settings import joint_of
from windftc.hardware.actuators import Actuators
from windftc.hardware.sensors import Sensors
from windftc.own.law import OwnLaw
from windftc.tolerance.chain import Tolerance


class Controller(Part):
    """Turns the turbine's true signals into the pitch and torque that act on it."""

    state: ClassVar[tuple[str, ...]] = (
        "started",
        "sensors",
        "switches",
        "bank",
        "control",
        "tolerance",
        "supervisor",
        "actuators",
        "own_faults",
    )

    def __init__(self, case: ControllerCase, step: float, wrapped: OwnLaw | None = None) -> None:
        """`wrapped` is the library that `control.discon` names, which only the bindings load."""
        self.case = case
        self.time_step = step
        self.started = False
        failing = case.failing_sensors()
        self.sensors = Sensors(case.sensors, case.ratings.efficiency, case.seed, step, failing)
        self.switches = assembly.build_switches(case, step)
        radius = case.drivetrain.rotor_radius
        self.actuators = Actuators(case.actuators, case.limits, step, case.seed, radius)
        self.faults = assembly.build_faults(case, self.sensors, self.actuators)
        self.own_faults = assembly.build_own_faults(case, step)
        self.bank = assembly.build_bank(case, step)
        joint = joint_of(case.diagnosis)
        self.joint_channels = joint.channels() if joint else []
        self.joint_places = [ALL_PLACES.index(place) for place in joint.watched] if joint else []
        self.own_law = assembly.build_own_law(case, step, wrapped)
        self.control = assembly.build_control(case, step, self.sensors.measured, self.own_law)
        self.tolerance = Tolerance(case.tolerance, self.bank)
        self.supervisor = assembly.build_supervisor(case, self.control, self.bank)
        names = [name for name, _ in self.channels()]
        if twice := [name for name in names if names.count(name) > 1]:
            raise CaseError(f"two channels are named {twice[0]}. Rename the one that is yours.")

    def step(self, time: float, truth: Signals) -> Demands:
        """Advance one step, and return what the actuators deliver now."""
        supervisor = self.supervisor
        self.faults.apply(time, supervisor is not None and supervisor.is_tripped)
        if self.started:
            measured = self._measure(time, self.actuators.refine(truth))
        else:
            measured = self._start(time, truth)
        is_producing = measured.has_grid and (supervisor is None or supervisor.is_producing())
        if supervisor is not None:
            measured.yaw_rate_demand = supervisor.yaw.rate
        self.bank.follow_operation(is_producing, measured)
        self.bank.update(measured, self.tolerance.sent)
        self.tolerance.observe(measured)
        if supervisor is None:
            demands = self.control.update()
        else:
            demands = supervisor.update(time, measured, self.tolerance.sent)
        sent = self.tolerance.compensate(demands)
        if supervisor is not None and supervisor.is_tripped:
            sent.copy(demands)  # no compensator stands between an emergency stop and the drives
        if self.own_faults is not None:
            sent = self.own_faults.distort_demands(time, sent)
        self.actuators.bear(truth)
        delivered = self.actuators.drive(sent, measured)
        if not self.faults.has_grid:
            delivered.torque = 0.0
        return delivered

    def is_connected(self) -> bool:
        """Say whether the generator is on the grid."""
        return self.faults.has_grid and (self.supervisor is None or self.supervisor.is_connected())

    def _measure(self, time: float, truth: Signals) -> Signals:
        measured = self.sensors.measure(truth)
        if self.switches is not None:
            self.switches.sense(truth, measured)
        measured.has_grid = self.faults.has_grid
        if self.own_faults is not None:
            self.own_faults.distort_readings(time, measured)
        return measured

    def _start(self, time: float, truth: Signals) -> Signals:
        """Take the turbine over as it is, without a bump, and return the first measurements."""
        self.started = True
        self.actuators.rest_at(truth)
        measured = self._measure(time, truth)
        self.control.start()
        if self.supervisor is not None:
            self.supervisor.start(measured)
        self.actuators.converter.torque = self.control.loop.last.torque
        self.bank.start(measured)
        self.tolerance.start(measured, self.control.loop.last)
        return measured

    def channels(self) -> list[Channel]:
        first = demand_channels("Dem") + self.sensors.channels() + self.control.channels()
        first += self.bank.channels() + self.joint_channels
        parts: list[Part] = [self.tolerance]
        if self.supervisor is not None:
            parts.append(self.supervisor)
        if self.own_faults is not None:
            parts.append(self.own_faults)
        return first + [channel for part in parts for channel in part.channels()]

    def log(self, values: list[float]) -> None:
        self.tolerance.sent.log(values)
        self.sensors.log(values)
        self.control.log(values)
        self.bank.log(values)
        for place in self.joint_places:
            values.append(float(self.bank.joint.findings[place].verdict))
        self.tolerance.log(values)
        if self.supervisor is not None:
            self.supervisor.log(values)
        if self.own_faults is not None:
            self.own_faults.log(values)
