"""Writes the reference of case keys from the settings classes, for `make docs`."""

import inspect
import json
from collections.abc import Iterable, Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from windftc.core.settings import PartSettings, Settings
from windftc.diagnosis import DIAGNOSERS
from windftc.hardware import FAULTS, PLANT_FAULTS
from windftc.hardware.fault_settings import FaultSettings
from windftc.laws import PITCH_LAWS, TORQUE_LAWS
from windftc.laws.hysteresis_settings import HysteresisSettings
from windftc.laws.ipc_settings import IpcSettings
from windftc.laws.production.settings import ProductionSettings
from windftc.own.serial_settings import SerialSettings
from windftc.own.settings import DisconSettings, PythonClass
from windftc.supervisor.safe_stop_settings import SafeStopSettings
from windftc.supervisor.settings import SupervisorSettings
from windftc.tolerance import COMPENSATORS
from windftc_tools.case.schema import Case

PARTS: dict[str, Iterable[type[PartSettings]]] = {
    "Pitch laws": PITCH_LAWS,
    "Torque laws": TORQUE_LAWS,
    "Diagnosers": DIAGNOSERS,
    "Tolerance": [*COMPENSATORS, SafeStopSettings],
}
SWITCHES: dict[str, type[Settings]] = {
    "production": ProductionSettings,
    "ipc": IpcSettings,
    "hysteresis": HysteresisSettings,
    "python": PythonClass,
    "discon": DisconSettings,
    "serial": SerialSettings,
}
BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def reference() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield "# Case keys\n\n`make docs` writes this page. [Cases](cases.md) says how to use it."
    yield from _table(_fields(Case))
    yield (
        "\nThe laws' defaults below are those of the `published` preset on a fixed turbine. "
        "[Control laws](laws.md) says what the other presets change."
    )
    for title, table in PARTS.items():
        yield f"\n## {title}"
        for part in table:
            yield from _part(part, skip={"kind"})
    for key, block in SWITCHES.items():
        yield f"\n## `control.{key}`\n\n{inspect.getdoc(block)}"
        yield from _table(_fields(block))
    yield f"\n## `supervisor`\n\n{inspect.getdoc(SupervisorSettings)}"
    yield from _table(_fields(SupervisorSettings))
    yield f"\n## Faults\n\n{inspect.getdoc(FaultSettings)}"
    yield from _table((key, field) for key, field in _fields(FaultSettings) if key != "kind")
    faults: list[type[PartSettings]] = [*FAULTS, *PLANT_FAULTS]
    for part in faults:
        yield from _part(part, skip=set(FaultSettings.model_fields))


def _part(part: type[PartSettings], skip: set[str]) -> Iterator[str]:
    yield f"\n### {', '.join(f'`{kind}`' for kind in part.kinds())}\n\n{inspect.getdoc(part)}"
    yield from _table((key, field) for key, field in _fields(part) if key not in skip)


def _fields(block: type[Settings], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    for key, field in block.model_fields.items():
        choices: tuple[Any, ...] = (field.annotation, *get_args(field.annotation))
        inner = next((choice for choice in choices if _is_block(choice)), None)
        if inner and not field.description:
            yield from _fields(inner, f"{prefix}{key}.")
        else:
            yield prefix + key, field


def _is_block(annotation: Any) -> bool:
    return (
        get_origin(annotation) is None
        and inspect.isclass(annotation)
        and issubclass(annotation, Settings)
    )


def _table(fields: Iterable[tuple[str, FieldInfo]]) -> Iterator[str]:
    yield "\n| Key | Default | Allowed | Meaning |\n| --- | --- | --- | --- |"
    for key, field in fields:
        default = field.get_default(call_default_factory=True, validated_data={})
        default = default.kind if isinstance(default, PartSettings) else default
        default = {} if isinstance(default, Settings) else default
        shown = "required" if field.is_required() else json.dumps(default)
        allowed = [
            f"{sign} {getattr(limit, name):.10g}"
            for limit in field.metadata
            for name, sign in BOUNDS.items()
            if hasattr(limit, name)
        ]
        if get_origin(field.annotation) is Literal:
            allowed = list(map(str, get_args(field.annotation)))
        cells = (f"`{key}`", shown.strip('"'), ", ".join(allowed), field.description or "")
        yield f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    print(reference(), end="")
