"""The failure modes of a turbine: each kind of fault, at each of its components and sizes.

Nothing here lists the kinds. They come from the hardware's table, the components from each kind's
keys, and the sizes from its `sizes`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, get_args

from windftc.core.errors import WindftcError
from windftc.core.settings import suggest
from windftc.core.signals import BLADES
from windftc.hardware import FAULTS, PLANT_FAULTS
from windftc.hardware.fault_settings import (
    ANGLE_SENSORS,
    BLADE_SENSORS,
    DUPLICATED_SENSORS,
    FaultSettings,
    Gain,
    SensorFaultSettings,
    Share,
)
from windftc.own.settings import OwnPartSettings
from windftc_tools.case.schema import Case

Keys = dict[str, Any]

ROOT_MOMENT = 8e6  # N·m; the 5 MW turbine's mean near rated wind
# What a `Share` is a share of, where the turbine has no rating for it.
TYPICAL = {
    "pitch": 20.0,  # deg, as in a strong wind
    "azimuth": 180.0,  # deg, the largest error there is
    "wind": 12.0,  # m/s, about rated
    "fore_aft_acceleration": 3.0,  # m/s², the supervisor's limit on land
    "sideways_acceleration": 3.0,
}


@dataclass(frozen=True)
class Mode:
    """A fault without its time, and without the choice among components that are alike."""

    place: Keys  # its kind, and the keys that say where it is
    size: Keys
    alike: dict[str, Sequence[int]]  # the choices of `blade` and `number`

    @property
    def kind(self) -> str:
        return str(self.place["kind"])

    @property
    def words(self) -> set[str]:
        """Those by which a user selects it."""
        return {self.kind, *(("sensor", self.place["sensor"]) if "sensor" in self.place else ())}

    @property
    def size_label(self) -> str:
        return " ".join(
            f"{key}={value:g}" if isinstance(value, float) else f"{key}={value}"
            for key, value in self.size.items()
        )

    @property
    def label(self) -> str:
        where = self.place.get("sensor", "all" * (self.place.get("blade") == "all"))
        return " ".join(filter(None, (self.kind, where, self.size_label)))

    def placed(self, start: float, chance: Random) -> Keys:
        """Return the keys of a fault in a case."""
        keys = self.place | self.size | {key: chance.choice(of) for key, of in self.alike.items()}
        end = {"end": round(start + keys["end"], 6)} if keys.get("end") else {}
        return keys | {"start": start} | end


def modes_of(case: Case, scale: float) -> list[Mode]:
    """List every mode of every kind, and the case's own Python faults. Some may not fit it."""
    kinds: list[type[FaultSettings]] = [*FAULTS, *PLANT_FAULTS]
    ours = [
        Mode(place, _sized(size, place, settings, case, scale), alike)
        for settings in kinds
        for kind in settings.kinds()
        for place, alike in _places(settings, kind, case)
        for size in settings.sizes
        if "rotor_factor" not in size or place["sensor"] == "generator_speed"
    ]
    own = [fault for fault in case.faults if isinstance(fault, OwnPartSettings)]
    return ours + [_own_mode(fault) for fault in own]


def selected(modes: list[Mode], choices: Sequence[str]) -> list[Mode]:
    """Keep the modes that have all the words of one of the choices."""
    known = sorted({word for mode in modes for word in mode.words})
    wanted = [set(choice.lower().split()) for choice in choices]
    for choice, words in zip(choices, wanted, strict=True):
        for word in sorted(words.difference(known)):
            raise WindftcError(f"--fault: no fault or sensor is '{word}'. {suggest(word, known)}")
        if not words or not any(words <= mode.words for mode in modes):
            raise WindftcError(f"--fault: no one fault is '{choice}'. Repeat the option for each.")
    return [mode for mode in modes if not wanted or any(words <= mode.words for words in wanted)]


def _places(
    settings: type[FaultSettings], kind: str, case: Case
) -> Iterator[tuple[Keys, dict[str, Sequence[int]]]]:
    fields = settings.model_fields
    blades: dict[str, Sequence[int]] = {"blade": range(1, BLADES + 1)}
    if issubclass(settings, SensorFaultSettings):
        for sensor in get_args(fields["sensor"].annotation):
            alike = dict(blades) if sensor in BLADE_SENSORS else {}
            if case.sensors.duplicated and sensor in DUPLICATED_SENSORS:
                alike["number"] = (1, 2)
            yield {"kind": kind, "sensor": sensor}, alike
        return
    yield {"kind": kind}, blades if "blade" in fields else {}
    if "blade" in fields and "all" in get_args(fields["blade"].annotation):
        yield {"kind": kind, "blade": "all"}, {}


def _sized(
    size: Keys, place: Keys, settings: type[FaultSettings], case: Case, scale: float
) -> Keys:
    sensor, keys = place.get("sensor"), {}
    for key, value in size.items():
        if isinstance(value, Share):
            value = value * _typical(case)[sensor or "generator_torque"]
            if sensor in ANGLE_SENSORS:
                key = next(name for name in settings.model_fields if name.startswith(f"{key}_deg"))
        if isinstance(value, float):
            value = float(f"{value**scale if isinstance(value, Gain) else value * scale:.3g}")
        keys[key] = value
    return keys


def _typical(case: Case) -> dict[str, float]:
    ratings = case.ratings
    return TYPICAL | {
        "rotor_speed": ratings.generator_speed / case.drivetrain.gear_ratio,
        "generator_speed": ratings.generator_speed,
        "generator_torque": ratings.torque,
        "power": ratings.power,
        "root_moment": ROOT_MOMENT * case.scales.thrust * case.scales.radius,
    }


def _own_mode(fault: FaultSettings) -> Mode:
    keys = fault.model_dump(mode="json", exclude={"start", "end"})
    lasts = {} if fault.end is None else {"end": fault.end - fault.start}
    return Mode(keys, lasts, {})
