"""The case keys of the control laws. The defaults here are the published values.

Those of the baseline are NREL's (Jonkman et al., 2009, chapter 7). presets.py lays the tuned
values over the others.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windftc.settings import BadKey, PartSettings, Settings

# With NREL's gains the speed loop is faster than a barge's pitching, and feeds it. These slower
# ones are the floating baseline of Tutivén (2018), section 2.9.2.
FLOATING_GAINS = {"kp": 0.006275604, "ki": 0.0008965149}

Preset = Annotated[
    Literal["tuned", "published"], Field(description="Where the keys that are left out come from")
]
Band = Annotated[
    float, Field(gt=0, description="Full load ends this far below the rated speed, rad/s")
]


class PitchSettings(PartSettings):
    """The keys of every pitch law."""

    platform_gain: float = Field(
        default=0.0,
        ge=0,
        description="Relative rise of the set speed per rad/s of upwind platform pitch rate",
    )


class ScheduledGainSettings(PitchSettings):
    """The keys of a PI law whose gains fall as the pitch rises."""

    kp: float = Field(default=0.01882681, ge=0, description="Proportional gain at zero pitch, s")
    ki: float = Field(default=0.008068634, gt=0, description="Integral gain at zero pitch")
    halving_pitch_deg: float = Field(
        default=6.302336, gt=5, description="Pitch at which the gains halve"
    )
    schedule: Literal["demand", "measured"] = Field(
        default="demand",
        description="Gains follow the last demand (NREL), or the mean measured pitch (Tutivén)",
    )


class GspiSettings(ScheduledGainSettings):
    """Gain-scheduled PI control of the collective pitch."""

    kind: Literal["gspi"] = "gspi"


def fallback_settings(floats: bool) -> GspiSettings:
    return GspiSettings.model_validate(FLOATING_GAINS if floats else {})


class StaPitchSettings(ScheduledGainSettings):
    """The pitch law of the super-twisting pair (Tutivén, 2018, eq. 6.2)."""

    kind: Literal["sta"] = "sta"
    preset: Preset = "tuned"
    acceleration_gain: float = Field(default=5.0, ge=0, description="α₄, per m/s² fore and aft")
    notch_width: float = Field(
        default=0.0, ge=0, le=2, description="Of a 3P notch on that acceleration; 0 for none"
    )


class MpcSettings(PitchSettings):
    """Model predictive control (Tutivén, 2018, section 8.2).

    Each weight is on a square, beside a weight of 1 on the relative speed error.
    """

    kind: Literal["mpc"] = "mpc"
    preset: Preset = "tuned"
    period: float = Field(default=0.2, gt=0, le=0.5, description="Between plans, s")
    horizon: float = Field(default=8.0, ge=2, le=20, description="Of a plan, s")
    scheduled: bool = Field(default=False, description="Else one model, for 18 m/s, plans always")
    motion_weight: float = Field(default=5e-3, ge=0, description="On the hub's velocity in m/s")
    pitch_rate_weight: float = Field(default=0.1, gt=0, description="On the rate over its limit")
    power_weight: float = Field(default=1.0, ge=0, description="On the relative power error")
    torque_rate_weight: float = Field(default=0.01, gt=0, description="On the rate over its limit")
    terminal_weight: float = Field(default=1.0, ge=0, description="The last period counts for, s")
    speed_max: float = Field(default=1.2, gt=1, description="Soft limit, over the rated speed")
    platform_max_deg: float = Field(default=12.0, gt=0, description="Soft limit on platform pitch")
    wind_change: float = Field(default=0.5, gt=0, description="The filter expects, m/s in a second")
    wave_period: float = Field(default=13.376, ge=3, le=30, description="The filter expects, s")
    max_iterations: int = Field(default=300, ge=1, le=10**6, description="Of a solve, or it fails")


class BenchmarkPiSettings(PitchSettings):
    """The PI law of the 4.8 MW benchmark (Odgaard et al., 2013), on the unfiltered speed."""

    kind: Literal["benchmark_pi"] = "benchmark_pi"
    kp_deg: float = Field(default=4.0, ge=0, description="Proportional gain, degrees per rad/s")
    ki_deg: float = Field(default=1.0, gt=0, description="Integral gain, degrees per rad")
    band: Band = 15.0


class OwnPitchSettings(PitchSettings):
    """`control.python` or `control.discon` sets the pitch. With either, this is the default."""

    kind: Literal["python", "discon"]
    platform_gain: float = Field(default=0.0, ge=0, le=0, description="Does not apply")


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


class BaselineTorqueSettings(TorqueSettings):
    """NREL's torque law. At full load `baseline` holds the power, and `constant` the torque."""

    kind: Literal["baseline", "constant"] = "baseline"


