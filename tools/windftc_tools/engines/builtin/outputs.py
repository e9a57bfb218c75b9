"""The output channels and swap records that are linear in the engine's quantities."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from windftc.core.part import Channel
from windftc.core.units import DEGREE, KILO, RPM
from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.structure import (
    GENERATOR,
    ROTOR,
    YAW_SPRING,
    Body,
    Frame,
    Structure,
    Y,
    Z,
    skew,
)
from windftc_tools.engines.job import TOWER_GAUGES
from windftc_tools.turbines.model import GRAVITY

UNITS = {"m": 1.0, "m/s^2": 1.0, "deg": DEGREE, "rpm": RPM, "kN": KILO, "kN-m": KILO}

PLATFORM_CHANNELS = [(f"Ptfm{name}", "m") for name in ("Surge", "Sway", "Heave")]
PLATFORM_CHANNELS += [(f"Ptfm{name}", "deg") for name in ("Roll", "Pitch", "Yaw")]

# The channels that are swap records too.
RECORDED = {
    ("GenSpeed", "rpm"): 20,
    ("RotSpeed", "rpm"): 21,
    ("YawBrTAxp", "m/s^2"): 53,
    ("YawBrTAyp", "m/s^2"): 54,
    ("LSSTipMya", "kN-m"): 73,
    ("LSSTipMza", "kN-m"): 74,
    ("LSSTipMys", "kN-m"): 75,
    ("LSSTipMzs", "kN-m"): 76,
    ("YawBrMyn", "kN-m"): 77,
    ("YawBrMzn", "kN-m"): 78,
    ("RotTorq", "kN-m"): 109,
    ("RotThrust", "kN"): 110,
}
ON_GROUND = ("YawBrTAxp", "TTDspFA", "TwrBsMxt", "PtfmSurge", "PtfmRoll")

Key = TypeVar("Key")


@dataclass(frozen=True)
class LinearMap(Generic[Key]):
    """Rows of factors on the engine's quantities, in the nacelle's axes, for linear.c.

    `on_ground` and `on_rotor` name the first of two rows that the engine turns into those axes.
    """

    rows: dict[Key, Array]
    on_ground: list[Key]
    on_rotor: list[Key]

    def inputs(self, name: str) -> dict[str, ArrayLike]:
        keys = list(self.rows)
        return {
            f"{name}_matrix": np.array(list(self.rows.values())),
            f"{name}_on_ground": [keys.index(key) for key in self.on_ground],
            f"{name}_on_rotor": [keys.index(key) for key in self.on_rotor],
        }


class Outputs:
    """Each attribute picks its quantity from the list in turbine.h. Their sums are outputs."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        size, points = structure.size, len(structure.drag_frames)
        counts = [1, size, size, size, 1, 1, 1, 3, 3] + [3] * points
        pickers = np.split(np.eye(sum(counts)), np.cumsum(counts)[:-1])
        self.one, self.position, self.velocity, self.acceleration = pickers[:4]
        self.elevation, self.yaw, self.brake_torque = (picker[0] for picker in pickers[4:7])
        self.hub_force, self.hub_moment, *self.drags = pickers[7:]
        self.freedoms = np.vstack([structure.platform.translation, structure.platform.rotation])

    def records(self) -> LinearMap[int]:
        """Return the records by number, as Fill_avrSWAP in OpenFAST's ServoDyn fills them."""
        structure = self.structure
        drivetrain, shaft = structure.model.figures.drivetrain, structure.model.shaft_axis
        shaft_axes = np.array([shaft, Y, np.cross(shaft, Y)])
        top = structure.top.translation @ self.acceleration
        at_hub = shaft_axes @ self._moment(structure.hub, [structure.rotor])
        at_bearing = self._moment(structure.top, structure.top_bodies)
        torque = drivetrain.stiffness * self.position + drivetrain.damping * self.velocity
        torque = structure.twist @ torque if structure.model.figures.freedoms.shaft else at_hub[0]
        motion = [self.freedoms @ q for q in (self.position, self.velocity, self.acceleration)]
        runs = {  # of records that follow each other, by the first one's number
            20: [drivetrain.gear_ratio * self.velocity[GENERATOR], self.velocity[ROTOR]],
            37: [self.yaw + Z @ structure.nacelle.rotation @ self.position],
            53: top[:2],
            73: [*at_hub[1:], *at_hub[1:], *at_bearing[1:]],
            82: shaft_axes @ structure.nacelle.rotation @ self.acceleration,
            109: [torque, *shaft_axes @ self._shaft_force()],
            1001: np.vstack(motion),
        }
        rows = {first + i: row for first, run in runs.items() for i, row in enumerate(run)}
        return LinearMap(rows, on_ground=[53, *range(1001, 1019, 3)], on_rotor=[73])

    def channels(self) -> LinearMap[Channel]:
        structure, records = self.structure, self.records().rows
        at_base = self._moment(structure.base, structure.carried)
        for frame, drag in zip(structure.drag_frames, self.drags, strict=True):
            at_base += skew(frame.place - structure.base.place) @ drag
        bent = (structure.top.translation - structure.platform.at(structure.top.place).translation)[
            :2
        ]
        rows = {
            **{channel: records[number] for channel, number in RECORDED.items()},
            ("NacYaw", "deg"): self.yaw + self.position[YAW_SPRING],
            ("HSSBrTq", "kN-m"): self.brake_torque,
            ("TTDspFA", "m"): bent[0] @ self.position,
            ("TTDspSS", "m"): bent[1] @ self.position,
            ("TwrBsMxt", "kN-m"): at_base[0],
            ("TwrBsMyt", "kN-m"): at_base[1],
            **dict(zip(PLATFORM_CHANNELS, self.freedoms @ self.position, strict=True)),
        }
        if structure.platform_bodies:
            rows["Wave1Elev", "m"] = self.elevation
        # A deck has its gauges where its author has put them, if anywhere.
        for number, node in enumerate(() if structure.model.deck else TOWER_GAUGES, start=1):
            gauge = structure.tower_bodies[node - 1].frame.translation @ self.acceleration
            rows[f"TwHt{number}ALxt", "m/s^2"], rows[f"TwHt{number}ALyt", "m/s^2"] = gauge[:2]
        return LinearMap(
            {(name, unit): row / UNITS[unit] for (name, unit), row in rows.items()},
            on_ground=[key for key in rows if key[0] in ON_GROUND or key[0].endswith("ALxt")],
            on_rotor=[("LSSTipMya", "kN-m")],
        )

    def _shaft_force(self) -> Array:
        """Return the force of the rotor's loads, weight and inertia, in the leaning nacelle."""
        rotor = self.structure.rotor
        weight = -GRAVITY * rotor.mass * Z
        lean = self.structure.nacelle.rotation @ self.position
        inertia = rotor.mass * rotor.frame.translation @ self.acceleration
        force = self.hub_force + weight[:, None] * self.one + skew(weight) @ lean - inertia
        return np.asarray(force)

    def _moment(self, about: Frame, bodies: Iterable[Body]) -> Array:
        """Return the moment of the rotor's loads, and of the bodies' weight and inertia."""
        moment = self.hub_moment + skew(self.structure.hub.place - about.place) @ self.hub_force
        for body in bodies:
            arm, weight = body.frame.place - about.place, -GRAVITY * body.mass * Z
            shift = (body.frame.translation - about.translation) @ self.position
            moment += (skew(arm) @ weight)[:, None] * self.one - skew(weight) @ shift
            moment -= body.mass * skew(arm) @ body.frame.translation @ self.acceleration
            moment -= body.inertia @ body.frame.rotation @ self.acceleration
        return np.asarray(moment)
