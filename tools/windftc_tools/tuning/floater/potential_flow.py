"""A hull's hydrostatics, added mass and radiation damping, from the files that WAMIT writes."""

from pathlib import Path

import numpy as np

from windftc.core.errors import CaseError
from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.structure import Z, rigid_link
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.tables import as_number
from windftc_tools.turbines.model import GRAVITY
from windftc_tools.turbines.own_deck import require

ROTATIONS = np.add.outer(np.arange(6) >= 3, 1 * (np.arange(6) >= 3))  # among an entry's freedoms
HIGHEST_FREQUENCY = 1e3  # rad/s, which stands for the infinite one


class PotentialFlow:
    """The files' figures are made dimensionless by the density, gravity and a length."""

    def __init__(self, file: InputFile, density: float, reference: float) -> None:
        require(file, "NBody", [1], "tune reads the potential flow of one body")
        for name in ("PtfmRefxt", "PtfmRefyt", "PtfmRefztRot"):
            require(file, name, [0], "tune reads the potential flow about the tower's axis")
        root = file.path.parent / file.text("PotFile").replace("\\", "/")
        length, lever = file.number("WAMITULEN"), file.number("PtfmRefzt") - reference
        self.shift = rigid_link(lever * Z)

        hydrostatic = np.zeros((6, 6))
        for _, place, values in _entries(Path(f"{root}.hst"), has_period=False):
            hydrostatic[place] = values[0] * density * GRAVITY * length ** (2 + ROTATIONS[place])
        self.stiffness = self.about_reference(hydrostatic)
        self.stiffness[[3, 4], [3, 4]] += density * GRAVITY * file.number("PtfmVol0") * lever

        tables: dict[float, Array] = {}
        for period, place, values in _entries(Path(f"{root}.1"), has_period=True):
            frequency = 2 * np.pi / period if period > 0 else 0.0 if period else HIGHEST_FREQUENCY
            unit = density * length ** (3 + ROTATIONS[place])
            table = tables.setdefault(frequency, np.zeros((2, 6, 6)))
            table[0][place] = unit * values[0]
            table[1][place] = unit * frequency * sum(values[1:2])
        self.frequencies = sorted(tables)
        self.tables = np.array([tables[frequency] for frequency in self.frequencies])

    def about_reference(self, matrices: Array) -> Array:
        return np.asarray(self.shift.T @ matrices @ self.shift)

    def matrices(self, frequency: float) -> Array:
        columns = self.tables.reshape(len(self.tables), -1).T
        found = np.reshape([np.interp(frequency, self.frequencies, c) for c in columns], (2, 6, 6))
        return np.array([*self.about_reference(found), self.stiffness])


def _entries(path: Path, has_period: bool) -> list[tuple[float, tuple[int, int], list[float]]]:
    """Return each line's period, its place in the matrix, and its values."""
    try:
        lines = path.read_bytes().decode("utf-8-sig", "replace").splitlines()
    except OSError as error:
        raise CaseError(f"{path}: cannot read the hull's file: {error.strerror}.") from None
    entries = []
    for number, line in enumerate(lines, start=1):
        values = [as_number(word) for word in line.split()]
        if not values or (number == 1 and np.isnan(values[0])):  # WAMIT may write a heading
            continue
        period = values.pop(0) if has_period else 0.0
        is_whole = len(values) >= 3 and not np.isnan([period, *values]).any()
        if not is_whole or not set(values[:2]) <= {1, 2, 3, 4, 5, 6}:
            form = f"{'a period, ' * has_period}two freedoms from 1 to 6, and their coefficients"
            raise CaseError(f"{path}, line {number}: should be {form}.")
        entries.append((period, (int(values[0]) - 1, int(values[1]) - 1), values[2:]))
    if (4, 4) not in {place for _, place, _ in entries}:
        raise CaseError(f"{path}: there is no entry 5 5, for the hull's pitching.")
    return entries
