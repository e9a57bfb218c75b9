"""A whole case: the controller's keys, and those of the world around it."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import Field, field_serializer, field_validator, model_validator

import openfast_cases
from windftc.case import SHIPPED_TURBINES, ControllerCase
from windftc.casefile import CaseFile
from windftc.controller import Controller
from windftc.errors import CaseError
from windftc.own.settings import anchor_paths
from windftc.settings import BadKey, Settings, suggest
from windftc_tools.own_deck.deck import fill_from_deck

MAX_DURATION = 36_000.0
MAX_STEPS = 10_000_000

Speed = Annotated[float, Field(ge=3, le=40)]


class WindSettings(Settings):
    """IEC Kaimal turbulence on a power-law profile, or a TurbSim file."""

    speed: Speed = Field(default=18.0, description="Mean at hub height, m/s")
    turbulence: float = Field(
        default=0.15, ge=0, le=0.6, description="Intensity at the hub, as a fraction; 0 is steady"
    )
    shear: float = Field(default=0.2, ge=0, le=1, description="Exponent of the profile")
    grid_points: int = Field(default=15, ge=9, le=41, description="On each side of the grid; odd")
    generator: Literal["auto", "turbsim", "builtin"] = Field(
        default="auto", description="`auto` takes TurbSim when it is found"
    )
    file: Path | None = Field(
        default=None, description="A .bts file, relative to the case file; replaces the keys above"
    )
    schedule: tuple[tuple[float, Speed], ...] | None = Field(
        default=None, description="For the benchmark: [time, mean speed] pairs; replaces `speed`"
    )

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        if self.grid_points % 2 == 0:
            raise BadKey(("grid_points",), "must be odd, so that the hub is a point of the grid.")
        if any(a[0] >= b[0] for a, b in itertools.pairwise(self.schedule or ())):
            raise BadKey(("schedule",), "its times must rise.")
        return self


class WaveSettings(Settings):
    """A JONSWAP sea that travels with the wind. Defaults: the North Sea site of Tutivén (2018)."""

    height: float = Field(
        default=3.673, ge=0, le=16, description="Significant height, m; 0 is calm"
    )
    period: float = Field(default=13.376, ge=3, le=30, description="Peak period, s")


class ScoringSettings(Settings):
    """How a run is scored."""

    skip: float | None = Field(
        default=None,
        ge=0,
        description="Seconds left out at the start; null is 30, or half of a run under 60 s",
    )


class Checksum(Settings):
    """The contents of one of the user's own files, when a run used it."""

    file: Path
    sha256: str


