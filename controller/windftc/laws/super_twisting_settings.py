"""The case keys of the super-twisting laws."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from windftc.core.settings import Idle
from windftc.laws.gspi_settings import ScheduledGainSettings
from windftc.laws.settings import Preset, TorqueSettings


class StaPitchSettings(ScheduledGainSettings):
    """The pitch law of the super-twisting pair (Tutivén, 2018, eq. 6.2)."""

    kind: Literal["sta"] = "sta"
    preset: Preset = "tuned"
    acceleration_gain: float = Field(
        default=5.0,
        ge=0,
        description="α₄, the gain on the tower top's fore-aft acceleration, per m/s²",
    )
    notch_width: float = Field(
        default=0.0,
        ge=0,
        le=2,
        description="Width of a 3P notch filter on that acceleration; 0 for none",
    )

    def idle_keys(self) -> Iterable[Idle]:
        if self.acceleration_gain == 0:
            yield Idle("notch_width", "acceleration_gain", "the acceleration is not fed back")


class StaTorqueSettings(TorqueSettings):
    """Super-twisting control of the power (Tutivén, 2018, eq. 6.1)."""

    kind: Literal["sta"] = "sta"
    preset: Preset = "tuned"
    root_gain: float = Field(
        default=0.1,
        gt=0,
        description="α₁, the gain on the square root of the power error, N·m per √W",
    )
    sign_gain: float = Field(
        default=200.0,
        gt=0,
        description="α₂, the gain on the integral of the power error's sign, N·m/s",
    )
    acceleration_gain: float = Field(
        default=1.0,
        ge=0,
        description="α₃, the gain on the tower top's sideways acceleration, N·m/s per m/s²",
    )
