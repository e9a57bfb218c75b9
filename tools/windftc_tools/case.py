"""A whole case: the controller's keys, and those of the world around it."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import Field, field_validator, model_validator

import openfast_cases
from windftc.case import ControllerCase
from windftc.casefile import CaseFile
from windftc.controller import Controller
from windftc.errors import CaseError
from windftc.settings import BadKey, Settings, suggest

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


class Case(ControllerCase):
    """All that is needed to repeat a run."""

    description: str = Field(default="", max_length=1000, description="Shown in the report")
    turbine: Literal["onshore", "jacket", "barge", "benchmark"] = Field(
        default="onshore", description="The turbine model"
    )
    duration: float = Field(default=700.0, gt=0, le=MAX_DURATION, description="Simulated time, s")
    time_step: float = Field(
        default=0.0125, ge=0.001, le=0.1, description="Step of the controller and the output, s"
    )
    wind: WindSettings = Field(default_factory=WindSettings)
    waves: WaveSettings | None = None
    scoring: ScoringSettings = Field(default_factory=ScoringSettings)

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
        if self.turbine == "benchmark":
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
        text = yaml.safe_dump(first | data, sort_keys=False, allow_unicode=True)
        path.write_text(text, encoding="utf-8")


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
    wind = source.data.get("wind")
    if isinstance(wind, dict) and isinstance(wind.get("file"), str):
        wind["file"] = str((source.path.parent / wind["file"]).absolute())
    for override in overrides:
        source.override(override)
    case = source.validate(Case)
    try:
        Controller(case, case.time_step)
    except CaseError as error:
        raise CaseError(f"{source.path}: {error}") from None
    return with_wind(case, file=case.wind.file.absolute()) if case.wind.file else case


def with_wind(case: Case, **changes: Any) -> Case:
    return case.model_copy(update={"wind": case.wind.model_copy(update=changes)})