class Case(ControllerCase):
    """All that is needed to repeat a run."""

    description: str = Field(default="", max_length=1000, description="Shown in the report")
    turbine: str = Field(
        default="onshore", description="onshore, jacket, barge, benchmark, or your own .fst file"
    )
    duration: float = Field(default=700.0, gt=0, le=MAX_DURATION, description="Simulated time, s")
    time_step: float = Field(
        default=0.0125, ge=0.001, le=0.1, description="Step of the controller and the output, s"
    )
    wind: WindSettings = Field(default_factory=WindSettings)
    waves: WaveSettings | None = None
    scoring: ScoringSettings = Field(default_factory=ScoringSettings)
    checksums: tuple[Checksum, ...] = Field(
        default=(), description="Of your own deck and library, which a run records and checks"
    )

    @field_validator("turbine")
    @classmethod
    def _check_turbine(cls, name: str) -> str:
        if name.lower().endswith(".fst"):
            return str(Path(name).expanduser().absolute())
        if name.lower() not in SHIPPED_TURBINES:
            hint = suggest(name.lower(), SHIPPED_TURBINES)
            raise ValueError(f"'{name}' is neither a shipped turbine nor a .fst file. {hint}")
        return name.lower()

    @field_serializer("wind", mode="wrap")
    def _only_keys_that_apply(self, wind: WindSettings, serialize: Any) -> Any:
        keys = serialize(wind)
        return {"file": keys["file"]} if self.has_own_turbine else keys

    @field_validator("description", mode="before")
    @classmethod
    def _allow_empty(cls, text: Any) -> Any:
        return "" if text is None else text

    @model_validator(mode="before")
    @classmethod
    def _fill_environment(cls, data: Any) -> Any:
        if str(data.get("turbine")).lower() == "benchmark":
            return {"time_step": 0.01} | data
        at_sea = str(data.get("turbine")).lower() in ("jacket", "barge")
        return data | {"waves": {}} if at_sea and data.get("waves") is None else data

    @model_validator(mode="after")
    def _check_environment(self) -> Self:
        if self.waves is not None and self.turbine in ("onshore", "benchmark"):
            raise BadKey(
                ("waves",),
                f"the {self.turbine} turbine stands on land. Remove this key, or choose the "
                "turbine jacket or barge.",
            )
        if self.has_own_turbine:
            self._check_own_deck()
        elif self.turbine == "benchmark":
            self._check_benchmark()
        elif self.wind.schedule:
            raise BadKey(("wind", "schedule"), "only 'turbine: benchmark' takes a schedule.")
        if not self.log_file:
            raise BadKey(
                ("log_file",), "scoring needs the file. Turn it off only in your own deck."
            )
        if not 4 <= self.steps <= MAX_STEPS:
            raise BadKey(("duration",), f"must hold from 4 to {MAX_STEPS} time steps.")
        if self.skip > self.duration - 2 * self.time_step:
            raise BadKey(("scoring", "skip"), f"leaves nothing of a {self.duration:g} s run.")
        return self

    def _check_own_deck(self) -> None:
        if self.waves is not None:
            raise BadKey(("waves",), "your own deck brings its sea. Remove this key.")
        if keys := self.wind.model_fields_set - {"file"}:
            cause = "your own deck brings its wind, and only wind.file can replace that."
            raise BadKey(("wind", min(keys)), cause)

    def _check_benchmark(self) -> None:
        if self.wind.file:
            raise BadKey(("wind", "file"), "the benchmark takes a speed or a schedule, not a file.")
        if self.control.ipc:
            raise BadKey(("control", "ipc"), "the benchmark has no blade loads to even out.")

    @property
    def steps(self) -> int:
        return round(self.duration / self.time_step)

    @property
    def skip(self) -> float:
        return min(30.0, self.duration / 2) if self.scoring.skip is None else self.scoring.skip

    def save(self, path: Path) -> None:
        """Write the case with every default filled in."""
        data = self.model_dump(mode="json")
        first = {key: data[key] for key in ("format", "description", "turbine", "duration")}
        text = yaml.dump(first | data, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
        path.write_text(text, encoding="utf-8")


class _Dumper(yaml.SafeDumper):
    """Writes text of several lines, such as a law's source, line by line."""

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)


def shipped_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(openfast_cases.FOLDER.glob("*.yaml"))}


def find_case(name: str) -> Path:
    """Return the file that a path or the name of a shipped case stands for."""
    path, shipped = Path(name), shipped_cases()
    if path.is_file():
        return path
    if name.lower() in shipped:
        return shipped[name.lower()]
    hint = f" {suggest(name, shipped)}" if path.name == name and not path.suffix else ""
    raise CaseError(f"{name}: there is no such case file or shipped case.{hint}")


def load_case(name: str, overrides: Sequence[str] = ()) -> Case:
    """Read a case, apply `key.path=value` overrides, and check that its controller can be built."""
    source = CaseFile(find_case(name))
    anchor_paths(source.data, source.path.parent)
    for override in overrides:
        source.override(override)
    if str(source.data.get("turbine")).lower().endswith(".fst"):
        fill_from_deck(source.data)
    case = source.validate(Case)
    try:
        Controller(case, case.time_step)
    except CaseError as error:
        raise CaseError(f"{source.path}: {error}") from None
    except ArithmeticError:
        raise CaseError(f"{source.path}: a value is too large or too small to work with.") from None
    return with_wind(case, file=case.wind.file.absolute()) if case.wind.file else case


def with_wind(case: Case, **changes: Any) -> Case:
    return case.model_copy(update={"wind": case.wind.model_copy(update=changes)})
