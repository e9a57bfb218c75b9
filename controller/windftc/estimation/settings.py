"""The case keys of the estimators, which a diagnoser and a compensator have in common."""

from typing import Self

from pydantic import Field, model_validator

from windftc.settings import BadKey, Settings


class DisturbanceKeys(Settings):
    estimator_gain: float = Field(default=0.5, gt=0, lt=1, description="g, for a step of 0.0125 s")


class UioKeys(Settings):
    attenuation: float = Field(default=0.3, gt=0, description="λ, the bound on the H∞ norm")
    noise_weight: float = Field(default=0.1, ge=0, description="Es, which the paper leaves open")
    slowest_pole: float = Field(default=-2.0, lt=0, description="b, the strip's right edge, rad/s")
    fastest_pole: float = Field(default=-10.0, lt=0, description="a, its left edge, rad/s")

    @model_validator(mode="after")
    def _check_strip(self) -> Self:
        if self.fastest_pole >= self.slowest_pole:
            raise BadKey(("fastest_pole",), "must be below slowest_pole.")
        return self


class SmoKeys(Settings):
    state_weight: float = Field(default=0.6, gt=0, description="Uw, as a multiple of I")
    output_weight: float = Field(default=1.0, gt=0, description="Vw, as a multiple of I")
    alpha: float = Field(default=2.5e4, gt=0, description="α, the switching term's gain")
    delta: float = Field(default=1e-3, gt=0, description="δ, which smooths the switching term")
