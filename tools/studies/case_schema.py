"""Writes the JSON Schema of a case from the settings classes, for `make docs`.

Pydantic's own schema knows neither the tables of parts nor the short forms. This one states no
defaults: they depend on the turbine and the preset, and an editor would type them in.
"""

import inspect
import json
from collections.abc import Iterable
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import TypeAdapter

from windftc.core.hardware_settings import ActuatorSettings
from windftc.core.settings import PartSettings, Settings
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.settings import DiagnoserSettings
from windftc.hardware import FAULTS, PLANT_FAULTS
from windftc.hardware.fault_settings import FaultSettings
from windftc.laws import PITCH_LAWS, TORQUE_LAWS
from windftc.laws.hysteresis_settings import HysteresisSettings
from windftc.laws.ipc_settings import IpcSettings
from windftc.laws.production.settings import ProductionSettings
from windftc.laws.settings import PitchSettings, TorqueSettings
from windftc.own import settings as own
from windftc.own.control_settings import ControlSettings
from windftc.own.serial_settings import SerialSettings
from windftc.supervisor.safe_stop_settings import SafeStopSettings
from windftc.supervisor.settings import SupervisorSettings
from windftc.tolerance import COMPENSATORS
from windftc.tolerance.settings import CompensatorSettings
from windftc_tools.case.schema import Case

Schema = dict[str, Any]

# The parts that may stand where a key has this type.
CHOICES: dict[type[PartSettings], Iterable[type[PartSettings]]] = {
    PitchSettings: PITCH_LAWS,
    TorqueSettings: TORQUE_LAWS,
    ActuatorSettings: [ActuatorSettings],
    FaultSettings: [*FAULTS, *PLANT_FAULTS],
    DiagnoserSettings: DIAGNOSERS,
    CompensatorSettings: [*COMPENSATORS, SafeStopSettings],
}
HAVE_A_DEFAULT_KIND = (PitchSettings, TorqueSettings, ActuatorSettings)
IN_PYTHON: dict[type[PartSettings], list[type[PartSettings]]] = {
    FaultSettings: [
        own.OwnBladeFaultSettings,
        own.OwnConverterFaultSettings,
        own.OwnSensorFaultSettings,
    ],
    DiagnoserSettings: [own.OwnDiagnoserSettings],
}
SWITCHES = (ProductionSettings, IpcSettings, HysteresisSettings, SupervisorSettings)
SHORT_FORMS: dict[type[Settings], Schema] = {
    ControlSettings: {"const": "production"},
    own.PythonClass: {"type": "string", "pattern": r"^.+: *\w+$"},
    SerialSettings: {"type": "string"},
    **{block: {"type": "boolean"} for block in SWITCHES},
}


class Writer:
    """Collects a definition for each settings class that it meets."""

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}

    def block(self, block: type[Settings]) -> Schema:
        if block.__name__ not in self.definitions:
            fields = block.model_fields
            required = [key for key, field in fields.items() if field.is_required()]
            if issubclass(block, PartSettings) and "kind" in required:
                required.remove("kind")  # the choice among the parts asks for it
            self.definitions[block.__name__] = {
                "description": " ".join((inspect.getdoc(block) or "").split()),
                "type": ["object", "null"],
                "properties": {key: self._key(block, key) for key in fields},
                "additionalProperties": False,
            } | ({"required": required} if required else {})
        return {"$ref": f"#/definitions/{block.__name__}"}

    def _key(self, block: type[Settings], key: str) -> Schema:
        field = block.model_fields[key]
        validators = block.__pydantic_decorators__.field_validators.values()
        # Each list that is read by a validator of its own also takes one item alone.
        is_lenient = any(key in v.info.fields and v.info.mode == "before" for v in validators)
        has_block = _holds_block(field.annotation)
        kind = field.annotation if has_block else field.rebuild_annotation()
        schema = self._value(kind, is_lenient)
        if not field.description:
            return schema
        # In draft 7, whatever stands beside a reference is ignored.
        return {"description": field.description} | (
            {"allOf": [schema]} if "$ref" in schema else schema
        )

    def _value(self, kind: Any, is_lenient: bool = False) -> Schema:
        origin, inner = get_origin(kind), get_args(kind)
        if not is_lenient and not _holds_block(kind):
            return TypeAdapter(kind).json_schema()
        if origin is Annotated:
            return self._value(inner[0], is_lenient)
        if origin in (Union, UnionType):
            return {"anyOf": [self._value(choice, is_lenient) for choice in inner]}
        if origin is tuple:
            item = self._value(inner[0])
            items = {"type": ["array", "null"] if is_lenient else "array", "items": item}
            return {"anyOf": [items, item]} if is_lenient else items
        if origin is dict:
            return {"type": "object", "additionalProperties": self._value(inner[1])}
        if kind in CHOICES:
            return self._choice(kind)
        if kind in SHORT_FORMS:
            return {"anyOf": [self.block(kind), SHORT_FORMS[kind]]}
        return self.block(kind) if _holds_block(kind) else self._value(kind)

    def _choice(self, base: type[PartSettings]) -> Schema:
        """A part is its name, or a block whose `kind` says which other keys it takes."""
        parts = list(CHOICES[base])
        names = {"enum": [kind for part in parts for kind in part.kinds()]}
        keys: Schema = {
            "properties": {"kind": names},
            "allOf": [
                {
                    "if": {"required": ["kind"], "properties": {"kind": {"enum": part.kinds()}}},
                    "then": self.block(part),
                }
                for part in parts
            ],
        }
        if base in HAVE_A_DEFAULT_KIND:
            keys |= {"if": {"required": ["kind"]}, "else": {"anyOf": list(map(self.block, parts))}}
        else:
            keys |= {"required": ["kind"]}
        if base in IN_PYTHON:
            classes = list(map(self.block, IN_PYTHON[base]))
            keys = {"if": {"required": ["python"]}, "then": {"anyOf": classes}, "else": keys}
        name = base.__name__.replace("Settings", "Choice")
        self.definitions[name] = {"anyOf": [names, {"type": "object"} | keys]}
        return {"$ref": f"#/definitions/{name}"}


def _holds_block(kind: Any) -> bool:
    if get_origin(kind):
        return any(map(_holds_block, get_args(kind)))
    return inspect.isclass(kind) and issubclass(kind, Settings)


def schema_text() -> str:
    writer = Writer()
    writer.block(Case)
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "A windftc case"}
    schema = head | writer.definitions.pop(Case.__name__) | {"definitions": writer.definitions}
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    print(schema_text(), end="")
