"""The case keys of saturation avoidance."""

from pydantic import Field

from windftc.core.settings import Settings
from windftc.laws.settings import Preset


class HysteresisSettings(Settings):
    """Saturation avoidance (Tutivén, 2018, chapter 7)."""

    preset: Preset = "tuned"
    narrowing: float = Field(
        default=6.0,
        ge=1,
        description="f: the torque's band is this many times narrower than its margin",
    )
    rate: float = Field(default=0.5, gt=0, description="Γ, how fast the set points move, 1/s")
    power_shift: float = Field(
        default=0.194,
        gt=0,
        le=0.5,
        description="n₁, the shift of the set power, as a share of the rated one",
    )
    speed_shift: float = Field(
        default=0.16272,
        ge=0,
        le=0.3,
        description="n₂, the shift of the set speed, as a share of the rated one",
    )
