"""The case keys of the diagnosers, and the channels in which scoring finds their results."""

from typing import ClassVar, Literal

from pydantic import Field

from windftc.settings import PartSettings
from windftc.signals import BLADES


class DiagnoserSettings(PartSettings):
    """The settings of any diagnoser."""

    def estimate_channels(self, target: str) -> dict[str, str]:
        """Name the channels that estimate a fault's size at a target, by label."""
        return {}

    def verdict_channels(self) -> dict[str, str]:
        """Name the verdict's channel for each target that the diagnoser watches."""
        raise NotImplementedError

    def residual_channels(self, target: str) -> dict[str, str]:
        """Name a target's residual channels, by label. A residual is past its threshold at 1."""
        return {}


class IntervalBankSettings(DiagnoserSettings):
    """Four interval observers on each blade (Tutivén et al., 2018)."""

    needs_actuator_dynamics: ClassVar[bool] = True

    kind: Literal["interval_bank"] = "interval_bank"
    noise_bound_deg: float | None = Field(
        default=None,
        gt=0,
        description="Bound on the pitch noise; null takes it from `sensors.pitch`",
    )
    slow_pole: float = Field(default=-2.64339, lt=0, description="Of every observer, rad/s")
    fast_pole: float = Field(default=-17.6887, lt=0, description="Of every observer, rad/s")
    threshold: float = Field(
        default=0.05, gt=0, description="On a filtered residual, as a fraction of the noise bound"
    )
    confirm_time: float = Field(
        default=8.0, gt=0, description="Seconds of telling pitch motion needed to name a fault"
    )

    def verdict_channels(self) -> dict[str, str]:
        return {f"blade {blade}": f"IbVerdict{blade}" for blade in range(1, BLADES + 1)}

    def residual_channels(self, target: str) -> dict[str, str]:
        stems = {
            "healthy": "IbResFree",
            "high_air_content": "IbResAir",
            "pump_wear": "IbResPump",
            "hydraulic_leakage": "IbResLeak",
        }
        return {model: stem + target.removeprefix("blade ") for model, stem in stems.items()}
