"""The case keys that name users' own code."""

import re
import tokenize
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from windftc.core.settings import BadKey, PartSettings, Settings, one_of
from windftc.core.signals import PLACES
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.settings import SUFFIXES, DiagnoserSettings
from windftc.hardware.fault_settings import (
    DUPLICATED_SENSORS,
    BladeFaultSettings,
    ConverterFaultSettings,
    SensorFaultSettings,
)

AbsolutePath = Annotated[Path, AfterValidator(lambda path: path.expanduser().absolute())]


class PythonClass(Settings):
    """A class in a Python file. `my_law.py:MyLaw` is short for its `file` and `name`."""

    file: AbsolutePath = Field(description="Its path, relative to the case file")
    name: str = Field(description="The name of the class")
    parameters: dict[str, Any] = Field(
        default_factory=dict, description="Keyword arguments of the class"
    )
    source: str = Field(
        default="", description="The file's text, which a run records; it runs in the file's place"
    )

    @model_validator(mode="before")
    @classmethod
    def _read_source(cls, given: Any) -> Any:
        block = spelled_out(given)
        if isinstance(block, str):
            raise ValueError(f"write it as file.py:Class, not '{block}'.")
        if not isinstance(block, dict) or block.get("source") or not block.get("file"):
            return block
        path = Path(str(block["file"])).expanduser()
        try:
            return block | {"source": read_source(path)}
        except OSError as error:
            raise ValueError(f"cannot read {path}: {error.strerror}.") from None
        except (SyntaxError, ValueError):
            raise ValueError(f"{path} is not UTF-8 text. Save the file as UTF-8.") from None


def read_source(path: Path) -> str:
    with tokenize.open(path) as file:
        return file.read()


def spelled_out(python: Any) -> Any:
    """Turn `file.py:Class` into a block. A `--set` below that text has moved it to `kind`."""
    if isinstance(python, dict) and isinstance(short := spelled_out(python.get("kind")), dict):
        return short | {key: value for key, value in python.items() if key != "kind"}
    if isinstance(python, str) and (match := re.fullmatch(r"(.+?) *: *(\w+)", python)):
        return {"file": match[1], "name": match[2]}
    return python


class DisconSettings(Settings):
    """A Bladed-style library, which runs inside ours."""

    library: AbsolutePath = Field(description="Its path, relative to the case file")
    input: AbsolutePath | None = Field(default=None, description="Its input file, if it has one")
    procedure: str = Field(default="DISCON", description="Its entry point")
    beyond_limits: Literal["stop", "clip"] = Field(
        default="stop", description="What a demand beyond the case's `limits` does"
    )


class OwnPartSettings(PartSettings):
    """A fault or a diagnoser that is written in Python."""

    python: PythonClass = Field(description="The class")
    kind: str = Field(
        pattern=r"^[a-z][a-z0-9_]*$", description="Its name in results; by default the class's"
    )

    @model_validator(mode="before")
    @classmethod
    def _name_after_class(cls, block: dict[str, Any]) -> dict[str, Any]:
        python = spelled_out(block["python"])
        name = str(python.get("name")) if isinstance(python, dict) else "own"
        words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name)
        return block | {"kind": str(block.get("kind") or words).lower()}


class OwnDiagnoserSettings(OwnPartSettings, DiagnoserSettings):
    """A user's diagnoser, which may give a verdict on every place."""

    @model_validator(mode="after")
    def _check_name(self) -> Self:
        if any(self.kind in settings.kinds() for settings in DIAGNOSERS):
            raise BadKey(("kind",), f"windftc has a diagnoser {self.kind}. Set another 'kind'.")
        return self

    def verdict_channels(self) -> dict[str, str]:
        stem = self.kind.title().replace("_", "")[:7]
        return {place: f"{stem}Vd{SUFFIXES[place]}" for place in PLACES}


class OwnBladeFaultSettings(OwnPartSettings, BladeFaultSettings):
    """A user's fault, which changes the demand that reaches one pitch actuator."""

    actuator: Literal["pitch"] = "pitch"


class OwnConverterFaultSettings(OwnPartSettings, ConverterFaultSettings):
    """A user's fault, which changes the demand that reaches the converter."""

    actuator: Literal["converter"]


class OwnSensorFaultSettings(OwnPartSettings, SensorFaultSettings):
    """A user's fault, which changes what one sensor reads."""

    @model_validator(mode="after")
    def _check_sensor(self) -> Self:
        if self.sensor not in (known := (*DUPLICATED_SENSORS, "generator_torque")):
            raise BadKey(("sensor",), f"your own fault can change only: {', '.join(known)}.")
        return self

    def size(self) -> None:
        return None


def _own_fault(block: dict[str, Any]) -> PartSettings:
    if "sensor" in block:
        return OwnSensorFaultSettings.model_validate(block)
    actuator = str(block.get("actuator", "pitch")).lower()
    if actuator not in ("pitch", "converter"):
        raise BadKey(("actuator",), f"should be 'pitch' or 'converter', not '{actuator}'.")
    settings = OwnBladeFaultSettings if actuator == "pitch" else OwnConverterFaultSettings
    return settings.model_validate(block)


def _names_python(part: Any) -> bool:
    return isinstance(part, dict) and "python" in part


def fault_or_own(table: Iterable[type[PartSettings]]) -> BeforeValidator:
    ours: Any = one_of(table).func
    return BeforeValidator(lambda part: (_own_fault if _names_python(part) else ours)(part))


def diagnoser_or_own(table: Iterable[type[PartSettings]]) -> BeforeValidator:
    ours: Any = one_of(table).func
    own = OwnDiagnoserSettings.model_validate
    return BeforeValidator(lambda part: (own if _names_python(part) else ours)(part))


def own_parts(data: dict[str, Any]) -> list[dict[str, Any]]:
    """List the blocks among the unchecked keys of a case that name a Python class."""
    parts: list[Any] = [data.get("control")]
    for group in (data.get("faults"), data.get("diagnosis")):
        parts += group if isinstance(group, list) else [group]
    return [part for part in parts if _names_python(part) and part["python"]]


def anchor_paths(data: dict[str, Any], folder: Path) -> None:
    """Make the files that the unchecked keys of a case name relative to `folder`."""

    def anchor(block: Any, key: str) -> None:
        if isinstance(block, dict) and isinstance(block.get(key), str):
            block[key] = str((folder / Path(block[key]).expanduser()).absolute())

    control = data.get("control")
    for part in own_parts(data):
        part["python"] = spelled_out(part["python"])
        anchor(part["python"], "file")
    if isinstance(control, dict):
        anchor(control.get("discon"), "library")
        anchor(control.get("discon"), "input")
    anchor(data.get("wind"), "file")
    if str(data.get("turbine")).lower().endswith(".fst"):
        anchor(data, "turbine")
