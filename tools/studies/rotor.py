"""The figures of docs/results/rotor.md: `python -m tools.studies.rotor STUDY [FIRST_SEED [SEEDS]]`.

`rotor` was tuned on seeds below 1000.
"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from windftc.diagnosis.base import WATCHING
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring.diagnosis import DiagnoserScore, score_diagnoser, verdict_changes
from windftc_tools.scoring.performance import fatigue_loads

from . import print_table

Keys = dict[str, Any]
WINDS = (8, 14, 20)
ONSET = 150.0  # s
LIMIT = 600.0  # s after it
SENSORS = {
    "pitch": {"noise_deg": 0.05},
    "azimuth": {"noise_deg": 0.2},
    "rotor_speed": {"noise": 0.01},
    "generator_speed": {"noise": 0.2},
    "generator_torque": {"noise": 90},
    "power": {"noise": 5e3},
    "wind": {"noise": 0.3},
    "root_moment": {"noise": 5e4, "zero_error": 2e4},
    "acceleration": {"noise": 0.01},
}
ROOT = {"sensor": "root_moment", "blade": 0}
FORE_AFT, SIDEWAYS = {"sensor": "fore_aft_acceleration"}, {"sensor": "sideways_acceleration"}
KINDS: list[Keys] = [
    {"kind": "pitch_misalignment", "blade": 0, "offset_deg": 1},
    {"kind": "pitch_misalignment", "blade": 0, "offset_deg": -2},
    {"kind": "added_mass", "blade": 0, "fraction": 0.02},
    {"kind": "ice", "blade": 0, "lost_lift": 0.2, "added_drag": 1.5},
    {"kind": "erosion", "blade": 0},
    {"kind": "sensor_stuck", **ROOT},
    {"kind": "sensor_scaled", "factor": 0.9, **ROOT},
    {"kind": "sensor_offset", "offset": -6e5, **ROOT},
    {"kind": "sensor_drift", "rate": 3e3, **ROOT},
    {"kind": "sensor_stuck", "sensor": "azimuth"},
    {"kind": "sensor_scaled", "sensor": "azimuth", "factor": 1.02},
    {"kind": "sensor_offset", "sensor": "azimuth", "offset_deg": 30},
    {"kind": "sensor_drift", "sensor": "azimuth", "rate_deg_s": 0.3},
]
# Faults at these places do not act on each other, so they share a run.
TOGETHER: list[list[Keys]] = [
    [
        {"kind": "sensor_stuck", "sensor": "generator_torque"},
        {"kind": "sensor_stuck", **FORE_AFT},
        {"kind": "sensor_stuck", "sensor": "wind"},
    ],
    [
        {"kind": "sensor_scaled", "sensor": "generator_torque", "factor": 1.1},
        {"kind": "sensor_offset", "offset": 0.3, **FORE_AFT},
    ],
    [
        {"kind": "sensor_offset", "sensor": "generator_torque", "offset": 2000},
        {"kind": "sensor_drift", "rate": 0.002, **FORE_AFT},
    ],
    [
        {"kind": "sensor_drift", "sensor": "generator_torque", "rate": 10},
        {"kind": "sensor_stuck", **SIDEWAYS},
    ],
    [
        {"kind": "sensor_stuck", "sensor": "power"},
        {"kind": "sensor_offset", "offset": -0.3, **SIDEWAYS},
    ],
    [
        {"kind": "sensor_scaled", "sensor": "power", "factor": 0.85},
        {"kind": "sensor_drift", "rate": -0.002, **SIDEWAYS},
    ],
    [{"kind": "sensor_offset", "sensor": "power", "offset": 3e5}],
    [{"kind": "sensor_drift", "sensor": "power", "rate": -1e3}],
]


def run(
    speed: float, seed: int, faults: Sequence[Keys] = (), engine: str = "builtin", **keys: Any
) -> tuple[Series, DiagnoserScore]:
    """A fault's `blade: 0` stands for the seed's blade."""
    wind = {"speed": speed, "turbulence": "B", "generator": "builtin", "grid_points": 9}
    placed = [f | {"blade": 1 + seed % 3} if f.get("blade") == 0 else f for f in faults]
    case = Case.model_validate(
        {"seed": seed, "duration": ONSET + LIMIT, "time_step": 0.05, "sensors": SENSORS}
        | {"diagnosis": ["rotor"], "faults": [{"start": ONSET} | fault for fault in placed]}
        | keys
        | {"wind": wind | keys.get("wind", {})}
    )
    series = simulate(case, engine)
    score = score_diagnoser(case.diagnosis[0], case.faults, series)
    if score.false_alarms or score.wrong_isolations:
        channels = case.diagnosis[0].verdict_channels()
        changes = {place: verdict_changes(series, name) for place, name in channels.items()}
        found = [(place, c.time, c.after) for place, each in changes.items() for c in each]
        print(f"{speed} m/s, seed {seed}, {placed}: {found}", file=sys.stderr)
    return series, score


def _range(values: Sequence[float], digits: int) -> str:
    return f"{min(values):.{digits}f} to {max(values):.{digits}f}" if values else "–"


def _angle(size: float) -> Keys:
    return {"kind": "pitch_misalignment", "blade": 0, "offset_deg": size}


def _mass(percent: float) -> Keys:
    return {"kind": "added_mass", "blade": 0, "fraction": percent / 100}


def _size_table(faults: Sequence[Keys], seeds: range, **keys: Any) -> None:
    """A misalignment is toward stall on odd seeds, and one seed in four has IPC."""

    def rows() -> Iterator[list[object]]:
        for fault, speed in product(faults, WINDS):
            is_angle = "offset_deg" in fault
            size = fault["offset_deg"] if is_angle else 100 * fault["fraction"]
            delays, found, wrong = [], [], 0
            for seed in seeds:
                sign = -1 if is_angle and seed % 2 else 1
                signed = _angle(sign * size) if is_angle else fault
                control: Keys = {"control": {"ipc": seed % 8 < 2}}
                score = run(speed, seed, [signed], **control | keys)[1]
                wrong += score.wrong_isolations + score.false_alarms
                if (own := score.faults[0]).isolated_as == fault["kind"]:
                    delays.append(own.time_to_isolate or 0.0)
                    found.append(sign * (own.size or 0.0))
            room = 0.15 if is_angle else 0.3 * size
            well = sum(abs(each - size) <= room for each in found)
            label, named = f"{size:g}{'°' if is_angle else '%'}", f"{len(found)} of {len(seeds)}"
            yield [label, speed, named, _range(delays, 0), _range(found, 2), well, wrong]

    print_table(["Fault", "m/s", "Named", "After, s", "Size", "Sized well", "Wrong"], rows())


def sizes(seeds: range) -> None:
    _size_table([_angle(0.5), _mass(0.5)], seeds)


def smallest(seeds: range) -> None:
    _size_table([_angle(0.3), _angle(0.2), _mass(0.3)], seeds)


def barge(seeds: range) -> None:
    _size_table([_angle(0.5), _mass(1.0)], seeds, turbine="barge")


def names(seeds: range) -> None:
    counts: dict[str, Counter[str]] = {}
    wrong = 0
    yaw = {"supervisor": {"cut_out_wind": None}, "wind": {"direction_deg": 20}}
    plans: list[tuple[list[Keys], Keys]] = [([fault], {}) for fault in KINDS]
    plans.extend((faults, {}) for faults in TOGETHER)
    plans.append(([{"kind": "stuck_yaw", "start": 0}], yaw))
    for (faults, keys), speed, seed in product(plans, WINDS, seeds):
        _, score = run(speed, seed, faults, **keys)
        wrong += score.wrong_isolations
        for fault, each in zip(faults, score.faults, strict=True):
            name = "right" if each.isolated_as == fault["kind"] else each.isolated_as or "missed"
            label = f"{fault.get('sensor', '')} {fault['kind']}".strip()
            counts.setdefault(label, Counter())[name if name == "right" else f"{name}@{speed}"] += 1
    print_table(["Fault", "Outcomes"], ([label, dict(count)] for label, count in counts.items()))
    right = sum(count["right"] for count in counts.values())
    print(f"{right} of {sum(c.total() for c in counts.values())} right; {wrong} wrong isolations")


def wind(seeds: range) -> None:
    """An anemometer's errors, over half an hour."""

    def rows() -> Iterator[list[object]]:
        for kind, speed in product(("sensor_scaled", "sensor_offset", "sensor_drift"), WINDS):
            size = {"scaled": {"factor": 0.7}, "offset": {"offset": -0.3 * speed}}.get(
                kind.removeprefix("sensor_"), {"rate": -0.001 * speed}
            )
            fault = {"kind": kind, "sensor": "wind"} | size
            scores = [run(speed, seed, [fault], duration=ONSET + 1800)[1] for seed in seeds]
            found = [s.faults[0].time_to_detect or 0.0 for s in scores if s.faults[0].detected_at]
            named = [s.faults[0] for s in scores if s.faults[0].isolated_as == kind]
            delays = _range([each.time_to_isolate or 0.0 for each in named], 0)
            wrong = sum(score.wrong_isolations for score in scores)
            yield [kind, speed, len(found), _range(found, 0), len(named), delays, wrong]

    print_table(["Fault", "m/s", "Found", "After, s", "Named", "After, s", "Wrong"], rows())


