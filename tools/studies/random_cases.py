"""Draws valid cases at random. A case's number is its seed, so the number alone repeats it."""

from pathlib import Path
from random import Random
from typing import Any

import yaml

from windftc.core.errors import CaseError
from windftc.core.hardware_settings import DRIVES
from windftc.core.turbines import MODELLED_TURBINES
from windftc.diagnosis import DIAGNOSERS
from windftc.tolerance import COMPENSATORS
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.fmea.modes import modes_of

Keys = dict[str, Any]

DURATION = 100.0  # s
LEARNING = 40.0  # s
FAULTS_BEGIN = (50.0, 80.0)  # s
STEPS = (0.00625, 0.0125, 0.0125, 0.02, 0.025, 0.05, 0.1)
WINDS = (5, 22)  # m/s, between which a healthy turbine in mild turbulence should produce
ASKEW_DEG = 25  # the largest yaw error in which a case starts in production
NOISY_SENSORS = {
    "pitch": {"noise_deg": 0.02},
    "rotor_speed": {"noise": 0.005},
    "generator_speed": {"noise": 0.05},
    "generator_torque": {"noise": 100},
    "power": {"noise": 5000},
    "wind": {"noise": 0.5},
    "root_moment": {"noise": 50000},
    "azimuth": {"noise_deg": 0.1},
    "acceleration": {"noise": 0.01},
}


def draw_case(number: int, path: Path) -> Case:
    """Write a case to `path`, and load it as a user would.

    It grows by one choice at a time, and keeps each that windftc does not refuse. So nothing here
    knows which parts go together, and a new diagnoser, compensator or fault joins by itself.
    """
    chance = Random(number)
    keys: Keys = _turbine_and_weather(chance) | {"seed": number}
    case = _load(keys, path)

    def offer(**more: Any) -> None:
        nonlocal keys, case
        try:
            case, keys = _load(keys | more, path), keys | more
        except CaseError:
            _save(keys, path)

    if not case.traits.is_benchmark:  # whose engine refuses a long step
        offer(time_step=chance.choice(STEPS))
    offer(actuators=chance.choice(["modelled", "modelled", "ideal", *DRIVES]))
    noisy = {name: each for name, each in NOISY_SENSORS.items() if chance.random() < 0.5}
    offer(sensors=noisy | {"duplicated": chance.random() < 0.5})
    offer(control=_control(chance))
    if chance.random() < 0.7:
        offer(supervisor={"yaw_rate_deg_s": chance.choice([0.3, 2, 5]), "restart_delay": 5})
    if case.supervisor and chance.random() < 0.3:
        offer(start=chance.choice(["idling", "rest"]))
    if chance.random() < 0.5:
        most = ASKEW_DEG if case.start == "production" else 179
        offer(wind=keys["wind"] | {"direction_deg": chance.randint(-most, most)})
    for diagnoser in _diagnosers(chance, case):
        offer(diagnosis=[*keys.get("diagnosis", []), diagnoser])
    for compensator in _compensators(chance):
        offer(tolerance=[*keys.get("tolerance", []), compensator])
    for _ in range(chance.choice([0, 1, 1, 2, 3])):
        modes = modes_of(case, scale=chance.choice([0.5, 1.0, 2.0]))
        kind = chance.choice(sorted({mode.kind for mode in modes}))
        # Sensors have most of the modes, and would have few of the draws by kind alone.
        mode = chance.choice(chance.choice([modes, [each for each in modes if each.kind == kind]]))
        fault = mode.placed(round(chance.uniform(*FAULTS_BEGIN), 1), chance)
        offer(faults=[*keys.get("faults", []), fault])
    return case


def _turbine_and_weather(chance: Random) -> Keys:
    turbine = chance.choice([*MODELLED_TURBINES, *MODELLED_TURBINES, "benchmark"])
    wind: Keys = {"speed": chance.randint(*WINDS), "turbulence": chance.choice([0, 0.05, 0.1])}
    keys = {"turbine": turbine, "duration": DURATION, "wind": wind}
    if turbine == "benchmark":
        return keys
    if wind["turbulence"]:
        wind |= {"generator": "builtin", "grid_points": 9}  # the quickest to make
    return keys | ({} if turbine == "onshore" else {"waves": {"height": chance.choice([0, 0, 2])}})


def _control(chance: Random) -> Keys:
    apart = {
        "pitch": chance.choice(["gspi", "sta"]),
        "torque": chance.choice(["baseline", "constant", "sta", "chattering"]),
    }
    laws: Keys = chance.choice([apart, {"production": True}, {"pitch": "mpc", "torque": "mpc"}])
    extras = (("ipc", 0.3), ("hysteresis", 0.15))
    return laws | {name: True for name, share in extras if chance.random() < share}


def _diagnosers(chance: Random, case: Case) -> list[Keys]:
    kinds = [kind for settings in DIAGNOSERS for kind in settings.kinds() if kind != "likelihood"]
    chosen: list[Keys] = [{"kind": kind} for kind in chance.sample(kinds, chance.randint(0, 2))]
    learns = case.actuators.kind in DRIVES or chance.random() < 0.3
    likelihood: Keys = {"kind": "likelihood"} | ({"learn": LEARNING} if learns else {})
    return chosen + [likelihood] * (chance.random() < 0.7)


def _compensators(chance: Random) -> list[Keys]:
    kinds = [kind for settings in COMPENSATORS for kind in settings.kinds()]
    chosen: list[Keys] = [{"kind": kind} for kind in chance.sample(kinds, chance.randint(0, 3))]
    stop = {"kind": "safe_stop", "strategy": chance.choice(["feather", "balanced"])}
    return chosen + [stop] * (chance.random() < 0.4)


def _save(keys: Keys, path: Path) -> None:
    path.write_text(yaml.safe_dump(keys, default_flow_style=None), encoding="utf-8")


def _load(keys: Keys, path: Path) -> Case:
    _save(keys, path)
    return load_case(str(path))
