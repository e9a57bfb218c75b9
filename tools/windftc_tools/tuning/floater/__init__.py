"""What the water and the mooring add to a floating deck's platform, for small motions at rest."""

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.formats.input_file import InputFile
from windftc_tools.tuning.floater.members import member_matrices
from windftc_tools.tuning.floater.moorings import read_lines
from windftc_tools.tuning.floater.potential_flow import PotentialFlow
from windftc_tools.turbines.deck.sea_state import sea_value
from windftc_tools.turbines.deck.tables import line_of, numbers, rows_after
from windftc_tools.turbines.mooring import stiffness_of
from windftc_tools.turbines.own_deck import OwnDeck, require


class Floater:
    """Drag is left out, so the damping is too low for any motion that is not small."""

    def __init__(self, deck: OwnDeck) -> None:
        require(deck.main, "CompHydro", [1], "a floater's pitching follows from HydroDyn's files")
        require(deck.main, "CompSub", [0], "tune takes a floater to be rigid")
        file = InputFile(deck.main.file("HydroFile"))
        require(file, "PotMod", [0, 1], "tune reads potential flow from WAMIT's files")
        reference = deck.structure.number("PtfmRefzt")
        density, depth = sea_value(deck, "WtrDens"), sea_value(deck, "WtrDpth")
        self.constant = member_matrices(file, density, depth, reference)
        self.flow = PotentialFlow(file, density, reference) if file.number("PotMod") else None
        if self.flow:  # without it HydroDyn ignores these two as well
            added = np.array([_matrix(file, "AddBLin"), _matrix(file, "AddCLin")])
            self.constant[1:] += self.flow.about_reference(added)
        lines = read_lines(deck, depth, reference)
        mooring = stiffness_of(lines, np.zeros(6))
        self.constant[2] += (mooring + mooring.T) / 2

    def matrices(self, frequency: float) -> Array:
        """Stack the mass, damping and stiffness that act on a motion of this frequency."""
        return self.constant + (self.flow.matrices(frequency) if self.flow else 0.0)


def _matrix(file: InputFile, name: str) -> Array:
    return numbers(file, name, rows_after(file, line_of(file, name) - 1, 6, name), 6)
