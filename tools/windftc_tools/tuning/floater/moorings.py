"""The lines of a MoorDyn or MAP++ file, each from its anchor to its fairlead."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from windftc.core.errors import CaseError
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.structure import Z
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.tables import as_number, rows_under
from windftc_tools.turbines.model import Mooring
from windftc_tools.turbines.mooring import Line
from windftc_tools.turbines.own_deck import MOORDYN, OwnDeck, require

NONE, MAP = 0, 1  # CompMooring
HEADINGS = {
    "types": "LINE TYPES|LINE DICTIONARY",
    "points": "POINTS|POINT LIST|POINT PROPERTIES|CONNECTION PROPERTIES|NODE PROPERTIES",
    "lines": "LINES|LINE LIST|LINE PROPERTIES",
}
ON_THE_BED = ("fix", "anch")
ON_THE_HULL = ("ves", "coupled", "cpld", "fair", "body", "turbine")


class Segment(NamedTuple):
    ends: tuple[str, ...]
    length: float
    properties: Array  # the diameter, the mass per length and the axial stiffness


def read_lines(deck: OwnDeck, depth: float, reference: float) -> list[Line]:
    """Segments in a row count as one even line, and fairleads on a bridle share what they hang on.
    Clump weights and buoys are left out."""
    require(deck.main, "CompMooring", [NONE, MAP, MOORDYN], "tune reads MAP++'s or MoorDyn's lines")
    if deck.main.number("CompMooring") == NONE:
        return []
    file = InputFile(deck.main.file("MooringFile"))
    types = {row[0].lower(): _numbers(file, row, [1, 2, 3]) for row in _table(file, "types")}
    kinds, places = {}, {}
    for row in _table(file, "points"):
        kinds[row[0]] = "".join(row[1:2]).lower()
        if kinds[row[0]].startswith(ON_THE_BED + ON_THE_HULL):
            row = [str(-depth) if word.lower() == "depth" else word for word in row]
            places[row[0]] = _numbers(file, row, [2, 3, 4]) - reference * Z
    segments = []
    is_map = deck.main.number("CompMooring") == MAP
    for row in _table(file, "lines"):
        (length,) = _numbers(file, row, [2 if is_map else 4])
        ends = tuple(row[3:5] if is_map else row[2:4])
        if row[1].lower() not in types or length <= 0 or len(set(ends) & kinds.keys()) < 2:
            cause = "needs a listed type, a positive length and two listed points"
            raise CaseError(f"{file.path}: the mooring line {row[0]} {cause}.")
        segments.append(Segment(ends, length, types[row[1].lower()]))

    paths = [
        (fairlead, *_to_anchor(file, fairlead, segment, segments, kinds))
        for segment in segments
        for fairlead in segment.ends
        if kinds[fairlead].startswith(ON_THE_HULL)
    ]
    if not paths:
        raise CaseError(f"{file.path}: no mooring line ends on the vessel.")
    uses = Counter(id(segment) for _, _, path in paths for segment in path)
    lines = [Line(_even(path, uses), places[end], places[start]) for start, end, path in paths]
    return [_turned(line, angle) for angle in _repeats(file) for line in lines]


def _table(file: InputFile, name: str) -> list[list[str]]:
    """Return the rows under a heading, after their names and units."""
    heading = rf"(?i)-+\s*({HEADINGS[name]})\s*-"
    if not any(re.search(heading, line) for line in file.lines):
        raise CaseError(f"{file.path}: there is no heading {HEADINGS[name].split('|')[0]}.")
    return [row for _, row in rows_under(file, heading)]


def _numbers(file: InputFile, row: list[str], columns: list[int]) -> Array:
    """Of a rope's two stiffnesses, written as `static|dynamic`, the first holds for slow motion."""
    cells = [row[column].split("|")[0] if column < len(row) else "" for column in columns]
    values = np.array([as_number(cell) for cell in cells])
    if np.isnan(values).any():
        column = columns[int(np.isnan(values).argmax())] + 1
        raise CaseError(f"{file.path}: '{' '.join(row)[:80]}': column {column} should be a number.")
    return values


def _to_anchor(
    file: InputFile, start: str, first: Segment, segments: list[Segment], kinds: dict[str, str]
) -> tuple[str, list[Segment]]:
    """Return the anchor that the fewest segments lead to, and those segments."""
    seen = {start}
    ways = [(end, [first]) for end in first.ends if end != start]
    for point, path in ways:
        if kinds[point].startswith(ON_THE_BED):
            return point, path
        if point not in seen and not kinds[point].startswith(ON_THE_HULL):
            seen.add(point)
            ways += [(end, [*path, s]) for s in segments if point in s.ends for end in s.ends]
    raise CaseError(f"{file.path}: no anchor holds the line from point {start}.")


def _even(path: list[Segment], uses: Counter[int]) -> Mooring:
    lengths = np.array([segment.length for segment in path])
    shares = np.array([1 / uses[id(segment)] for segment in path])
    diameters, masses, stiffnesses = np.transpose([segment.properties for segment in path])
    weights = lengths / lengths.sum()
    return Mooring(
        anchor=[],
        length=lengths.sum(),
        diameter=np.sqrt(weights @ (shares * diameters**2)),
        mass_per_length=weights @ (shares * masses),
        axial_stiffness=1 / (weights @ (1 / (shares * stiffnesses))),
        seabed_friction=0.0,
    )


def _repeats(file: InputFile) -> list[float]:
    """MAP++ can repeat its lines around the vertical."""
    rows = [line.split() for line in file.lines if line.lower().split()[:1] == ["repeat"]]
    angles = [angle for row in rows for angle in _numbers(file, row, [*range(1, len(row))])]
    return [0.0, *(angle * DEGREE for angle in angles)]


def _turned(line: Line, angle: float) -> Line:
    cos, sin = np.cos(angle), np.sin(angle)
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    return Line(line.properties, turn @ line.anchor, turn @ line.fairlead)
