"""The case keys of the control laws. Defaults are NREL's (Jonkman et al., 2009, chapter 7)."""

from typing import Literal, Self

from pydantic import Field, model_validator

from windftc.settings import BadKey, PartSettings

# With NREL's gains the speed loop is faster than a barge's pitching, and feeds it. These slower
# ones are the floating baseline of Tutivén (2018), section 2.9.2.
FLOATING_GAINS = {"kp": 0.006275604, "ki": 0.0008965149}


class GspiSettings(PartSettings):
    """Gain-scheduled PI control of the collective pitch."""

    kind: Literal["gspi"] = "gspi"
    kp: float = Field(default=0.01882681, ge=0, description="Proportional gain at zero pitch, s")
    ki: float = Field(default=0.008068634, gt=0, description="Integral gain at zero pitch")
    halving_pitch_deg: float = Field(
        default=6.302336, gt=5, description="Pitch at which the gains halve"
    )
    schedule: Literal["demand", "measured"] = Field(
        default="demand",
        description="Gains follow the last demand (NREL), or the mean measured pitch (Tutivén)",
    )


class BaselineTorqueSettings(PartSettings):
    """NREL's torque law. At full load `baseline` holds the power, and `constant` the torque."""

    kind: Literal["baseline", "constant"] = "baseline"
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
