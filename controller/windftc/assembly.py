"""Hands each part its share of a case, so that no part sees the whole of it."""

import math

from windftc.case.schema import ControllerCase
from windftc.core.nominal import Nominal
from windftc.core.signals import Signals
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.bank import DiagnoserBank
from windftc.diagnosis.base import Diagnoser
from windftc.hardware import FAULTS
from windftc.hardware.actuators import Actuators
from windftc.hardware.faults import FaultSchedule
from windftc.hardware.sensors import Sensors
from windftc.hardware.switches import Switches
from windftc.laws.base import Setup
from windftc.laws.control import Control
from windftc.laws.production.design import Design
from windftc.laws.production_control import ProductionControl
from windftc.own import Turbine
from windftc.own.board.law import BoardLaw
from windftc.own.control import OwnControl
from windftc.own.diagnoser import PythonDiagnoser
from windftc.own.faults import OwnFaults
from windftc.own.law import OwnLaw, PythonLaw
from windftc.own.settings import OwnDiagnoserSettings, OwnPartSettings
from windftc.supervisor.machine import Supervisor
from windftc.supervisor.safe_stop_settings import default_stop


def nominal_for(case: ControllerCase, step: float) -> Nominal:
    sheets = (case.actuators, case.sensors, case.limits, case.ratings, case.drivetrain)
    return Nominal(*sheets, step, case.known_model, case.scales)


def setup_for(case: ControllerCase, step: float) -> Setup:
    torque_law = case.control.torque.kind
    sheets = (case.ratings, case.limits, case.actuators, case.drivetrain, case.known_model)
    return Setup(case.turbine.lower(), *sheets, torque_law, step, case.scales)


def production_design(case: ControllerCase, step: float) -> Design | None:
    settings, model = case.control.production, case.known_model
    return Design(settings, setup_for(case, step), model) if settings and model else None


def own_seed(case: ControllerCase) -> int:
    """Return the seed for users' code, from which none of our own random numbers come.

    Ours come from [seed, stream, ...] with a seed below 2³¹, and NumPy reads a bare seed as
    [seed, 0, ...]. So theirs has the next bit set, and still fits any generator's 32 bits.
    """
    return case.seed if case.format == 1 else case.seed + 2**31


def turbine_for(case: ControllerCase, step: float) -> Turbine:
    ratings, limits = case.ratings, case.limits
    return Turbine(
        time_step=step,
        seed=own_seed(case),
        rated_power=ratings.power,
        rated_speed=ratings.generator_speed,
        rated_torque=ratings.torque,
        efficiency=ratings.efficiency,
        gear_ratio=case.drivetrain.gear_ratio,
        pitch_min=limits.pitch_min,
        pitch_max=limits.pitch_max,
        pitch_rate=limits.pitch_rate,
        torque_max=limits.torque_max,
        torque_rate=limits.torque_rate,
        natural_frequency=case.actuators.natural_frequency,
        damping_ratio=case.actuators.damping_ratio,
    )


def build_switches(case: ControllerCase, step: float) -> Switches | None:
    limits = case.supervisor or (case.safe_stop.as_supervisor() if case.safe_stop else None)
    if limits is None:
        return None
    top_speed = (limits.overspeed or math.inf) * case.ratings.generator_speed
    return Switches(top_speed, limits.tower_acceleration or math.inf, step)


def build_faults(case: ControllerCase, sensors: Sensors, actuators: Actuators) -> FaultSchedule:
    ours = [fault for fault in case.faults if not isinstance(fault, OwnPartSettings)]
    parts = [part for fault in ours for part in fault.parts() if type(part) in FAULTS]
    faults = [FAULTS[type(part)](part, sensors, actuators) for part in parts]
    return FaultSchedule(faults, sensors, actuators)


def build_own_faults(case: ControllerCase, step: float) -> OwnFaults | None:
    if not any(isinstance(fault, OwnPartSettings) for fault in case.faults):
        return None
    return OwnFaults(case.faults, case.sensors.duplicated, turbine_for(case, step))


def build_bank(case: ControllerCase, step: float) -> DiagnoserBank:
    nominal = nominal_for(case, step)
    diagnosers: list[Diagnoser] = [
        PythonDiagnoser(settings, turbine_for(case, step))
        if isinstance(settings, OwnDiagnoserSettings)
        else DIAGNOSERS[type(settings)](settings, nominal)
        for settings in case.diagnosis
    ]
    return DiagnoserBank(diagnosers, nominal)


def build_own_law(case: ControllerCase, step: float, wrapped: OwnLaw | None) -> OwnLaw | None:
    if case.control.python is not None:
        return PythonLaw(case.control.python, case.control, turbine_for(case, step))
    if case.control.serial is not None:
        return BoardLaw(case.control.serial, case.control, turbine_for(case, step))
    return None if case.control.discon is None else wrapped or OwnLaw()


def build_control(
    case: ControllerCase, step: float, measured: Signals, own_law: OwnLaw | None
) -> Control:
    setup = setup_for(case, step)
    if design := production_design(case, step):
        return ProductionControl(case.control, design, measured)
    if own_law is None:
        return Control(case.control, setup, measured)
    return OwnControl(case.control, setup, measured, own_law)


def build_supervisor(
    case: ControllerCase, control: Control, bank: DiagnoserBank
) -> Supervisor | None:
    if case.supervisor is None and case.safe_stop is None:
        return None
    return Supervisor(case.supervisor, case.safe_stop or default_stop(), control, bank)
