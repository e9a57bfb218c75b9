"""Brings the state in a checkpoint of an earlier format up to date."""

from typing import Any

from windftc.core.part import snapshot
from windftc.core.signals import CONVERTER, GENERATOR, PLACES, ROTOR
from windftc.diagnosis.base import HEALTHY, Finding
from windftc.supervisor.machine import EMERGENCY_STOP

# Attributes of parts, by their names in format 2.
RENAMED_IN_3 = {
    "panel": "bank",
    "witnesses": "redundancy",
    "clearance": "recovery",
    "namer": "isolator",
    "namers": "isolators",
    "blame": "isolator",
}

# Attributes that format 2 lacks. They start as in a new controller.
ADDED_IN_3: set[str] = {
    "history",
    "floor",
    "is_unproven",
    "extra_lag",
    "kinds",
    "quiet",
    "course",
    "fit_check",
    "trims",
    "lag_sums",
    "least_lag",
    "delay",
    "beside_servo",
    "structure",
    "derating",
    "load_sensors",
    "runaways",
    "is_producing",
    "findings",
    "fault",
    "has_resumed",
    "wait",
}
ADDED_IN_4: set[str] = {"is_cut_off", "speeds", "has_worsened", "load", "loading", "effectiveness"}
SWITCHES = ("speed", "fore_aft", "sideways")  # which the trips held in format 3


def migrated(state: Any, stored_format: int, fresh: Any) -> Any:
    """`fresh` is the state of a controller that has just been built from the same case."""
    if stored_format < 2:
        state = _from_format_1(state, fresh)
    if stored_format < 3:
        state = _with_additions(_with_supervisor(_from_format_2(state), fresh), fresh, ADDED_IN_3)
    if stored_format < 4:
        state = _with_additions(_with_switches(_from_format_3(state, fresh)), fresh, ADDED_IN_4)
    return state


def _from_format_1(state: Any, fresh: Any) -> Any:
    """Format 1 had no second sensors, no sensors of power and wind, no tolerance or own faults."""
    old = state["sensors"]
    first = [*old["pitch"], old["rotor_speed"], old["generator_speed"]]
    sensors = fresh["sensors"] | {"first": first, "generator_torque": old["generator_torque"]}
    tolerance = fresh["tolerance"] | {"sent": state["control"]["loop"]["last"]}
    panel = {"diagnosers": state["diagnosers"]}
    return state | {"sensors": sensors, "panel": panel, "tolerance": tolerance, "own_faults": None}


def _from_format_2(state: Any) -> Any:
    if isinstance(state, list):
        return [_from_format_2(item) for item in state]
    if not isinstance(state, dict):
        return state
    part = {RENAMED_IN_3.get(name, name): _from_format_2(value) for name, value in state.items()}
    if isinstance(part.get("loop_error"), float):
        part["loop_error"] = {"value": part["loop_error"]}
    return part


def _with_supervisor(state: Any, fresh: Any) -> Any:
    """In format 2 the safe stop was the last of the compensators."""
    if (supervisor := fresh["supervisor"]) is None:
        return state | {"supervisor": None}
    *compensators, stop = state["tolerance"]["compensators"]
    switches = fresh["switches"] | {"speed": stop["speed"]}
    supervisor = supervisor | {"trips": supervisor["trips"] | switches}
    control = state["control"]
    if stop["cause"]:
        ramp = {"torque": stop["torque"], "elapsed": stop["elapsed"]}
        supervisor |= {"mode": EMERGENCY_STOP, "cause": stop["cause"], "emergency_stop": ramp}
        supervisor |= {"is_held": True, "is_tripped": True}
        control = control | {"loop": control["loop"] | {"last": state["tolerance"]["sent"]}}
    tolerance = state["tolerance"] | {"compensators": compensators}
    return state | {"control": control, "tolerance": tolerance, "supervisor": supervisor}


def _from_format_3(state: Any, fresh: Any) -> Any:
    """Only `rotor` had findings at every place, and only with it were there load sensors."""
    if isinstance(state, list) and isinstance(fresh, list):
        if len(state) == len(fresh):
            return [_from_format_3(*pair) for pair in zip(state, fresh, strict=True)]
        is_findings = len(state) == len(PLACES) and fresh[-1:] == [snapshot(Finding())]
        return state + fresh[len(state) :] if is_findings else state
    if not (isinstance(state, dict) and isinstance(fresh, dict)):
        return state
    part = {name: _from_format_3(value, fresh.get(name)) for name, value in state.items()}
    if part.get("load_sensors", "") is None:
        part["load_sensors"] = fresh["load_sensors"]
    if "drivetrain" in fresh.keys() - part.keys():
        part["drivetrain"] = _with_alarms_isolated(part, fresh["drivetrain"])
    return part


def _with_alarms_isolated(likelihood: Any, drivetrain: Any) -> Any:
    """In format 3 each of `likelihood`'s tests blamed its own component."""
    is_isolated = list(drivetrain["is_isolated"])
    for place in (ROTOR, GENERATOR):
        is_isolated[place] = likelihood["sensors"][place]["kind"] != HEALTHY
    is_isolated[CONVERTER] = likelihood["converter"]["verdict"] != HEALTHY
    return drivetrain | {"is_isolated": is_isolated}


def _with_switches(state: Any) -> Any:
    if (supervisor := state["supervisor"]) is None:
        return state | {"switches": None}
    return state | {"switches": {name: supervisor["trips"][name] for name in SWITCHES}}


def _with_additions(state: Any, fresh: Any, names: set[str]) -> Any:
    if isinstance(state, list) and isinstance(fresh, list) and len(state) == len(fresh):
        return [_with_additions(*pair, names) for pair in zip(state, fresh, strict=True)]
    if not (isinstance(state, dict) and isinstance(fresh, dict)):
        return state
    added = {name: fresh[name] for name in names & fresh.keys()}
    return added | {
        name: _with_additions(value, fresh.get(name), names) for name, value in state.items()
    }
