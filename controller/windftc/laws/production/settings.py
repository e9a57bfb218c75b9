"""The case keys of the production controller. Only the two speeds depend on the turbine's size."""

from collections.abc import Iterable
from typing import Literal, Self

from pydantic import Field, model_validator

from windftc.core.settings import BadKey, Idle, Settings
from windftc.laws.settings import PitchSettings, TorqueSettings

# Waves swing a floater's speed, which a torque that holds the power would feed. They also swamp the
# tower top's acceleration, so that a tower damper would only add pitch travel.
ON_A_FLOATER = {"constant_power": 0.0, "tower_damping": 0.0}
# A direct drive has no soft shaft to damp, and its speed sensor reads the nacelle's roll as well.
# In OpenFAST the damper fed a sideways mode of the IEA 15 MW floater's tower, at 3.6 Hz.
ON_A_DIRECT_DRIVE = {"drivetrain_damping": 0.0}
LEAST_GEAR_RATIO = 2.0  # of a drivetrain with a gearbox


class ProductionSettings(Settings):
    """[The production controller](production.md). Its gains follow from the turbine's `model`."""

    bandwidth: float = Field(
        default=1.0,
        gt=0,
        le=2,
        description="A factor on the designed bandwidth of the pitch's speed loop",
    )
    feedforward: float = Field(
        default=0.15, ge=0, le=1, description="Share of an estimated gust that the pitch answers"
    )
    peak_shaving: float = Field(
        default=0.9,
        ge=0.5,
        le=1,
        description="Limit on the steady thrust, as a share of its peak; 1 for none",
    )
    constant_power: float = Field(
        default=0.7,
        ge=0,
        le=1,
        description="At full load, 1 holds the power and 0 the torque; 0 on a floater",
    )
    tower_damping: float = Field(
        default=0.04,
        ge=0,
        le=0.5,
        description="Damping ratio that the pitch adds to the tower; 0 on a floater",
    )
    platform_damping: float = Field(
        default=0.1, ge=0, le=1, description="Damping ratio that it adds to a floater's pitching"
    )
    drivetrain_damping: float = Field(
        default=0.05,
        ge=0,
        le=0.5,
        description="Damping ratio that the torque adds to the shaft; 0 on a direct drive",
    )
    speed_min: float | None = Field(
        default=None,
        gt=0,
        description="Least generator speed, rad/s; null keeps 3P above the tower's mode",
    )
    excluded_speeds: tuple[float, ...] | None = Field(
        default=None,
        description="Generator speeds to avoid, [from, to] in rad/s, or []; null avoids the tower",
    )

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        band = self.excluded_speeds
        if band and not (len(band) == 2 and 0 < band[0] < band[1]):
            raise BadKey(("excluded_speeds",), "must be two rising speeds, such as [80, 95].")
        return self


class ProductionPitchSettings(PitchSettings):
    """`control.production` sets the pitch, and holds the keys."""

    kind: Literal["production"] = "production"

    def idle_keys(self) -> Iterable[Idle]:
        yield Idle("platform_gain", "kind", "it has control.production.platform_damping")


class ProductionTorqueSettings(TorqueSettings):
    """`control.production` sets the torque, and holds the keys."""

    kind: Literal["production"] = "production"

    def idle_keys(self) -> Iterable[Idle]:
        keys = " ".join(TorqueSettings.model_fields.keys() - {"kind"})
        yield Idle(keys, "kind", "this law does not follow NREL's curve")
