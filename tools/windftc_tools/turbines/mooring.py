"""Catenary lines in static balance (Jonkman, 2007, section 2.5), and the barge's eight."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.turbines.model import GRAVITY, WATER_DENSITY, Barge, Model, Mooring

TAUT = 3.0  # times its weight: a line that is stretched by more is straight, as a tendon is
LEAST_SPAN = 1e-9  # m, for a vertical one


class Line(NamedTuple):
    """Its ends are measured from the platform's reference point at rest."""

    properties: Mooring
    anchor: Array
    fairlead: Array


@dataclass(frozen=True)
class MooringSystem:
    line: Mooring
    barge: Barge
    depth: float

    @classmethod
    def of(cls, model: Model) -> "MooringSystem":
        figures = model.figures
        assert figures.mooring and figures.barge and figures.platform
        return cls(figures.mooring, figures.barge, figures.platform.water_depth)

    def ends(self) -> list[tuple[Array, Array]]:
        """Return each line's anchor, and its fairlead on the barge at rest."""
        half, (far, near) = self.barge.width / 2, self.line.anchor
        return [
            (
                np.array([x * a, y * b, -self.depth]),
                np.array([x * half, y * half, -self.barge.draft]),
            )
            for x in (1, -1)
            for y in (1, -1)
            for a, b in ((far, near), (near, far))
        ]

    def load(self, pose: Array) -> Array:
        return load_of(self._lines(), pose)

    def stiffness(self, pose: Array) -> Array:
        return stiffness_of(self._lines(), pose)

    def _lines(self) -> list[Line]:
        return [Line(self.line, *ends) for ends in self.ends()]

    def surge_under(self, thrust: float) -> float:
        from scipy.optimize import brentq

        return float(brentq(lambda x: self.load(x * np.eye(6)[0])[0] + thrust, -50, 60, xtol=1e-3))

    def taut_surge(self) -> float:
        """Return the offset at which the lines astern are straight."""
        anchor, fairlead = self.ends()[0]
        x, y, z = anchor - fairlead
        return float(np.sqrt(self.line.length**2 - y**2 - z**2) - x)


def load_of(lines: list[Line], pose: Array) -> Array:
    """Return the force and the moment on a platform that is displaced in its six freedoms."""
    from scipy.spatial.transform import Rotation

    total = np.zeros(6)
    for line, anchor, fairlead in lines:
        arm = Rotation.from_rotvec(pose[3:]).apply(fairlead)
        reach = pose[:3] + arm - anchor
        span = max(float(np.hypot(reach[0], reach[1])), LEAST_SPAN)
        horizontal, vertical = tension(line, span, reach[2])
        force = -np.array([horizontal * reach[0] / span, horizontal * reach[1] / span, vertical])
        total += np.concatenate([force, np.cross(arm, force)])
    return total


def stiffness_of(lines: list[Line], pose: Array) -> Array:
    nudges = 1e-3 * np.eye(6)
    return (
        np.transpose([load_of(lines, pose - d) - load_of(lines, pose + d) for d in nudges]) / 2e-3
    )


def tension(line: Mooring, span: float, rise: float) -> tuple[float, float]:
    """Return the horizontal and the vertical tension at a fairlead. Friction is left out."""
    from scipy.optimize import root

    weight = GRAVITY * (line.mass_per_length - WATER_DENSITY * np.pi * line.diameter**2 / 4)

    chord = np.hypot(span, rise)
    pull = line.axial_stiffness * (chord / line.length - 1)
    if pull > TAUT * weight * line.length:
        return float(pull * span / chord), float(pull * rise / chord + weight * line.length / 2)

    def miss(logarithms: Array) -> list[float]:
        horizontal, top = np.exp(logarithms)
        bottom = max(top - weight * line.length, 0.0)  # zero while some line lies on the bed
        hanging = (top - bottom) / weight
        arcs = np.arcsinh(top / horizontal) - np.arcsinh(bottom / horizontal)
        x = (
            line.length
            - hanging
            + horizontal * (arcs / weight + line.length / line.axial_stiffness)
        )
        z = (np.hypot(horizontal, top) - np.hypot(horizontal, bottom)) / weight
        z += hanging * (top + bottom) / (2 * line.axial_stiffness)
        return [x - span, z - rise]

    found = root(miss, np.log([weight * rise, 2 * weight * rise]), tol=1e-12)
    horizontal, vertical = np.exp(found.x)
    return float(horizontal), float(vertical)
