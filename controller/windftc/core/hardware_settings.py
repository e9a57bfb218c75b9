"""The case keys of the actuators."""

from typing import Literal, Self

from pydantic import Field, model_validator

from windftc.core.hydraulics import HEALTHY_DAMPING, HEALTHY_FREQUENCY
from windftc.core.settings import BadKey, Limits, PartSettings

DRIVES = ("hydraulic", "electric")
# The imperfections that each kind has, with their values when the case states none.
IMPERFECTIONS: dict[str, dict[str, float]] = {
    "modelled": {"delay": 0.0, "backlash_deg": 0.0, "droop_deg": 0.0},
    "hydraulic": {
        "delay": 0.02,
        "backlash_deg": 0.0,
        "dead_band_deg": 0.02,
        "friction": 1.0,
        "spread": 0.05,
    },
    "electric": {"delay": 0.02, "backlash_deg": 0.05, "friction": 1.0, "spread": 0.05},
}
IMPERFECTION_KEYS = tuple(dict.fromkeys(key for keys in IMPERFECTIONS.values() for key in keys))
MODEL_ERRORS = ("frequency_error", "damping_error")
LARGEST_DRIVE_ERROR = 0.3  # of frequency or damping: the drives' loops are stable within it


class ActuatorSettings(PartSettings):
    """The pitch actuators and the converter."""

    kind: Literal["modelled", "ideal", "hydraulic", "electric", "host"] = Field(
        default="modelled", description="See [Hardware](hardware.md). `ideal` has no dynamics"
    )
    natural_frequency: float = Field(
        default=HEALTHY_FREQUENCY,
        gt=0,
        description="A pitch actuator's natural frequency on its data sheet, rad/s",
    )
    damping_ratio: float = Field(
        default=HEALTHY_DAMPING,
        gt=0,
        description="A pitch actuator's damping ratio on its data sheet",
    )
    converter_bandwidth: float = Field(
        default=50.0, gt=0, description="How fast the converter follows its torque demand, rad/s"
    )
    position_loop: Literal["exact", "measured"] = Field(
        default="exact", description="With `measured`, a pitch sensor's error moves the real blade"
    )
    end_stops: bool = Field(
        default=True, description="With false, a blade may overshoot the pitch limits"
    )
    frequency_error: float = Field(
        default=0.0,
        gt=-1,
        description="Share by which the real frequency differs from the data sheet's",
    )
    damping_error: float = Field(
        default=0.0,
        gt=-1,
        description="Share by which the real damping ratio differs from the data sheet's",
    )
    delay: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="Delay of the pitch demand, s; null is 0, or 0.02 on a physical drive",
    )
    backlash_deg: float | None = Field(
        default=None,
        ge=0,
        le=5,
        description="Free play from side to side; null is 0, or 0.05 if `electric`",
    )
    droop_deg: float | None = Field(
        default=None,
        ge=-5,
        le=5,
        description="`modelled`: how far 10 MN·m at the root turn a blade",
    )
    dead_band_deg: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="`hydraulic`: the error that leaves the valve shut; null is 0.02",
    )
    friction: float | None = Field(
        default=None, ge=0, le=10, description="A factor on a drive's bearing friction; null is 1"
    )
    spread: float | None = Field(
        default=None,
        ge=0,
        le=0.2,
        description="Share by which each blade's drive may differ; null is 0.05",
    )

    @model_validator(mode="after")
    def _check_keys_act(self) -> Self:
        if self.kind == "ideal" and self.position_loop == "measured":
            raise BadKey(("position_loop",), "ideal actuators have no position loop.")
        if self.kind == "host" and self.position_loop == "measured":
            raise BadKey(("position_loop",), "the host's actuators run their own position loop.")
        for key in IMPERFECTION_KEYS:
            if getattr(self, key) is not None and key not in IMPERFECTIONS.get(self.kind, {}):
                kinds = " or ".join(kind for kind, keys in IMPERFECTIONS.items() if key in keys)
                raise BadKey((key,), f"has no effect on {self.kind} actuators, only on {kinds}.")
        for key in MODEL_ERRORS:
            if self.kind == "host" and getattr(self, key) != 0.0:
                raise BadKey((key,), "has no effect on the host's actuators. Change them there.")
            if self.kind in DRIVES and abs(getattr(self, key)) > LARGEST_DRIVE_ERROR:
                raise BadKey((key,), f"must be within ±{LARGEST_DRIVE_ERROR} on a physical drive.")
        return self

    @property
    def passes_through(self) -> bool:
        """Say whether the demands go to the host as they are, with no dynamics of ours."""
        return self.kind not in IMPERFECTIONS

    @property
    def feels_loads(self) -> bool:
        return self.kind in DRIVES or bool(self.droop_deg)

    def value_of(self, imperfection: str) -> float:
        stated: float | None = getattr(self, imperfection)
        return IMPERFECTIONS.get(self.kind, {}).get(imperfection, 0.0) if stated is None else stated

    def data_sheet(self) -> Self:
        """Return these settings without what only the real actuators know."""
        hidden = dict.fromkeys(MODEL_ERRORS, 0.0) | dict.fromkeys(IMPERFECTION_KEYS)
        return self.model_copy(update=hidden)

    def travel(self, limits: Limits) -> Limits:
        """Return the limits of the blades themselves."""
        no_stops = {"pitch_min_deg": -360.0, "pitch_max_deg": 360.0}
        return limits if self.end_stops else limits.model_copy(update=no_stops)
