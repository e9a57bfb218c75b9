"""The base of every block of a case file, and the blocks that describe the turbine."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, ClassVar, Literal, NamedTuple, Self, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from windftc.core.units import DEGREE

KeyPath = tuple[str | int, ...]


class Idle(NamedTuple):
    """Keys that have no effect as the case stands. Paths are dotted, from the block that says so.

    For example `Idle("probe_deg", by="probe", why="the probe is off")`.
    """

    keys: str  # separated by spaces
    by: str  # the key that overrides them
    why: str


class BadKey(ValueError):
    """A validator's complaint about one key below the block that it checks."""

    def __init__(self, path: KeyPath, cause: str) -> None:
        super().__init__(cause)
        self.path = path


def suggest(word: str, known: Iterable[str]) -> str:
    """Offer the known word that `word` most likely stands for, or else all of them."""
    choices = list(known)
    close = get_close_matches(word, choices, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(choices)}."


class Settings(BaseModel):
    """A block of a case file: immutable, finite, and strict about its keys."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, block: Any) -> Any:
        if block is None:
            return {}
        if not isinstance(block, dict):
            return block
        checked = {}
        for key, value in block.items():
            if key not in cls.model_fields:
                hint = "Write decimals with a point, not a comma." if key.isdigit() else ""
                raise BadKey((key,), f"unknown key. {hint or suggest(key, cls.model_fields)}")
            is_choice = get_origin(cls.model_fields[key].annotation) is Literal
            checked[key] = value.lower() if is_choice and isinstance(value, str) else value
        return checked

    def idle_keys(self) -> Iterable[Idle]:
        """List the keys that other keys override. A rule across blocks goes in a block above both.

        If the user has set one, it is refused. A saved case leaves them out, so nothing may read
        them.
        """
        return ()


class PartSettings(Settings):
    """The settings of a part that is chosen by name. A subclass lists its names in `kind`."""

    needs_actuator_dynamics: ClassVar[bool] = False

    kind: str

    @property
    def moves_blades_apart(self) -> bool:
        return False

    @classmethod
    def kinds(cls) -> tuple[str, ...]:
        return get_args(cls.model_fields["kind"].annotation)


def as_block(part: Any) -> dict[str, Any]:
    return part if isinstance(part, dict) else {"kind": part}


def one_of(table: Iterable[type[PartSettings]], default: str | None = None) -> BeforeValidator:
    """Accept a part of `table`, written as its name or as `{kind: name, ...parameters}`."""
    by_kind = {kind: settings for settings in table for kind in settings.kinds()}

    def choose(part: Any) -> PartSettings:
        if isinstance(part, PartSettings):
            return part
        block = as_block(part)
        kind = str(block.get("kind") or default or "").lower()
        if not kind:
            raise ValueError(f"needs a 'kind'. Choose from: {', '.join(by_kind)}.")
        if kind not in by_kind:
            raise ValueError(f"unknown kind '{kind}'. {suggest(kind, by_kind)}")
        return by_kind[kind].model_validate({**block, "kind": kind})

    return BeforeValidator(choose)


class Ratings(Settings):
    """The set points at full load. Defaults: the NREL 5 MW turbine (Jonkman et al., 2009)."""

    power: float = Field(default=5.0e6, gt=0, description="Electrical power, W")
    efficiency: float = Field(default=0.944, gt=0, le=1, description="Generator efficiency")
    generator_speed: float = Field(default=122.9096, gt=0, description="Generator speed, rad/s")

    @property
    def shaft_power(self) -> float:
        return self.power / self.efficiency

    @property
    def torque(self) -> float:
        return self.shaft_power / self.generator_speed


class Drivetrain(Settings):
    """What diagnosis may know of the rotor and the shafts. Defaults: the NREL 5 MW turbine."""

    gear_ratio: float = Field(default=97.0, gt=0, description="Generator speed over rotor speed")
    inertia: float = Field(
        default=43.8e6,
        gt=0,
        description="Inertia of the rotor and the generator, about the rotor's shaft, kg·m²",
    )
    rotor_radius: float = Field(
        default=63.0, gt=0, description="From the rotor's centre to a blade's tip, m"
    )


class Limits(Settings):
    """The limits of the demands. The pitch actuators have the same ones."""

    pitch_min_deg: float = Field(default=0.0, ge=-5, description="Fine pitch")
    pitch_max_deg: float = Field(default=90.0, le=90, description="Feathered pitch")
    pitch_rate_deg_s: float = Field(default=8.0, gt=0, description="Fastest pitch motion")
    torque_max: float = Field(default=47402.91, gt=0, description="Highest generator torque, N·m")
    torque_rate: float = Field(default=15000.0, gt=0, description="Fastest torque change, N·m/s")

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.pitch_min_deg >= self.pitch_max_deg:
            raise BadKey(("pitch_min_deg",), "must be below pitch_max_deg.")
        return self

    @property
    def pitch_min(self) -> float:
        return self.pitch_min_deg * DEGREE

    @property
    def pitch_max(self) -> float:
        return self.pitch_max_deg * DEGREE

    @property
    def pitch_rate(self) -> float:
        return self.pitch_rate_deg_s * DEGREE
