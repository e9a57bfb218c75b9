"""TurbSim's binary full-field format (.bts).

After the header, each time step holds three 16-bit components for every point of the grid, with y
running fastest, and then for every tower point, from the grid's bottom downward.
"""

import math
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windftc.errors import CaseError

HEADER = struct.Struct("<h4i6f6fi")
NOT_PERIODIC, PERIODIC = 7, 8


@dataclass(frozen=True)
class WindFile:
    """The header of a .bts file. A stored integer is `slope * velocity + offset`."""

    path: Path
    periodic: bool
    rows: int
    columns: int
    tower_points: int
    steps: int
    row_spacing: float
    column_spacing: float
    time_step: float
    speed: float
    bottom: float
    slopes: tuple[float, ...]
    offsets: tuple[float, ...]
    data_start: int

    @property
    def half_width(self) -> float:
        return (self.columns - 1) * self.column_spacing / 2

    @property
    def top(self) -> float:
        return self.bottom + (self.rows - 1) * self.row_spacing

    @property
    def duration(self) -> float:
        return round((self.steps if self.periodic else self.steps - 1) * self.time_step, 3)

    def lead(self, upwind: float) -> float:
        """Return how far ahead of the run's clock the file is read, `upwind` m before the tower.

        InflowWind starts a field that is not periodic half of its width past the tower.
        """
        return (upwind + (0.0 if self.periodic else self.half_width)) / self.speed


def read_header(path: Path) -> WindFile:
    try:
        with path.open("rb") as file:
            raw = file.read(HEADER.size)
        size = path.stat().st_size
    except OSError as error:
        raise CaseError(f"{path}: wind.file: cannot read it: {error.strerror}.") from None
    fields = HEADER.unpack(raw.ljust(HEADER.size, b"\0"))
    kind, rows, columns, tower_points, steps, dz, dy, dt, speed, _, bottom, *scales, text = fields
    slopes, offsets = tuple(scales[0::2]), tuple(scales[1::2])
    if not (
        kind in (NOT_PERIODIC, PERIODIC)
        and all(map(math.isfinite, fields))
        and min(rows, columns, steps) >= 2
        and min(tower_points, text) >= 0
        and min(dz, dy, dt, speed) > 0
        and all(slopes)
    ):
        raise CaseError(f"{path}: wind.file: this is not a TurbSim .bts file.")
    start = HEADER.size + text
    if size < (needed := start + 6 * steps * (rows * columns + tower_points)):
        raise CaseError(f"{path}: wind.file: it is cut short, at {size} of {needed} bytes.")
    grid = (rows, columns, tower_points, steps, dz, dy, dt)
    return WindFile(path, kind == PERIODIC, *grid, speed, bottom, slopes, offsets, start)


def write_bts(
    path: Path,
    velocity: NDArray[np.float32],
    side: int,
    spacing: float,
    time_step: float,
    speed: float,
    hub_height: float,
) -> None:
    """Write a periodic `velocity[component, time, point]`: a square grid, then tower points."""
    _, steps, points = velocity.shape
    packed = np.empty((steps, points, 3), "<i2")
    scales = []
    for index, component in enumerate(velocity):
        low, high = float(component.min()), float(component.max())
        slope = 65000 / max(high - low, 1.0)
        offset = -slope * (low + high) / 2
        packed[:, :, index] = np.rint(component * slope + offset)
        scales += [slope, offset]
    text = b"IEC Kaimal turbulence from windftc."
    counts = (side, side, points - side * side, steps)
    bottom = hub_height - spacing * (side - 1) / 2
    layout = (spacing, spacing, time_step, speed, hub_height, bottom)
    with path.open("wb") as file:
        file.write(HEADER.pack(PERIODIC, *counts, *layout, *scales, len(text)) + text)
        file.write(packed.data)
