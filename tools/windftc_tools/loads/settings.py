"""The keys of a load file, which docs/loads.md explains."""

from collections.abc import Iterator
from typing import Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from windftc.core.settings import BadKey, KeyPath, Settings
from windftc_tools.campaign.grid import MAX_RUNS
from windftc_tools.loads.dlcs import DLCS, Situation
from windftc_tools.loads.site import Site

FILE_FORMAT = 1
MOST_SEEDS = 99
MOST_CONTROLLERS = 6

# Case keys that each load case sets for itself.
WIND_KEYS = ("speed", "turbulence", "file", "schedule", "event", "iec_class", "direction_deg")
DECIDED = (
    *("duration", "start", "start_azimuth_deg", "supervisor.commands"),
    *(f"wind.{key}" for key in WIND_KEYS),
)
# Controllers are compared in the same world.
SHARED = ("turbine", "seed", "wind", "waves", "scoring")


class LoadSettings(Settings):
    format: int = Field(default=FILE_FORMAT, ge=1)
    description: str | None = Field(default=None, max_length=1000)
    case: str = Field(min_length=1, max_length=1000)
    set: dict[str, Any] = Field(default_factory=dict)
    controllers: dict[str, dict[str, Any]] = Field(
        default_factory=dict, max_length=MOST_CONTROLLERS
    )
    dlcs: tuple[str, ...] = Field(default=tuple(DLCS), min_length=1)
    wind: Site = Field(default_factory=Site)
    seeds: int | None = Field(default=None, ge=1, le=MOST_SEEDS)
    lifetime: float = Field(default=20.0, gt=0, le=100)

    @field_validator("set", "controllers", mode="before")
    @classmethod
    def _allow_empty(cls, block: Any, info: ValidationInfo) -> Any:
        if info.field_name == "controllers" and isinstance(block, dict):
            return {name: changes or {} for name, changes in block.items()}
        return block or {}

    @field_validator("dlcs", mode="before")
    @classmethod
    def _as_list(cls, names: Any) -> Any:
        return [names] if isinstance(names, str) else names

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.format > FILE_FORMAT:
            raise BadKey(("format",), f"this release reads up to format {FILE_FORMAT}. Upgrade it.")
        for index, name in enumerate(self.dlcs):
            if name not in DLCS:
                raise BadKey(
                    ("dlcs", index), f"there is no DLC {name}. Choose from: {', '.join(DLCS)}."
                )
            if name in self.dlcs[:index]:
                raise BadKey(("dlcs", index), f"{name} is listed twice.")
        if self.seeds and not any(DLCS[name].seeds for name in self.dlcs):
            raise BadKey(("seeds",), "has no effect, since none of these DLCs has turbulence.")
        if "lifetime" in self.model_fields_set and all(DLCS[name].factor for name in self.dlcs):
            raise BadKey(("lifetime",), "has no effect, since none of these DLCs gives fatigue.")
        _check_changes(("set",), self.set)
        for name, changes in self.controllers.items():
            _check_changes(("controllers", name), changes)
            for key in changes:
                if key.strip().partition(".")[0] in SHARED:
                    cause = "all controllers must meet the same world. Move this key to 'set'."
                    raise BadKey(("controllers", name, key), cause)
        if self.runs > MAX_RUNS:
            raise BadKey(
                ("seeds",) if self.seeds else ("wind", "bin_width"),
                f"this makes {self.runs:,} runs, and a load set may have {MAX_RUNS:,}. Take fewer "
                "seeds, bins, load cases or controllers.",
            )
        return self

    def situations(self) -> Iterator[tuple[str, Situation, int]]:
        """Yield each with its load case's number, and how many seeds it has."""
        for number in sorted(self.dlcs):
            dlc = DLCS[number]
            for situation in dlc.situations(self.wind):
                yield number, situation, (self.seeds or dlc.seeds) if dlc.seeds else 1

    @property
    def runs(self) -> int:
        each = sum(situation.runs(seeds) for _, situation, seeds in self.situations())
        return each * max(len(self.controllers), 1)


def keys_named(changes: dict[str, Any]) -> Iterator[str]:
    """Yield each key, and those in it if its value is a block."""
    for key, value in changes.items():
        yield key.strip()
        if isinstance(value, dict):
            yield from (f"{key.strip()}.{name}" for name in value)


def _check_changes(path: KeyPath, changes: dict[str, Any]) -> None:
    for key, value in changes.items():
        if "=" in key:
            raise BadKey((*path, key), "write it as 'key.path: value'.")
        if key.strip() == "channels":
            raise BadKey((*path, key), "has no effect, since a load set keeps no channels.")
        for name in keys_named({key: value}):
            if any(f"{name}.".startswith(f"{decided}.") for decided in DECIDED):
                raise BadKey((*path, key), f"each load case sets {name} itself. Remove it.")
