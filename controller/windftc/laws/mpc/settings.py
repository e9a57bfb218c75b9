"""The case keys of the MPC."""

from typing import Literal

from pydantic import Field

from windftc.core.description_settings import Description
from windftc.core.similarity import Scales
from windftc.laws.gspi_settings import FLOATING_GAINS, GspiSettings, speed_loop_pace
from windftc.laws.settings import PitchSettings, Preset, TorqueSettings

LONGEST_HORIZON = 20.0  # s


def fallback_settings(model: Description, scales: Scales) -> GspiSettings:
    nrel = GspiSettings.model_validate(FLOATING_GAINS if model.platform else {})
    kp, ki = scales.speed_gains(speed_loop_pace(model, scales))
    return GspiSettings(kp=kp * nrel.kp, ki=ki * nrel.ki)


class MpcSettings(PitchSettings):
    """Model predictive control (Tutivén, 2018, section 8.2).

    Each weight is on a square, beside a weight of 1 on the relative speed error.
    """

    kind: Literal["mpc"] = "mpc"
    preset: Preset = "tuned"
    period: float = Field(
        default=0.2, gt=0, le=0.5, description="Time from one plan to the next, s"
    )
    horizon: float = Field(
        default=8.0, ge=2, le=LONGEST_HORIZON, description="How far ahead a plan looks, s"
    )
    scheduled: bool = Field(
        default=False,
        description="true picks a model for the wind; false always uses that for 18 m/s",
    )
    motion_weight: float = Field(
        default=5e-3, ge=0, description="Weight on the hub's velocity in m/s"
    )
    pitch_rate_weight: float = Field(
        default=0.1, gt=0, description="Weight on the rate of change, divided by its limit"
    )
    power_weight: float = Field(default=1.0, ge=0, description="Weight on the relative power error")
    torque_rate_weight: float = Field(
        default=0.01, gt=0, description="Weight on the rate of change, divided by its limit"
    )
    terminal_weight: float = Field(
        default=1.0, ge=0, description="The plan's last period weighs as much as this time, s"
    )
    speed_max: float = Field(
        default=1.2, gt=1, description="Soft limit on the speed, as a multiple of the rated one"
    )
    platform_max_deg: float = Field(default=12.0, gt=0, description="Soft limit on platform pitch")
    wind_change: float = Field(
        default=0.5,
        gt=0,
        description="Change of the wind that the Kalman filter expects, m/s in a second",
    )
    wave_period: float = Field(
        default=13.376, ge=3, le=30, description="Wave period that the Kalman filter expects, s"
    )
    max_iterations: int = Field(
        default=300,
        ge=1,
        le=10**6,
        description="A solve that needs more iterations counts as failed",
    )


class MpcTorqueSettings(TorqueSettings):
    """The MPC plans the torque together with the pitch. Its keys stand under `control.pitch`."""

    kind: Literal["mpc"] = "mpc"
