"""The case keys of `disturbance`, `uio` and `smo`."""

from typing import ClassVar, Literal

from pydantic import Field

from windftc.core.part import Channel
from windftc.diagnosis.settings import PITCH, DiagnoserSettings
from windftc.estimation.disturbance_settings import DisturbanceKeys
from windftc.estimation.smo.settings import SmoKeys
from windftc.estimation.uio.settings import UioKeys


class EstimatingSettings(DiagnoserSettings):
    """The keys of a diagnoser that judges an estimate of the fault."""

    needs_actuator_dynamics: ClassVar[bool] = True

    threshold_deg: float = Field(
        default=0.003,
        gt=0,
        description="Threshold on the estimate's RMS, to which the noise's share is added",
    )

    def residual_channels(self, target: str) -> dict[str, str]:
        return {"estimate": self._name("Res", target)}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        return {"Fault": (self._name("Fault", target), "deg" if target in PITCH else "kN-m")}


class DisturbanceSettings(EstimatingSettings, DisturbanceKeys):
    """The disturbance estimator with its residual and isolation (Tutivén, 2018, chapter 5)."""

    prefix: ClassVar[str] = "Di"

    kind: Literal["disturbance"] = "disturbance"


class UioSettings(EstimatingSettings, UioKeys):
    """The H∞ unknown-input observer (Liu, Patton and Shi, section 3.2)."""

    prefix: ClassVar[str] = "Ui"

    kind: Literal["uio"] = "uio"


class SmoSettings(EstimatingSettings, SmoKeys):
    """The modified sliding-mode observer (Taouil, El Ougli and Tidhaf)."""

    prefix: ClassVar[str] = "Sm"

    kind: Literal["smo"] = "smo"
    window: float = Field(
        default=2.0, gt=0, description="Time over which a leak's severity is fitted, s"
    )

    @property
    def watched(self) -> tuple[str, ...]:
        return (*PITCH, "converter")

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        leak = {"Leak": (self._name("Leak", target), "-")} if target in PITCH else {}
        return super().estimate_channels(target) | leak
