"""The case keys of the faults of the rotor and the yaw system."""

from typing import Any, ClassVar, Literal

from pydantic import Field, field_validator

from windftc.core.signals import BLADES
from windftc.hardware.fault_settings import FaultSettings, Sizes


class PitchMisalignmentSettings(FaultSettings):
    """The blade is turned against its drive, and its own sensor does not see it. It slips there at
    1°/s, unless `ramp` is slower."""

    moves_blade: ClassVar[bool] = True
    sizes: ClassVar[Sizes] = ({"offset_deg": 1.0}, {"offset_deg": -3.0})

    kind: Literal["pitch_misalignment"]
    blade: int = Field(default=3, ge=1, le=BLADES, description="The blade")
    offset_deg: float = Field(
        default=1.0, ge=-5, le=5, description="The angle by which the blade is off, toward feather"
    )

    @property
    def target(self) -> str:
        return f"rotor blade {self.blade}"


class BladeChangeSettings(FaultSettings):
    """A change of the blade itself, which the engine makes."""


class AddedMassSettings(BladeChangeSettings):
    """A blade is heavier, all along its span. In OpenFAST it holds for the whole run."""

    sizes: ClassVar[Sizes] = ({"fraction": 0.03},)

    kind: Literal["added_mass"]
    blade: int = Field(default=3, ge=1, le=BLADES, description="The blade")
    fraction: float = Field(
        default=0.01, gt=0, le=0.2, description="The added mass, as a share of the blade's own"
    )

    @property
    def target(self) -> str:
        return f"rotor blade {self.blade}"


class RoughBladeSettings(BladeChangeSettings):
    """The airfoils lose lift and gain drag. For the weight of ice, list `added_mass` too. In
    OpenFAST it holds for the whole run."""

    sizes: ClassVar[Sizes] = ({"lost_lift": 0.15, "added_drag": 1.0},)

    kind: Literal["ice", "erosion"]
    blade: Literal[1, 2, 3, "all"] = Field(default=3, description="The blade")
    lost_lift: float = Field(
        default=0.1, ge=0, le=0.5, description="The share of the lift that is lost"
    )
    added_drag: float = Field(
        default=0.5, ge=0, le=5, description="The share by which the drag grows"
    )

    @field_validator("blade", mode="before")
    @classmethod
    def _read_number(cls, blade: Any) -> Any:
        return int(blade) if blade in ("1", "2", "3") else blade

    @property
    def blades(self) -> list[int]:
        """List the blades, from 0."""
        return list(range(BLADES)) if self.blade == "all" else [self.blade - 1]

    @property
    def target(self) -> str:
        return "all rotor blades" if self.blade == "all" else f"rotor blade {self.blade}"

    @property
    def verdict(self) -> str:
        return "rough_blade"


class YawFaultSettings(FaultSettings):
    """A fault of the yaw system, which only the supervisor's yaw control uses."""


class VaneOffsetSettings(YawFaultSettings):
    """The wind vane reads too much, so yaw control turns the rotor out of the wind."""

    sizes: ClassVar[Sizes] = ({"offset_deg": 15.0}, {"offset_deg": -50.0})

    kind: Literal["vane_offset"]
    offset_deg: float = Field(default=10.0, ge=-180, le=180, description="Added to the yaw error")

    @property
    def target(self) -> str:
        return "wind vane"


class StuckYawSettings(YawFaultSettings):
    """The yaw drive does not turn. Over a ramp it slows down."""

    kind: Literal["stuck_yaw"]

    @property
    def target(self) -> str:
        return "yaw drive"
