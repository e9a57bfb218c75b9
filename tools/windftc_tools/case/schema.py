"""A whole case: the controller's keys, and those of the world around it."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, Self

import yaml
from pydantic import Field, field_serializer, field_validator, model_validator

from windftc.case.schema import ControllerCase
from windftc.core.settings import BadKey, Idle, Settings, suggest
from windftc.core.turbines import DEFAULT_TURBINE, SHIPPED_TURBINES, traits_of
from windftc.supervisor.settings import STRONGEST_BRAKE, SupervisorSettings
from windftc_tools.case.environment import WaveSettings, WindSettings
from windftc_tools.formats.openfast_channels import find_channel

MAX_DURATION = 36_000.0
LEAD_IN = 30.0  # s that scoring leaves out, while the start dies away
MAX_STEPS = 10_000_000
TORQUE_CURVE = ("cut_in_speed", "region2_speed", "region3_fraction", "slip", "full_load_pitch_deg")


class LoadLimits(Settings):
    """The design loads of your turbine, as moments in N·m. Null takes windftc's estimate."""

    blade_root: float | None = Field(default=None, gt=0, description="Resultant bending, N·m")
    hub: float | None = Field(default=None, gt=0, description="Resultant bending, N·m")
    shaft: float | None = Field(default=None, gt=0, description="The rotor's torque, N·m")
    tower_base: float | None = Field(default=None, gt=0, description="Resultant bending, N·m")


class ScoringSettings(Settings):
    """How a run is scored."""

    skip: float | None = Field(
        default=None,
        ge=0,
        description="Seconds left out at the start; null is 30, or half of a run under 60 s",
    )
    load_limits: LoadLimits = Field(default_factory=LoadLimits)


class Checksum(Settings):
    """The contents of one of the user's own files, when a run used it."""

    file: Path
    sha256: str


