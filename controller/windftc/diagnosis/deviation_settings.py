"""The case keys of `deviation`."""

from typing import ClassVar, Literal

from pydantic import Field

from windftc.diagnosis.settings import DiagnoserSettings


class DeviationSettings(DiagnoserSettings):
    """Industry's plain monitor: a pitch that stays off its demand for a time. It names no fault."""

    prefix: ClassVar[str] = "Dv"

    kind: Literal["deviation"] = "deviation"
    threshold_deg: float = Field(
        default=2.0, gt=0, description="Threshold on the measured pitch less its demand, either way"
    )
    time: float = Field(
        default=0.5, ge=0, description="How long the threshold must be passed for an alarm, s"
    )
    recovery_time: float = Field(
        default=30.0, ge=0, description="The alarm clears after so long within the threshold, s"
    )

    def residual_channels(self, target: str) -> dict[str, str]:
        return {"pitch error": self._name("Res", target)}