def healthy(seeds: range, control: Keys | str | None = None) -> None:
    """An hour for each seed, which also picks the wind, the turbine, the yaw error and IPC."""
    hours: Counter[str] = Counter()
    alarms, watched = 0, 0.0
    for seed in seeds:
        turbine = "barge" if seed // 3 % 3 == 0 else "onshore"
        has_moments = seed % 11 > 0
        keys: Keys = {
            "turbine": turbine,
            "control": control or {"ipc": seed % 7 < 2},
            "wind": {"direction_deg": (0, 10, -10, 20, -20)[seed % 5]},
            "diagnosis": [{"kind": "rotor", "root_moments": has_moments}],
        }
        series, score = run(WINDS[seed % 3], seed, duration=3600, time_step=0.1, **keys)
        hours[turbine if has_moments else f"{turbine}, tower alone"] += 1
        alarms += score.false_alarms
        watched += float(np.mean(series["RtStatus"] == WATCHING))
        print(f"{alarms} false alarms in {dict(hours)} hours; {watched:.1f} watched", flush=True)


def production(seeds: range) -> None:
    healthy(seeds, "production")


def tower(seeds: range) -> None:
    """Without root moments: the runs in which the imbalance was found, and the longest delay."""

    def cell(fault: Keys, speed: float) -> str:
        keys: Keys = {"diagnosis": [{"kind": "rotor", "root_moments": False}]}
        scores = [run(speed, seed, [fault], **keys)[1].faults[0] for seed in seeds]
        delays = [each.time_to_detect for each in scores if each.time_to_detect is not None]
        return f"{len(delays)} of {len(seeds)}" + (f", {max(delays):.0f} s" if delays else "")

    faults = {"0.5°": _angle(0.5), "1°": _angle(1.0), "0.5%": _mass(0.5), "1%": _mass(1.0)}
    rows = ([name, *(cell(fault, speed) for speed in WINDS)] for name, fault in faults.items())
    print_table(["Fault", *map(str, WINDS)], rows)


