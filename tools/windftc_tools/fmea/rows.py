"""A row of the matrix: what a fault did, beside its twins. docs/fmea.md defines each column."""

from collections.abc import Iterator
from typing import Any

from windftc.hardware.fault_settings import SensorFaultSettings
from windftc_tools.fmea.measure import FATIGUE
from windftc_tools.fmea.plan import Trial
from windftc_tools.scoring import Summary, limits
from windftc_tools.scoring.components import faulty_component
from windftc_tools.scoring.limits import LOADS, SPEED

Row = dict[str, Any]

FAILED, UNSAFE, STOPPED, DERATED, PRODUCING = OUTCOMES = (
    "failed",
    "unsafe",
    "stopped",
    "derated",
    "producing",
)
FULL_ENERGY = 0.98  # of the healthy twin's; with less, the turbine counts as derated
NO_POWER = 0.02  # of the healthy twin's; with less, it has stopped, though nothing ordered that
LEAST_POWER = 1.0  # kW; a twin with less gives no measure of the energy
DELAYS = ("detect", "isolate", "identify")
COLUMNS = (
    *("outcome", "fault", "component", "size", "is_sensor", "wind", "start", "azimuth"),
    *("diagnosis", *(f"time_to_{name}" for name in DELAYS), "blamed", "false_alarms"),
    *("time_to_stop", "stop_cause", "energy_kept", "past_limits"),
    *("top_speed", "speed_of_limit", "speed_of_healthy", "speed_added"),
    *(f"{load}_{end}" for load in LOADS for end in ("peak", "of_limit", "of_healthy", "added")),
    *(f"{load}_{end}" for load in FATIGUE for end in ("del", "del_of_healthy")),
    *("bare_outcome", "bare_energy_kept", "bare_speed_of_limit", "healthy_outcome"),
    *("engine", "seed", "case", "bare_case", "healthy_case"),
)


def describe_fault(trial: Trial) -> Row:
    """Return the columns that need no run. A pair's cells name both faults."""
    faults = trial.case.faults
    return dict.fromkeys(COLUMNS) | {
        "outcome": FAILED,
        "fault": " + ".join(fault.kind for fault in faults),
        "component": " + ".join(map(faulty_component, faults)),
        "size": " + ".join(mode.size_label or "default" for mode in trial.modes),
        "is_sensor": all(isinstance(fault, SensorFaultSettings) for fault in faults),
        "wind": trial.twins.wind,
        "start": faults[0].start,
        "seed": trial.case.seed,
    }


def effects(start: float, run: Summary, healthy: Summary) -> Row:
    """Return the columns of a run with a fault from `start`, against its healthy twin."""
    stop, usage = run["stop"], limits.usage(run["limits"])
    row = {
        "outcome": outcome(run, healthy),
        "azimuth": run["azimuth"],
        **_diagnosis(run["faults"], stop is not None and stop["at"] < start),
        "blamed": "; ".join(run["blamed"]),
        "false_alarms": run["false_alarms"],
        "time_to_stop": stop and round(stop["at"] - start, 6),
        "stop_cause": stop and stop["cause"],
        "energy_kept": _energy_kept(run, healthy),
        "past_limits": "; ".join(limits.exceeded(run["limits"])),
        "healthy_outcome": outcome(healthy, healthy),
    }
    for name in (SPEED, *LOADS):
        row["top_speed" if name == SPEED else f"{name}_peak"] = _peak(run, name)
        row[f"{name}_of_limit"] = usage.get(name)
        row[f"{name}_of_healthy"] = _ratio(_peak(run, name), _peak(healthy, name))
    for name, load in run["fatigue"].items():
        row[f"{name}_del"] = load
        row[f"{name}_del_of_healthy"] = _ratio(load, healthy["fatigue"][name])
    return row


def added(run: Summary, bare: Summary, healthy: Summary, collective: Summary) -> Row:
    """Return what diagnosis and tolerance added. They may give up what individual pitch gained.

    A turbine that runs on where the bare one stops meets the gusts that the healthy one does.
    """
    row: Row = {
        "bare_outcome": outcome(bare, healthy),
        "bare_energy_kept": _energy_kept(bare, healthy),
        "bare_speed_of_limit": limits.usage(bare["limits"]).get(SPEED),
    }
    for_speed = (bare,) if run["stop"] else (bare, healthy)
    for name in (SPEED, *LOADS):
        others = for_speed if name == SPEED else (bare, collective)
        ratio = _ratio(_peak(run, name), max(_peak(each, name) or 0.0 for each in others))
        row[f"{name}_added"] = None if ratio is None else ratio - 1
    return row


def outcome(run: Summary, healthy: Summary) -> str:
    is_unchecked = SPEED in limits.exceeded(run["limits"]) and not run["stop"]
    if is_unchecked or limits.unsafe(run["limits"]) or run["motored_at"] is not None:
        return UNSAFE
    kept = _energy_kept(run, healthy)
    if run["stop"] or kept is None or run["last_power"] < NO_POWER * healthy["last_power"]:
        return STOPPED
    return DERATED if kept < FULL_ENERGY else PRODUCING


def severity(row: Row) -> tuple[float, ...]:
    """Sorts the worst first: by the outcome, and then by the energy lost or the nearest limit."""
    lost = row["energy_kept"] if row["outcome"] == DERATED else 0.0
    return OUTCOMES.index(row["outcome"]), lost, -max(_shares(row), default=0.0)


def highest(row: Row, ending: str) -> tuple[float, str] | None:
    """Return the highest of the loads' columns with that ending, and its load."""
    cells = [(row[f"{load}_{ending}"], load) for load in LOADS]
    return max((cell for cell in cells if cell[0] is not None), default=None)


def _shares(row: Row) -> Iterator[float]:
    if row["speed_of_limit"] is not None:
        yield row["speed_of_limit"] / limits.OVERSHOOT
    if load := highest(row, "of_limit"):
        yield load[0]


def _diagnosis(faults: list[dict[str, Any]], had_stopped: bool) -> Row:
    """Of a pair, the fault that was found later or less well counts."""
    delays = {name: [fault[name] for fault in faults] for name in DELAYS}
    row: Row = {f"time_to_{n}": None if None in each else max(each) for n, each in delays.items()}
    for name, word in zip(DELAYS[::-1], ("identified", "isolated", "detected"), strict=True):
        if row[f"time_to_{name}"] is not None:
            return row | {"diagnosis": word}
    is_missed = any(fault["watched"] and fault["detect"] is None for fault in faults)
    return row | {"diagnosis": "missed" if is_missed and not had_stopped else "not watched"}


def _energy_kept(run: Summary, healthy: Summary) -> float | None:
    return run["power"] / healthy["power"] if healthy["power"] > LEAST_POWER else None


def _peak(run: Summary, name: str) -> float | None:
    peak: float | None = run["limits"][name]["peak"]
    return peak


def _ratio(value: float | None, other: float | None) -> float | None:
    return value / other if value is not None and other else None
