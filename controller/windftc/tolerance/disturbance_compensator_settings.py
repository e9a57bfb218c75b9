"""The case keys of `disturbance_compensator`."""

from typing import Literal

from pydantic import Field

from windftc.estimation.disturbance_settings import DisturbanceKeys
from windftc.tolerance.settings import FeedbackSettings


class DisturbanceCompensatorSettings(FeedbackSettings, DisturbanceKeys):
    """Sliding-mode control with a disturbance compensator (Tutivén, 2018, chapter 5)."""

    kind: Literal["disturbance_compensator"] = "disturbance_compensator"
    surface: float = Field(default=0.25, gt=0, description="c₂, the weight of the rate's error, s")
    reaching: float = Field(
        default=0.5,
        ge=0,
        lt=1,
        description="q, the factor of the reaching law, for a step of 0.0125 s",
    )
    switching_deg: float = Field(
        default=0.002, ge=0, description="η/(cᵀb), the size of the switching term as a pitch demand"
    )
    reference: Literal["model", "demand"] = Field(
        default="model", description="Follow a healthy actuator, or as in the thesis the demand"
    )