def hub_moment(series: Series, start: float) -> complex:
    """Return the mean bending moment on the turning shaft, which the nacelle feels at 1P."""
    late = series.since(start)
    weights = np.hanning(len(late["Time"])) * late["RotSpeed"]
    return complex(np.average(late["LSSTipMya"] + 1j * late["LSSTipMza"], weights=weights))


def rebalance(seeds: range) -> None:
    def rows() -> Iterator[list[object]]:
        fault = {"kind": "pitch_misalignment", "blade": 0, "offset_deg": 1.0}
        late = ONSET + LIMIT / 2
        for ipc, speed in product((False, True), WINDS):
            angles, moments = [], []
            for seed in seeds:
                keys: Keys = {"control": {"ipc": ipc}}
                sound = run(speed, seed, **keys)[0]
                faulty = run(speed, seed, [fault], **keys)[0]
                trimmed = run(speed, seed, [fault], tolerance=["rebalance"], **keys)[0]
                before, after = (
                    hub_moment(s, late) - hub_moment(sound, late) for s in (faulty, trimmed)
                )
                moments.append(100 * (1 - abs(after) / abs(before)))
                trims = [trimmed.since(late)[f"RbTrim{blade}"].mean() for blade in (1, 2, 3)]
                angles.append(100 * (1 - abs(1 + 1.5 * (trims[seed % 3] - np.mean(trims)))))
            yield ["IPC" if ipc else "Collective", speed, _range(angles, 0), _range(moments, 0)]

    print_table(["Pitch", "m/s", "Misalignment removed, %", "Hub moment removed, %"], rows())


