"""The case keys of the chattering torque law."""

from typing import Literal

from pydantic import Field

from windftc.laws.settings import Preset, TorqueSettings


class ChatteringSettings(TorqueSettings):
    """Sliding-mode control of the power (Tutivén, 2018, eq. 5.7)."""

    kind: Literal["chattering"] = "chattering"
    preset: Preset = "tuned"
    decay_rate: float = Field(
        default=1.0, gt=0, le=10, description="a, the rate at which the power error decays, 1/s"
    )
    sign_gain: float = Field(
        default=1.5e5, ge=0, description="Kα, the gain on the power error's sign, W/s"
    )
