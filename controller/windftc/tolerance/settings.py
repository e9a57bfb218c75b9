"""The case keys of the compensators."""

from typing import Any, ClassVar, Literal

from pydantic import Field, field_validator

from windftc.diagnosis.base import VERDICTS
from windftc.estimation.settings import DisturbanceKeys, UioKeys
from windftc.settings import PartSettings, suggest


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
        description="Of the estimate, fed back at once; 1 as published, null to suit the noise",
    )


class DisturbanceCompensatorSettings(FeedbackSettings, DisturbanceKeys):
    """Sliding-mode control with a disturbance compensator (Tutivén, 2018, chapter 5)."""

    kind: Literal["disturbance_compensator"] = "disturbance_compensator"
    surface: float = Field(default=0.25, gt=0, description="c₂, the weight of the rate's error, s")
    reaching: float = Field(default=0.5, ge=0, lt=1, description="q, for a step of 0.0125 s")
    switching_deg: float = Field(default=0.002, ge=0, description="η/(cᵀb), as a demand")
    reference: Literal["model", "demand"] = Field(
        default="model", description="Follow a healthy actuator, or as in the thesis the demand"
    )


class UioCompensationSettings(FeedbackSettings, UioKeys):
    """Subtracts an unknown-input observer's estimate from the demand (Liu et al., eq. 16)."""

    kind: Literal["uio_compensation"] = "uio_compensation"
    slowest_pole: float = Field(default=-8.0, lt=0, description="b, rad/s; the paper has -2")
    fastest_pole: float = Field(default=-40.0, lt=0, description="a, rad/s; the paper has -10")
    start: float = Field(default=10.0, ge=0, description="The estimate counts as zero until, s")


class VirtualSensorsSettings(CompensatorSettings):
    """Mends or replaces a sensor that a diagnoser blames (Blesa et al., 2014, section 4.6)."""

    needs_diagnosis: ClassVar[bool] = True

    kind: Literal["virtual_sensors"] = "virtual_sensors"
    window: float = Field(default=2.0, gt=0, description="Of the fit of a sensor's gain, s")


class VirtualActuatorsSettings(CompensatorSettings):
    """Undoes a diagnosed change of pitch dynamics, or torque offset (Blesa et al., 2014)."""

    needs_actuator_dynamics: ClassVar[bool] = True
    compensates_pitch: ClassVar[bool] = True
    needs_diagnosis: ClassVar[bool] = True

    kind: Literal["virtual_actuators"] = "virtual_actuators"
    window: float = Field(default=30.0, ge=2, le=600, description="The pitch fit's longest, s")
    torque_window: float = Field(default=0.5, gt=0, description="Of the fit of the offset, s")


class SafeStopSettings(CompensatorSettings):
    """Feathers the blades and unloads the generator, for good."""

    kind: Literal["safe_stop"] = "safe_stop"
    faults: tuple[str, ...] | None = Field(
        default=None, description="The verdicts that trip it; null for any fault's name"
    )
    overspeed: float | None = Field(
        default=1.2, gt=1, description="Trips at this multiple of the rated speed; null for never"
    )
    unload_time: float = Field(default=10.0, gt=0, description="For the torque to reach zero, s")

    @field_validator("faults", mode="before")
    @classmethod
    def _check_names(cls, names: Any) -> Any:
        if not isinstance(names, str | list | tuple):
            return names
        known = [name for name in VERDICTS[1:] if not name.startswith("second_")]
        lowered = [str(name).lower() for name in ([names] if isinstance(names, str) else names)]
        for name in lowered:
            if name not in known:
                raise ValueError(f"no diagnoser gives the verdict '{name}'. {suggest(name, known)}")
        return lowered
