"""The case keys of individual pitch control."""

from typing import Literal

from pydantic import Field

from windftc.core.settings import Settings
from windftc.laws.settings import Preset


class IpcSettings(Settings):
    """PI individual pitch control (Liu, Patton and Shi, section 3.1)."""

    preset: Preset = "tuned"
    moment: Literal["flapwise", "out_of_plane"] = Field(
        default="flapwise", description="The root moment that is evened out"
    )
    kp: float = Field(default=2e-9, ge=0, description="Proportional gain, rad per N·m")
    ki: float = Field(default=4e-9, ge=0, description="Integral gain, rad/s per N·m")
    notch_width: float = Field(
        default=0.5,
        gt=0,
        le=2,
        description="Width of the notch filter at 3P, as a share of that frequency",
    )
    low_pass_hz: float = Field(
        default=1.2, gt=0, description="Corner of the low-pass filter on the PI laws' outputs"
    )
    azimuth_lead_deg: float = Field(
        default=0.0,
        ge=0,
        le=90,
        description="Angle by which the offsets lead the rotor, to make up for lags",
    )
    second_harmonic: float = Field(
        default=0.0, ge=0, description="Gain at 2P, as a multiple of that at 1P"
    )
    amplitude_max_deg: float = Field(
        default=5.0, gt=0, description="The largest offset of a blade from the collective pitch"
    )
