"""The case keys of `virtual_sensors`."""

from typing import ClassVar, Literal

from pydantic import Field

from windftc.tolerance.settings import CompensatorSettings


class VirtualSensorsSettings(CompensatorSettings):
    """Mends or replaces a sensor that has been isolated (Blesa et al., 2014, section 4.6)."""

    needs_diagnosis: ClassVar[bool] = True

    kind: Literal["virtual_sensors"] = "virtual_sensors"
    window: float = Field(
        default=2.0, gt=0, description="Time over which a sensor's gain is fitted, s"
    )
