"""The case keys of `zonotope`."""

from collections.abc import Iterable
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from windftc.core.settings import BadKey, Idle, Settings
from windftc.core.signals import PLACES
from windftc.diagnosis.settings import DiagnoserSettings


class ResidualModel(Settings):
    """One residual's calibration, in SI units."""

    parameters: tuple[float, ...] = ()  # a₁, a₂, b₁ and b₂; none for a static residual
    uncertainty: float = Field(default=0.0, ge=0, lt=1)  # α
    bound: float = Field(gt=0)  # σ


# The residuals that belong to each place.
RESIDUALS = dict(zip(PLACES, ((5, 6), (7, 8), (9, 10), (1, 2), (3, 4, 12), (11,)), strict=True))
DYNAMIC = ("r2", "r4", "r6", "r8", "r10", "r11")


class ZonotopeSettings(DiagnoserSettings):
    """Twelve residuals with zonotopic observers, isolated by signature (Blesa et al., 2014)."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Zo"

    kind: Literal["zonotope"] = "zonotope"
    smoothing: float = Field(default=10.0, ge=1, description="Corner of the filters, rad/s")
    deviations: float = Field(
        default=6.0, gt=0, description="A residual's noise bound, in its standard deviations"
    )
    order: int = Field(default=8, ge=4, le=64, description="A zonotope's count of generators")
    time_step: float | None = Field(
        default=None, gt=0, description="The time step of the data that it was calibrated on, s"
    )
    residuals: dict[str, ResidualModel] = Field(
        default={}, description="From `windftc calibrate`; the data sheet serves for the rest"
    )

    @property
    def watched(self) -> tuple[str, ...]:
        return PLACES

    @model_validator(mode="after")
    def _check_residuals(self) -> Self:
        for name, model in self.residuals.items():
            if name not in [f"r{number}" for number in range(1, 13)]:
                raise BadKey(("residuals", name), "the residuals are r1 to r12.")
            if len(model.parameters) != (count := 4 * (name in DYNAMIC)):
                raise BadKey(("residuals", name, "parameters"), f"{name} has {count} of them.")
        return self

    def idle_keys(self) -> Iterable[Idle]:
        if not self.residuals:
            yield Idle("time_step", "residuals", "there is no calibration")

    def residual_channels(self, target: str) -> dict[str, str]:
        return {f"r{number}": f"ZoRes{number}" for number in RESIDUALS[target]}
