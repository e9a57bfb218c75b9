"""The case keys that all laws share. Each law's defaults are its published values.

Those of the baseline are NREL's (Jonkman et al., 2009, chapter 7). `case.presets` lays
the tuned values over the others.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windftc.core.settings import BadKey, PartSettings

Preset = Annotated[
    Literal["tuned", "published"],
    Field(description="The set of values for the keys that you leave out"),
]


class PitchSettings(PartSettings):
    """The keys of every pitch law."""

    platform_gain: float = Field(
        default=0.0,
        ge=0,
        description="Relative rise of the set speed per rad/s of upwind platform pitch rate",
    )


class TorqueSettings(PartSettings):
    """The keys of every torque law: NREL's curve for partial load."""

    cut_in_speed: float = Field(default=70.16224, gt=0, description="Start of region 1½, rad/s")
    region2_speed: float = Field(default=91.21091, gt=0, description="Start of region 2, rad/s")
    region2_gain: float = Field(default=2.332287, gt=0, description="Torque over speed², N·m·s²")
    region3_fraction: float = Field(
        default=0.99, gt=0, le=1, description="Start of region 3, as a fraction of rated speed"
    )
    slip: float = Field(default=0.1, gt=0, description="Slip that sets the slope of region 2½")
    full_load_pitch_deg: float = Field(
        default=1.0, description="Pitch above which region 3 always holds"
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.region2_speed <= self.cut_in_speed:
            raise BadKey(("region2_speed",), "must be above cut_in_speed.")
        return self