def fatigue(seeds: range) -> None:
    """The worst blade's flapwise damage-equivalent load from the onset, over collective pitch's."""

    def load(speed: float, faults: Sequence[Keys], **keys: Any) -> float:
        runs = [run(speed, seed, faults, **keys)[0].since(ONSET) for seed in seeds]
        return float(
            np.mean(
                [
                    max(v["load"] for k, v in fatigue_loads(s).items() if "RootMyb" in k)
                    for s in runs
                ]
            )
        )

    def rows() -> Iterator[list[object]]:
        ipc = {"control": {"ipc": True}}
        collective = {speed: load(speed, []) for speed in WINDS}
        yield ["None", *(f"{load(v, [], **ipc) / collective[v]:.2f}" for v in WINDS)]
        faults: list[Keys] = [{"kind": "sensor_stuck", **ROOT}]
        faults += [{"kind": "sensor_scaled", "factor": factor, **ROOT} for factor in (0.5, 1.5)]
        for fault in faults:
            yield [
                f"{fault['kind']} {fault.get('factor', '')}",
                *(
                    " / ".join(
                        f"{load(v, [fault], tolerance=tolerance, **ipc) / collective[v]:.2f}"
                        for tolerance in ([], ["virtual_sensors"])
                    )
                    for v in WINDS
                ),
            ]

    print_table(["Fault; without / with tolerance", *map(str, WINDS)], rows())


def openfast(seeds: range) -> None:
    """Blade 2 is heavy in the deck, and blade 1 slips at ONSET."""

    def rows() -> Iterator[list[object]]:
        for speed, seed in product(WINDS[::-1], seeds):
            faults = [_mass(0.5) | {"blade": 2, "start": 0}, _angle(0.5) | {"blade": 1}]
            _, score = run(speed, seed, faults, "openfast")
            cells = [f"{s.isolated_as} after {s.time_to_isolate} s: {s.size}" for s in score.faults]
            yield [speed, *cells, score.wrong_isolations + score.false_alarms]

    print_table(["m/s", "0.5%", "0.5°", "Wrong"], rows())


def deck(seeds: range) -> None:
    """Another turbine: the case that `windftc tune` wrote, in the variable CASE."""
    path = Path(os.environ["CASE"])
    keys = yaml.safe_load(path.read_text())
    keys = {key: value for key, value in keys.items() if key not in ("duration", "wind", "seed")}
    size = (keys["drivetrain"]["rotor_radius"] / 63.0) ** 3  # as a root moment grows
    moments = {"noise": 5e4 * size, "zero_error": 2e4 * size}
    keys |= {"turbine": str(path.parent / keys["turbine"]), "time_step": 0.05}
    keys["sensors"] = {"root_moment": moments, "acceleration": {"noise": 0.01}}
    _size_table([_angle(0.5), _mass(1.0)], seeds, **keys)


STUDIES: list[Callable[[range], None]] = [
    *(sizes, smallest, barge, names, wind, healthy, production),
    *(tower, rebalance, fatigue, openfast, deck),
]

if __name__ == "__main__":
    first, count = map(int, [*sys.argv[2:], *("1001", "3")[len(sys.argv) - 2 :]])
    {study.__name__: study for study in STUDIES}[sys.argv[1]](range(first, first + count))
