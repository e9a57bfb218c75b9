"""The case keys that compensators share."""

from typing import ClassVar

from pydantic import Field

from windftc.core.settings import PartSettings


class CompensatorSettings(PartSettings):
    """The settings of any compensator."""

    compensates_pitch: ClassVar[bool] = False
    needs_diagnosis: ClassVar[bool] = False

    @property
    def moves_blades_apart(self) -> bool:
        return self.compensates_pitch


class FeedbackSettings(CompensatorSettings):
    """The keys of a compensator that feeds an estimate of the pitch fault back."""

    needs_actuator_dynamics: ClassVar[bool] = True
    compensates_pitch: ClassVar[bool] = True

    fast_share: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="Share of the estimate fed back at once; published 1; null suits the noise",
    )
