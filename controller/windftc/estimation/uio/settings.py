"""The case keys of the observer, which a diagnoser and a compensator have in common."""

from typing import Self

from pydantic import Field, model_validator

from windftc.core.settings import BadKey, Settings


class UioKeys(Settings):
    attenuation: float = Field(default=0.3, gt=0, description="λ, the bound on the H∞ norm")
    noise_weight: float = Field(
        default=0.1,
        ge=0,
        description="Es, the weight of the sensor's noise, which the paper leaves open",
    )
    slowest_pole: float = Field(
        default=-2.0, lt=0, description="b, the right edge of the strip that holds the poles, rad/s"
    )
    fastest_pole: float = Field(
        default=-10.0, lt=0, description="a, the left edge of that strip, rad/s"
    )

    @model_validator(mode="after")
    def _check_strip(self) -> Self:
        if self.fastest_pole >= self.slowest_pole:
            raise BadKey(("fastest_pole",), "must be below slowest_pole.")
        return self
