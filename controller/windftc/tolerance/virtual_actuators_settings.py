"""The case keys of `virtual_actuators`."""

from typing import ClassVar, Literal

from pydantic import Field

from windftc.tolerance.settings import CompensatorSettings


class VirtualActuatorsSettings(CompensatorSettings):
    """Undoes a diagnosed change of pitch dynamics, or torque offset (Blesa et al., 2014)."""

    needs_actuator_dynamics: ClassVar[bool] = True
    compensates_pitch: ClassVar[bool] = True
    needs_diagnosis: ClassVar[bool] = True

    kind: Literal["virtual_actuators"] = "virtual_actuators"
    window: float = Field(
        default=30.0,
        ge=2,
        le=600,
        description="Longest time over which a faulty actuator is fitted, s",
    )
    torque_window: float = Field(
        default=0.5, gt=0, description="Time over which a torque offset is averaged, s"
    )