class BenchmarkTorqueSettings(TorqueSettings):
    """The torque law of the 4.8 MW benchmark: `region2_gain` times speed², or constant power."""

    kind: Literal["benchmark"] = "benchmark"
    band: Band = 15.0


class StaTorqueSettings(TorqueSettings):
    """Super-twisting control of the power (Tutivén, 2018, eq. 6.1)."""

    kind: Literal["sta"] = "sta"
    preset: Preset = "tuned"
    root_gain: float = Field(default=0.1, gt=0, description="α₁, N·m per √W")
    sign_gain: float = Field(default=200.0, gt=0, description="α₂, N·m/s")
    acceleration_gain: float = Field(default=1.0, ge=0, description="α₃, N·m/s per m/s² sideways")


class ChatteringSettings(TorqueSettings):
    """Sliding-mode control of the power (Tutivén, 2018, eq. 5.7)."""

    kind: Literal["chattering"] = "chattering"
    preset: Preset = "tuned"
    decay_rate: float = Field(default=1.0, gt=0, le=10, description="a, 1/s")
    sign_gain: float = Field(default=1.5e5, ge=0, description="Kα, W/s")


class MpcTorqueSettings(TorqueSettings):
    """The MPC plans the torque together with the pitch. Its keys stand under `control.pitch`."""

    kind: Literal["mpc"] = "mpc"


class OwnTorqueSettings(TorqueSettings):
    """`control.python` or `control.discon` sets the torque. With either, this is the default.

    The curve only sets the speed at which a shipped turbine starts, below rated wind.
    """

    kind: Literal["python", "discon"]


class HysteresisSettings(Settings):
    """Saturation avoidance (Tutivén, 2018, chapter 7)."""

    preset: Preset = "tuned"
    narrowing: float = Field(
        default=6.0, ge=1, description="f: the torque's margin over its band's"
    )
    rate: float = Field(default=0.5, gt=0, description="Γ, 1/s")
    power_shift: float = Field(default=0.194, gt=0, le=0.5, description="n₁ over the rated power")
    speed_shift: float = Field(default=0.16272, ge=0, le=0.3, description="n₂ over the rated speed")


class IpcSettings(Settings):
    """PI individual pitch control (Liu, Patton and Shi, section 3.1)."""

    preset: Preset = "tuned"
    moment: Literal["flapwise", "out_of_plane"] = Field(
        default="flapwise", description="The root moment that is evened out"
    )
    kp: float = Field(default=2e-9, ge=0, description="rad per N·m")
    ki: float = Field(default=4e-9, ge=0, description="rad/s per N·m")
    notch_width: float = Field(default=0.5, gt=0, le=2, description="Over its frequency, 3P")
    low_pass_hz: float = Field(default=1.2, gt=0, description="On the PI outputs")
    azimuth_lead_deg: float = Field(default=0.0, ge=0, le=90, description="Makes up for lags")
    second_harmonic: float = Field(default=0.0, ge=0, description="Gain at 2P, over that at 1P")
    amplitude_max_deg: float = Field(default=5.0, gt=0, description="Of a blade's offset")
