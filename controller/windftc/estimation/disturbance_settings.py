"""The case keys of the disturbance estimator, which both its diagnoser and its compensator have."""

from pydantic import Field

from windftc.core.settings import Settings


class DisturbanceKeys(Settings):
    estimator_gain: float = Field(
        default=0.5, gt=0, lt=1, description="g, the estimator's gain, for a step of 0.0125 s"
    )
