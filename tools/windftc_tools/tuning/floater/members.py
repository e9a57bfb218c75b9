"""The buoyancy, added mass and ballast of HydroDyn's cylinders, by strip theory."""

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.structure import Z, rigid_link, skew
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.members import read_members
from windftc_tools.turbines.deck.tables import keyed_rows, row_named
from windftc_tools.turbines.model import GRAVITY
from windftc_tools.turbines.support import ring_area


class _Matrices:
    """Sums the mass, damping and stiffness about the platform's reference point."""

    def __init__(self, reference: float) -> None:
        self.origin = reference * Z
        self.total = np.zeros((3, 6, 6))

    def add_mass(self, place: Array, mass: Array) -> None:
        motion = rigid_link(place - self.origin)[:3]
        self.total[0] += motion.T @ mass @ motion

    def add_lift(self, place: Array, force: float) -> None:
        self.total[2, [3, 4], [3, 4]] += force * (place - self.origin)[2]

    def add_waterplane(self, place: Array, radius: float, pressure: float) -> None:
        heave, area = rigid_link(place - self.origin)[2], np.pi * radius**2
        self.total[2] += pressure * area * np.outer(heave, heave)
        self.total[2, [3, 4], [3, 4]] += pressure * area * radius**2 / 4


def member_matrices(file: InputFile, density: float, depth: float, reference: float) -> Array:
    """A member that the potential flow covers adds only its ballast and its marine growth."""
    sums = _Matrices(reference)
    ends: dict[float, Array] = {}  # at each joint, the sum of the hemispheres on its members' ends
    for start, end, strips, is_covered in read_members(file, density, depth):
        for strip in strips:
            is_wet = strip.place[2] < 0 and not is_covered
            water = is_wet * density * ring_area(strip.diameter, 0) * strip.length
            carried, across = (
                strip.carried_mass * strip.length,
                -skew(strip.axis) @ skew(strip.axis),
            )
            sums.add_mass(strip.place, carried * np.eye(3) + strip.added_mass * water * across)
            sums.add_lift(strip.place, GRAVITY * (water - carried))
        if is_covered:
            continue
        reach = end.place - start.place
        axis = reach / np.linalg.norm(reach)
        if (start.place[2] < 0) != (end.place[2] < 0):
            share = -start.place[2] / reach[2]
            radius = (start.diameter + share * (end.diameter - start.diameter)) / 2
            sums.add_waterplane(
                start.place + share * reach, radius, density * GRAVITY / abs(axis[2])
            )
        for each, sign in ((start, -1), (end, 1)):
            hemisphere = np.pi / 12 * each.diameter**3
            ends[each.joint] = ends.get(each.joint, 0.0) + sign * hemisphere * axis
    joints, axial = keyed_rows(file, "NJoints", 5), keyed_rows(file, "NAxCoef", 3)
    for joint, volume in ends.items():
        place, size = joints[joint][:3], np.linalg.norm(volume)
        if place[2] < 0 and size > 0:
            coefficient = row_named(file, "NJoints", axial, joints[joint][3])[1]
            sums.add_mass(place, coefficient * density * np.outer(volume, volume) / size)
    return sums.total
