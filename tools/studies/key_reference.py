"""Writes the reference of case keys from the settings classes, for `make docs`."""

import inspect
import json
from collections.abc import Iterable, Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from windftc.core.description_settings import Description
from windftc.core.settings import PartSettings, Settings
from windftc.diagnosis.settings import DiagnoserSettings
from windftc.hardware.fault_settings import FaultSettings, SensorFaultSettings
from windftc.laws.settings import PitchSettings, TorqueSettings
from windftc.tolerance.settings import CompensatorSettings
from windftc_tools.case.schema import Case

from .case_schema import CHOICES

Keys = list[tuple[str, FieldInfo]]

OPENING = """# Case keys

This page lists every key of [a case file](cases.md). `make docs` writes it from the code.

- A dot stands for a level of the file. So `wind.speed` is `wind: {speed: 14}` in a file, and
  `--set wind.speed=14` in a command.
- A law, a fault, a diagnoser or a compensator is written as its name, such as `likelihood`. To
  change its keys, write `{kind: likelihood, learn: 300}`.
- Units are SI, unless a key's name has another, as `noise_deg` does.
- The defaults are those of the onshore turbine. The laws' are those of the `published` preset, and
  [Control laws](laws.md#presets) says what the default preset, `tuned`, changes.
"""
# Each title, with the type of its parts and the key under which they stand.
PARTS: dict[str, tuple[type[PartSettings], str]] = {
    "Pitch laws": (PitchSettings, "control.pitch"),
    "Torque laws": (TorqueSettings, "control.torque"),
    "Faults": (FaultSettings, "faults"),
    "Diagnosers": (DiagnoserSettings, "diagnosis"),
    "Tolerance": (CompensatorSettings, "tolerance"),
}
BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def reference() -> str:
    sections = dict(_sections())
    contents = ", ".join(f"[{title}](#{_anchor(title)})" for title in sections)
    texts = (f"## {title}\n\n{text}" for title, text in sections.items())
    return "\n\n".join([f"{OPENING}\n{contents}", *texts]) + "\n"


def _anchor(title: str) -> str:
    return title.lower().replace("`", "").replace(".", "").replace(" ", "-")


def _sections() -> Iterator[tuple[str, str]]:
    fields = Case.model_fields
    yield "The top level", _table([(key, f) for key, f in fields.items() if f.description])
    for key, field in fields.items():
        if block := _block_of(field):
            yield f"`{key}`", _section(block, f"{key}.")
            if key == "control":
                for name, inner in block.model_fields.items():
                    if (switch := _block_of(inner)) and switch not in CHOICES:
                        yield f"`control.{name}`", _section(switch)
    for title, (base, key) in PARTS.items():
        yield title, "\n\n".join(_parts(base, key))


def _section(block: type[Settings], prefix: str = "") -> str:
    return f"{inspect.getdoc(block)}\n\n{_table(_keys(block, prefix))}"


def _parts(base: type[PartSettings], place: str) -> Iterator[str]:
    """List the keys that all the parts share once, and likewise those of the sensors' faults."""
    shared = [(key, field) for key, field in _keys(base) if key != "kind"]
    yield f"They stand under `{place}`." + " All of them have these keys." * bool(shared)
    yield from [_table(shared)] * bool(shared)
    if base is FaultSettings:
        yield "A sensor's fault also has these."
        of_sensors = [
            pair for pair in _keys(SensorFaultSettings) if pair[0] not in base.model_fields
        ]
        yield _table(of_sensors)
    for part in CHOICES[base]:
        listed = SensorFaultSettings if issubclass(part, SensorFaultSettings) else base
        yield f"### {', '.join(f'`{kind}`' for kind in part.kinds())}\n\n{inspect.getdoc(part)}"
        keys = [(key, field) for key, field in _keys(part) if key not in listed.model_fields]
        yield from [_table(keys)] * bool(keys)


def _keys(block: type[Settings], prefix: str = "") -> Keys:
    """A block with a description gets one row, since its keys stand elsewhere."""
    keys: Keys = []
    for key, field in block.model_fields.items():
        inner = _block_of(field)
        if field.description or not inner:
            keys.append((prefix + key, field))
        if inner and (not field.description or block is Description):
            keys += _keys(inner, f"{prefix}{key}.")
    return keys


def _choices(field: FieldInfo) -> tuple[Any, ...]:
    return (field.annotation, *get_args(field.annotation))


def _block_of(field: FieldInfo) -> type[Settings] | None:
    if get_origin(field.annotation) in (tuple, dict):
        return None
    classes = (each for each in _choices(field) if not get_origin(each) and inspect.isclass(each))
    return next((each for each in classes if issubclass(each, Settings)), None)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True, validated_data={})
    if isinstance(default, Settings):
        return default.kind if isinstance(default, PartSettings) else "{}"
    return f"{default:.10g}" if isinstance(default, float) else json.dumps(default).strip('"')


def _allowed(field: FieldInfo) -> str:
    bounds = [
        f"{sign} {getattr(limit, name):.10g}"
        for limit in field.metadata
        for name, sign in BOUNDS.items()
        if hasattr(limit, name)
    ]
    words = [w for each in _choices(field) if get_origin(each) is Literal for w in get_args(each)]
    return ", ".join(
        [*bounds, *["a number"] * (float in _choices(field) and bool(words)), *map(str, words)]
    )


def _table(keys: Iterable[tuple[str, FieldInfo]]) -> str:
    rows = [("Key", "Default", "Allowed", "Meaning"), ("---",) * 4]
    rows += [(f"`{key}`", _default(f), _allowed(f), f.description or "") for key, f in keys]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


if __name__ == "__main__":
    print(reference(), end="")
