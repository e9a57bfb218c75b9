"""The case keys of the wind and the waves."""

import itertools
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from windftc.core.settings import BadKey, Settings
from windftc.core.units import DEGREE
from windftc_tools.case import iec

Speed = Annotated[float, Field(ge=3, le=40)]

MOST_TURBULENCE = 0.6
TURBULENCE_NAMES = {name.upper(): name for name in (*get_args(iec.Category), "ntm", "etm")}
EVENT_LENGTHS = {"eog": 10.5, "edc": 6.0, "ecd": 10.0, "ews": 12.0}  # s


class WindEvent(Settings):
    """One of the extreme events of IEC 61400-1. Its size follows from the speed and the class."""

    kind: Literal["eog", "edc", "ecd", "ews"] = Field(
        description="Operating gust, direction change, coherent gust with a turn, or shear"
    )
    start: float = Field(ge=0, description="When the event begins, s")
    sign: Literal[1, -1] | None = Field(
        default=None,
        description="Null is 1: a clockwise turn, or more wind above or left (looking downwind)",
    )
    plane: Literal["vertical", "horizontal"] | None = Field(
        default=None, description="The plane of the shear in `ews`; null is vertical"
    )

    @field_validator("sign", "plane", mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return {"1": 1, "+1": 1, "-1": -1}.get(value, value.lower())

    @model_validator(mode="after")
    def _check_use(self) -> Self:
        if self.sign and self.kind == "eog":
            raise BadKey(("sign",), "eog has no sign. Remove this key.")
        if self.plane and self.kind != "ews":
            raise BadKey(("plane",), "only ews has a plane. Remove this key.")
        return self


class WindSettings(Settings):
    """IEC Kaimal turbulence and events on a power-law profile, or a wind file."""

    speed: Speed = Field(default=18.0, description="Mean wind speed at hub height, m/s")
    turbulence: float | iec.Category | Literal["ntm", "etm"] = Field(
        default=0.15,
        description="Intensity at the hub from 0 (steady) to 0.6; an IEC category; or the normal "
        "or extreme model of `iec_class`",
    )
    shear: float = Field(
        default=0.2,
        ge=0,
        le=1,
        description="Exponent of the power law by which the wind grows with height",
    )
    grid_points: int = Field(
        default=15,
        ge=9,
        le=41,
        description="Points on each side of the turbulence grid; an odd number",
    )
    generator: Literal["auto", "turbsim", "builtin"] = Field(
        default="auto", description="`auto` takes TurbSim when it is found"
    )
    file: Path | None = Field(
        default=None,
        description="A .bts or .wnd file, relative to the case; replaces the keys above",
    )
    schedule: tuple[tuple[float, Speed], ...] | None = Field(
        default=None, description="[time, mean speed] pairs, joined by ramps; replaces `speed`"
    )
    iec_class: iec.WindClass | None = Field(
        default=None,
        description="The class that sets the size of `event`, `ntm` and `etm`; null is IB",
    )
    event: WindEvent | None = None
    direction_deg: float = Field(
        default=0.0,
        gt=-180,
        le=180,
        description="From a nacelle at zero yaw, clockwise from above; turns a file too",
    )

    @field_validator("turbulence", mode="before")
    @classmethod
    def _check_turbulence(cls, value: Any) -> Any:
        if name := TURBULENCE_NAMES.get(str(value).upper()):
            return name
        try:
            fraction = float(value)
        except (TypeError, ValueError):
            names = ", ".join(TURBULENCE_NAMES.values())
            raise ValueError(f"should be a fraction such as 0.15, or one of {names}.") from None
        if not 0 <= fraction <= MOST_TURBULENCE:
            raise ValueError(f"should be a fraction from 0 to {MOST_TURBULENCE}, such as 0.15.")
        return fraction

    @field_validator("iec_class", mode="before")
    @classmethod
    def _any_case(cls, name: Any) -> Any:
        return name.upper() if isinstance(name, str) else name

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        if self.grid_points % 2 == 0:
            raise BadKey(("grid_points",), "must be odd, so that the hub is a point of the grid.")
        if any(a[0] >= b[0] for a, b in itertools.pairwise(self.schedule or ())):
            raise BadKey(("schedule",), "its times must rise.")
        return self

    @model_validator(mode="after")
    def _check_event(self) -> Self:
        if self.file and (self.event or self.schedule):
            key = "event" if self.event else "schedule"
            raise BadKey((key,), "wind.file is the whole wind. Remove one of the two.")
        if self.event and self.schedule:
            raise BadKey(("event",), "needs one speed to size it. Remove it, or wind.schedule.")
        if self.iec_class and not self.event and self.turbulence not in ("ntm", "etm"):
            cause = "has no effect without wind.event, or wind.turbulence of ntm or etm."
            raise BadKey(("iec_class",), cause)
        return self

    @property
    def direction(self) -> float:
        return self.direction_deg * DEGREE

    @property
    def wind_class(self) -> str:
        return self.iec_class or iec.DEFAULT_CLASS

    @property
    def is_turbulent(self) -> bool:
        return self.turbulence != 0

    @property
    def changes(self) -> bool:
        """Whether the mean wind changes with time."""
        return bool(self.event or self.schedule)

    def deviation(self, speed: iec.Speeds) -> iec.Speeds:
        """Return the turbulence's standard deviation at a mean speed."""
        if self.turbulence == "etm":
            return iec.extreme_turbulence(self.wind_class, speed)
        if self.turbulence == "ntm":
            return iec.normal_turbulence(iec.category_of(self.wind_class), speed)
        if isinstance(self.turbulence, str):
            return iec.normal_turbulence(self.turbulence, speed)
        return self.turbulence * speed

    def intensity(self, speed: iec.Speeds) -> iec.Speeds | float:
        is_named = isinstance(self.turbulence, str)
        return self.deviation(speed) / speed if is_named else float(self.turbulence)


class WaveSettings(Settings):
    """A JONSWAP sea from dead ahead. Defaults: the North Sea site of Tutivén (2018)."""

    height: float = Field(
        default=3.673, ge=0, le=16, description="Significant height, m; 0 is calm"
    )
    period: float = Field(default=13.376, ge=3, le=30, description="Peak period, s")
