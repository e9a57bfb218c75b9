"""The case key `model`: the figures of a turbine's physics, from which the methods scale.

`windftc tune` writes them for a user's deck, and `make plants` for the shipped turbines.
"""

import math
from typing import Self

from pydantic import Field, field_validator, model_validator

from windftc.core.settings import BadKey, Settings


class RotorMap(Settings):
    """The steady loads of the rigid rotor in uniform wind.

    A table has a row for each tip-speed ratio from 0. A row is text, with a number for each pitch.
    """

    ratio_step: float = Field(gt=0, description="Step of the tip-speed ratio from row to row")
    first_pitch_deg: float = Field(description="The pitch of the first column")
    pitch_step_deg: float = Field(gt=0, description="Step of the pitch from column to column")
    torque: tuple[str, ...] = Field(
        min_length=2, description="Rows of Cq: the torque less gear losses, divided by ρπR³v²/2"
    )
    thrust: tuple[str, ...] = Field(
        min_length=2, description="Rows of Ct: the thrust divided by ρπR²v²/2"
    )

    @field_validator("torque", "thrust")
    @classmethod
    def _check_rows(cls, rows: tuple[str, ...]) -> tuple[str, ...]:
        width = max(len(rows[0].split()), 2)
        for index, row in enumerate(rows):
            try:
                values = numbers(row)
            except ValueError:
                values = []
            if len(values) != width or not all(map(math.isfinite, values)):
                raise BadKey((index,), f"must be {width} finite numbers, with spaces between them.")
        return rows

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        if len({(len(rows), len(rows[0].split())) for rows in (self.torque, self.thrust)}) > 1:
            raise BadKey(("thrust",), "must have as many rows and columns as torque.")
        return self


class BladeFigures(Settings):
    """One blade."""

    mass: float = Field(gt=0, description="A blade's mass, kg")
    mass_moment: float = Field(
        gt=0, description="A blade's first moment of mass about the rotor's centre, kg·m"
    )
    flap_hz: float = Field(gt=0, description="The first flapwise mode, at rest")
    edge_hz: float = Field(gt=0, description="The first edgewise mode, at rest")


class ShaftMode(Settings):
    """The drivetrain's first torsional mode, in which the generator swings against the rotor."""

    frequency_hz: float = Field(
        gt=0, description="Frequency of the shaft's torsion, with the blades' edgewise bending"
    )
    damping_ratio: float = Field(ge=0, description="Damping ratio of the structure alone")
    inertia: float = Field(
        gt=0, description="Modal inertia, as the generator's shaft feels it, kg·m²"
    )


class ForeAftMode(Settings):
    """A fore-aft mode of the whole turbine, scaled to 1 m of motion at the hub."""

    frequency_hz: float = Field(gt=0, description="Undamped frequency of the first fore-aft mode")
    damping_ratio: float = Field(ge=0, description="Without the rotor's aerodynamic damping")
    mass: float = Field(
        gt=0, description="Modal mass, with the mode scaled to 1 m of motion at the hub, kg"
    )
    top_motion: float = Field(description="The tower top's motion in that mode, m")
    platform_pitch: float = Field(description="The platform's pitch in that mode, rad")

    @property
    def frequency(self) -> float:
        return 2.0 * math.pi * self.frequency_hz


class Description(Settings):
    """What the methods know of the turbine's physics. `windftc tune` writes it for your deck."""

    air_density: float = Field(gt=0, description="Density of the air, kg/m³")
    hub_height: float = Field(gt=0, description="Height of the hub, m")
    blade: BladeFigures
    shaft: ShaftMode | None = Field(
        default=None, description="The drivetrain's first torsional mode; null if it is rigid"
    )
    tower: ForeAftMode
    sideways_hz: float = Field(gt=0, description="The tower's first sideways mode")
    platform: ForeAftMode | None = Field(
        default=None, description="A floater's pitching mode; null on a fixed turbine"
    )
    rotor: RotorMap


def numbers(row: str) -> list[float]:
    return [float(word) for word in row.split()]
