"""The case keys of `interval_bank`."""

from typing import ClassVar, Literal

from pydantic import Field

from windftc.diagnosis.settings import DiagnoserSettings


class IntervalBankSettings(DiagnoserSettings):
    """Four interval observers on each blade (Tutivén et al., 2018)."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Ib"

    kind: Literal["interval_bank"] = "interval_bank"
    noise_bound_deg: float | None = Field(
        default=None,
        gt=0,
        description="Bound on the pitch noise; null takes it from `sensors.pitch`",
    )
    slow_pole: float = Field(default=-2.64339, lt=0, description="A pole of every observer, rad/s")
    fast_pole: float = Field(default=-17.6887, lt=0, description="A pole of every observer, rad/s")
    threshold: float = Field(
        default=0.05,
        gt=0,
        description="Threshold on a filtered residual, as a fraction of the noise bound",
    )
    confirm_time: float = Field(
        default=8.0,
        gt=0,
        description="Seconds of pitch motion that must favour a fault before it is named",
    )

    def residual_channels(self, target: str) -> dict[str, str]:
        stems = {
            "healthy": "ResFree",
            "high_air_content": "ResAir",
            "pump_wear": "ResPump",
            "hydraulic_leakage": "ResLeak",
        }
        return {model: self._name(stem, target) for model, stem in stems.items()}
