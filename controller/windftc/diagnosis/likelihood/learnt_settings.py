"""What `likelihood` has learnt, as `windftc calibrate` writes it into a case."""

from typing import Final, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from windftc.core.settings import BadKey, Settings
from windftc.core.signals import BLADES

REGRESSORS: Final = 16  # their order and scales, in learning/regressors.py, are part of the format
LAGS: Final = 3  # of the filter that whitens the residual
TRIANGLE: Final = REGRESSORS * (REGRESSORS + 1) // 2

# Compiled code makes some, and without Python frames pydantic cannot build a deferred class.
BUILT_AT_ONCE = ConfigDict(defer_build=False)

Place = Literal[
    "blade 1", "blade 2", "blade 3", "rotor speed", "generator speed", "converter", "power"
]


class LearntDrive(Settings):
    """One healthy blade's drive and sensor. Angles are in radians."""

    model_config = BUILT_AT_ONCE

    coefficients: tuple[float, ...] = Field(
        min_length=REGRESSORS, max_length=REGRESSORS, description="Of the regression"
    )
    doubt: tuple[float, ...] = Field(
        min_length=TRIANGLE,
        max_length=TRIANGLE,
        description="The Cholesky factor of their covariance, column by column",
    )
    colour: tuple[float, ...] = Field(
        min_length=LAGS, max_length=LAGS, description="The residual's autoregression"
    )
    innovation: float = Field(gt=0, description="Standard deviation of the whitened residual")
    deviation: float = Field(gt=0, description="Standard deviation of the residual")
    rate: float = Field(ge=0, description="Root mean square of the pitch rate, per second")
    jump: float = Field(ge=0, description="The largest step of the reading")
    load: float = Field(
        default=0.0, ge=0, description="Root mean square of the term for the load; 0 if unknown"
    )

    @model_validator(mode="after")
    def _check_colour(self) -> Self:
        if not sum(self.colour) < 1.0:
            raise BadKey(("colour",), "its sum must be below 1. Calibrate again.")
        return self


class LearntResidual(Settings):
    """How far two healthy sensors, or a sensor and its expectation, lie apart. Units are SI."""

    model_config = BUILT_AT_ONCE

    margin: float = Field(ge=0, description="Bound of the slow part of the difference")
    deviation: float = Field(ge=0, description="Of white noise as strong as its noise")


class Learnt(Settings):
    """A healthy turbine, as `windftc calibrate` found it."""

    time_step: float = Field(gt=0, description="Of the recordings; it holds at no other, s")
    blades: tuple[LearntDrive, ...] = Field(
        min_length=BLADES, max_length=BLADES, description="Each blade's drive"
    )
    residuals: dict[Place, LearntResidual] = Field(
        default_factory=dict, description="Of twin sensors, the speeds, converter and power"
    )
    moments: tuple[Literal["RootMyc", "RootMxc"], ...] = Field(
        description="The root moments that the recordings held, and that it now needs"
    )