class Case(ControllerCase):
    """All that is needed to repeat a run."""

    description: str = Field(
        default="", max_length=1000, description="Your own text, which the report shows"
    )
    turbine: str = Field(
        default=DEFAULT_TURBINE,
        description="onshore, jacket, barge, benchmark, or your own .fst file",
    )
    duration: float = Field(default=700.0, gt=0, le=MAX_DURATION, description="Simulated time, s")
    time_step: float = Field(
        default=0.0125, ge=0.001, le=0.1, description="Step of the controller and the output, s"
    )
    start: Literal["production", "idling", "rest"] = Field(
        default="production",
        description="`production` is steady in the mean wind; the others start feathered",
    )
    start_azimuth_deg: float | None = Field(
        default=None,
        ge=0,
        lt=360,
        description="Blade 1's first azimuth, from straight up; null is 0, or your deck's",
    )
    wind: WindSettings = Field(default_factory=WindSettings)
    waves: WaveSettings | None = None
    channels: tuple[str, ...] = Field(
        default=(), description="Further channels of OpenFAST's to record, such as OoPDefl1"
    )
    scoring: ScoringSettings = Field(default_factory=ScoringSettings)
    checksums: tuple[Checksum, ...] = Field(
        default=(), description="Checksums of your deck and library. A run writes and checks them"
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
        return keys if self.describes_wind else {"file": keys["file"]}

    @field_validator("channels", mode="before")
    @classmethod
    def _spell_channels(cls, names: Any) -> Any:
        if not isinstance(
            names := [names] if isinstance(names, str) else names or (), list | tuple
        ):
            return names
        return list(dict.fromkeys(find_channel(str(name)).name for name in names))

    @model_validator(mode="after")
    def _check_channels(self) -> Self:
        modules = {"InflowWind", "ElastoDyn", "ServoDyn"}
        cause = "windftc does not change that file of your deck. Add it to the file's OutList."
        if self.traits.is_benchmark:
            modules, cause = set(), "the benchmark does not run in OpenFAST."
        elif self.traits.has_model:
            modules |= {"AeroDyn", *["SeaState", "HydroDyn"] * self.traits.has_waves}
            modules |= {"SubDyn"} if self.traits.has_waves and not self.traits.floats else set()
            cause = f"the {self.turbine} turbine does not use that module."
        for index, name in enumerate(self.channels):
            if (module := find_channel(name).module) not in modules:
                raise BadKey(("channels", index), f"{name} is {module}'s, and {cause}")
        return self

    @field_validator("description", mode="before")
    @classmethod
    def _allow_empty(cls, text: Any) -> Any:
        return "" if text is None else text

    @model_validator(mode="before")
    @classmethod
    def _fill_environment(cls, data: Any) -> Any:
        traits = traits_of(data.get("turbine"))
        if traits.time_step is not None:
            data = {"time_step": traits.time_step} | data
        return data | {"waves": {}} if traits.has_waves and data.get("waves") is None else data

    @model_validator(mode="after")
    def _check_environment(self) -> Self:
        if self.waves is not None and not (self.traits.has_waves or self.has_own_turbine):
            raise BadKey(
                ("waves",),
                f"the {self.turbine} turbine stands on land. Remove this key, or choose the "
                "turbine jacket or barge.",
            )
        if self.has_own_turbine:
            self._check_own_deck()
        elif self.traits.is_benchmark:
            self._check_benchmark()
        if self.start != "production" and not self.sets_start:
            cause = (
                "only onshore, jacket and barge take it, and a deck whose case has wind.speed. In "
                "its own wind, a deck starts as its ElastoDyn file says."
            )
            raise BadKey(("start",), cause)
        if self.supervisor:
            self._check_commands(self.supervisor)
        if self.wind.event and self.wind.event.start >= self.duration:
            raise BadKey(("wind", "event", "start"), f"the run ends at {self.duration:g} s.")
        if not self.log_file:
            raise BadKey(
                ("log_file",), "scoring needs the file. Turn it off only in your own deck."
            )
        if not 4 <= self.steps <= MAX_STEPS:
            raise BadKey(("duration",), f"must hold from 4 to {MAX_STEPS} time steps.")
        if self.skip > self.duration - 2 * self.time_step:
            raise BadKey(("scoring", "skip"), f"leaves nothing of a {self.duration:g} s run.")
        return self

    def _check_commands(self, supervisor: SupervisorSettings) -> None:
        if supervisor.waits_for_start and self.start == "production" and self.sets_start:
            cause = "the turbine is producing already. Set 'start: idling' or 'start: rest'."
            raise BadKey(("supervisor", "commands", 0), cause)

    @property
    def supervision(self) -> SupervisorSettings | None:
        """The supervisor's keys, or those that a safe stop by itself stands for."""
        return self.supervisor or (self.safe_stop.as_supervisor() if self.safe_stop else None)

    def with_brake(self, share: float) -> Self:
        assert self.supervisor is not None
        supervisor = self.supervisor.model_copy(update={"brake": min(share, STRONGEST_BRAKE)})
        return self.model_copy(update={"supervisor": supervisor})

    def _check_own_deck(self) -> None:
        if self.waves is not None:
            raise BadKey(("waves",), "your own deck brings its sea. Remove this key.")
        keys = [key for key in self.wind.model_fields_set if getattr(self.wind, key) is not None]
        if keys and self.keeps_deck_wind:
            cause = "your deck keeps its own wind until the case has wind.speed or wind.schedule."
            raise BadKey(("wind", min(keys)), f"{cause} Add one, or remove this key.")

    @property
    def describes_wind(self) -> bool:
        """Whether the keys of `wind` say what the wind is. For a deck, that takes a speed."""
        has_speed = "speed" in self.wind.model_fields_set or bool(self.wind.schedule)
        return has_speed or not self.has_own_turbine

    @property
    def sets_start(self) -> bool:
        """Whether the key `start` says what the turbine's first state is."""
        return self.describes_wind and not self.traits.is_benchmark

    @property
    def keeps_deck_wind(self) -> bool:
        return not self.describes_wind and self.wind.file is None

    def _check_benchmark(self) -> None:
        if self.wind.file:
            raise BadKey(("wind", "file"), "the benchmark takes a speed or a schedule, not a file.")
        for key in ("event", "direction_deg"):
            if getattr(self.wind, key):
                raise BadKey(
                    ("wind", key), "the benchmark's wind is a speed alone. Remove this key."
                )
        if self.start_azimuth_deg:
            raise BadKey(("start_azimuth_deg",), "the benchmark starts at 0. Remove this key.")
        if self.control.ipc:
            raise BadKey(("control", "ipc"), "the benchmark has no blade loads to even out.")
        if self.safe_stop and self.safe_stop.strategy == "balanced":
            raise BadKey(("tolerance",), "the benchmark has no blade loads for a balanced stop.")

    def idle_keys(self) -> Iterable[Idle]:
        yield from super().idle_keys()
        yield from self._idle_in_environment()
        yield from self._idle_on_this_turbine()
        yield from self._idle_without_diagnosis()

    def _idle_in_environment(self) -> Iterable[Idle]:
        wind = self.wind
        if wind.file is not None:
            keys = "wind.speed wind.turbulence wind.shear wind.grid_points wind.generator"
            keys += " wind.iec_class"
            yield Idle(keys, "wind.file", "the file holds the whole wind")
            if self.has_own_turbine:
                why = "the deck's PropagationDir turns the file"
                yield Idle("wind.direction_deg", "wind.file", why)
        if wind.schedule:
            yield Idle("wind.speed", "wind.schedule", "the schedule gives the speed")
        if self.traits.is_benchmark:
            why = "the benchmark makes its own wind, at one point"
            yield Idle("wind.grid_points wind.generator", "turbine", why)
        if wind.turbulence == 0 and wind.generator == "turbsim":
            yield Idle("wind.generator", "wind.turbulence", "TurbSim makes no steady wind")
        if wind.changes and not wind.is_turbulent:
            yield Idle(
                "wind.grid_points", "wind.turbulence", "a steady wind that changes has no grid"
            )
        if self.waves is not None and self.waves.height == 0:
            yield Idle("waves.period", "waves.height", "the sea is calm")

    def _idle_on_this_turbine(self) -> Iterable[Idle]:
        """The library alone cannot say this, since any host may call it with any `turbine`."""
        traits, pitch, torque = self.traits, self.control.pitch, self.control.torque
        if not (traits.has_waves or self.has_own_turbine):
            yield Idle("control.pitch.platform_gain", "turbine", "it has no platform")
        if traits.is_benchmark and pitch.kind == "sta":
            keys = "control.pitch.acceleration_gain control.pitch.notch_width"
            yield Idle(keys, "turbine", "the benchmark has no tower")
        if traits.is_benchmark and torque.kind == "sta":
            yield Idle("control.torque.acceleration_gain", "turbine", "the benchmark has no tower")
        # A 5 MW model starts on NREL's curve whatever the law, and the benchmark on its region 2.
        if torque.kind in ("benchmark", "python", "discon", "serial") and not traits.has_model:
            curve = [*TORQUE_CURVE]
            curve += ["region2_gain"] * (self.has_own_turbine and torque.kind != "benchmark")
            keys = " ".join(f"control.torque.{key}" for key in curve)
            yield Idle(keys, "control.torque.kind", "this law does not follow NREL's curve")

    def _idle_without_diagnosis(self) -> Iterable[Idle]:
        if not (self.diagnosis or self.tolerance or self.supervisor):
            yield Idle("sensors.assumed", "diagnosis", "no part of this case reads the data sheet")
            if not (self.has_own_turbine or self.control.production):
                why = "no part of this case reads it, and it does not change the simulated turbine"
                yield Idle("drivetrain.inertia", "diagnosis", why)
        watched = {place for part in self.diagnosis for place in part.verdict_channels()}
        for index, part in enumerate(self.tolerance):
            if part.kind == "safe_stop" and not watched:
                yield Idle(f"tolerance.{index}.faults", "diagnosis", "nothing gives a verdict")
            if part.kind == "virtual_actuators" and "converter" not in watched:
                why = "nothing watches the converter"
                yield Idle(f"tolerance.{index}.torque_window", "diagnosis", why)

    @property
    def steps(self) -> int:
        return round(self.duration / self.time_step)

    @property
    def skip(self) -> float:
        return min(LEAD_IN, self.duration / 2) if self.scoring.skip is None else self.scoring.skip

    def save(self, path: Path) -> None:
        path.write_text(self.as_yaml(), encoding="utf-8")

    def as_yaml(self) -> str:
        """Write the case with every default filled in."""
        return keys_as_yaml(self.model_dump(mode="json"))


def keys_as_yaml(data: dict[str, Any]) -> str:
    first = {key: data[key] for key in ("format", "description", "turbine", "duration")}
    return yaml.dump(first | data, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


class _Dumper(yaml.SafeDumper):
    """Writes text of several lines, such as a law's source, line by line."""

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)


def with_wind(case: Case, **changes: Any) -> Case:
    return case.model_copy(update={"wind": case.wind.model_copy(update=changes)})
