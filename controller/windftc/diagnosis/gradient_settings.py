"""The case keys of `gradient`."""

from collections.abc import Iterable
from typing import ClassVar, Literal

from pydantic import Field

from windftc.core.part import Channel
from windftc.core.settings import Idle
from windftc.diagnosis.settings import DiagnoserSettings


class GradientSettings(DiagnoserSettings):
    """The normalised-gradient estimator (Tutivén, 2018, chapter 4). It names no fault."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Gr"

    kind: Literal["gradient"] = "gradient"
    gain: float = Field(default=20.0, gt=0, description="ϱ, the gain by which the estimates adapt")
    normalisation: float = Field(
        default=100.0, gt=0, description="g, the weight of the signals' size in the normalisation"
    )
    r1_threshold: float = Field(
        default=0.02,
        gt=0,
        description="Threshold on r₁, to which the noise's share is added, deg/s²",
    )
    r2_threshold: float = Field(
        default=1e-3,
        gt=0,
        description="Threshold on r₂, the estimates' distance from the healthy parameters",
    )
    excitation_deg: float = Field(
        default=0.05,
        ge=0,
        description="Amplitude of a square wave on the collective pitch; 0 for none",
    )
    excitation_hz: float = Field(
        default=0.8, gt=0, le=5, description="Frequency of that square wave"
    )

    def idle_keys(self) -> Iterable[Idle]:
        if self.excitation_deg == 0:
            yield Idle("excitation_hz", "excitation_deg", "there is no square wave")

    def residual_channels(self, target: str) -> dict[str, str]:
        return {"r1": self._name("ResOne", target), "r2": self._name("ResTwo", target)}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        stems = {"θ₁": ("Demand", "1/s^2"), "θ₂": ("Rate", "1/s"), "θ₃": ("Angle", "1/s^2")}
        return {label: (self._name(stem, target), unit) for label, (stem, unit) in stems.items()}
