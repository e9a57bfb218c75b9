"""Reads and writes OpenFAST's binary output.

openfast-io has a reader too, but it unpacks every value into a Python object. For one default run
that takes more memory than all the rest of windftc.
"""

import math
import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from windftc.core.errors import WindftcError
from windftc_discon.logfile import outb_header
from windftc_tools.arrays import Array

# The first field of a file. Format 1, with packed times, has not been written since FAST 8.
PACKED, UNPACKED, PACKED_WITH_NAME_LENGTH = 2, 3, 4
MAX_CHANNELS, MAX_NAME_LENGTH = 100_000, 200
BLOCK_ROWS = 512  # few enough to stay in the processor's cache while they are turned into columns


@dataclass(frozen=True)
class Series:
    """The channels of a run, `Time` among them, in the units of the file."""

    channels: dict[str, Array]
    units: dict[str, str]

    def __getitem__(self, name: str) -> Array:
        return self.channels[name]

    def since(self, start: float) -> "Series":
        first = np.searchsorted(self["Time"], start - 1e-9)
        return Series({name: data[first:] for name, data in self.channels.items()}, self.units)


class OutbFile:
    """A file whose header has been read and checked. Its rows are read a block at a time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._opened() as file:
            self._read_header(file, os.fstat(file.fileno()).st_size)

    def read(self, first: int, rows: int) -> Array:
        """Return up to `rows` rows from row `first` on, with a column for each of `names`."""
        rows = min(rows, self.rows - first)
        table = np.empty((rows, len(self.names)), order="F")
        table[:, 0] = self.first_time + self.step * np.arange(first, first + rows)
        with self._opened() as file:
            file.seek(self._start + first * self._row_size)
            for start in range(0, rows, BLOCK_ROWS):
                block = table[start : start + BLOCK_ROWS, 1:]
                data = np.frombuffer(file.read(len(block) * self._row_size), self._type)
                data = data.reshape(block.shape)
                block[:] = data if self._scale is None else (data - self._scale[1]) / self._scale[0]
        return table

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            with self.path.open("rb") as file:
                yield file
        except OSError as error:
            raise WindftcError(f"{self.path}: cannot read the output: {error.strerror}.") from None
        except ValueError as error:
            raise WindftcError(f"{self.path}: not a whole OpenFAST .outb file: {error}.") from None

    def _read_header(self, file: BinaryIO, size: int) -> None:
        def take(layout: str) -> tuple[Any, ...]:
            if (length := struct.calcsize("<" + layout)) > size - file.tell():
                raise ValueError("its header is cut short")
            return struct.unpack("<" + layout, file.read(length))

        (kind,) = take("h")
        if kind not in (PACKED, UNPACKED, PACKED_WITH_NAME_LENGTH):
            raise ValueError(f"its format number is {kind}")
        (name_length,) = take("H") if kind == PACKED_WITH_NAME_LENGTH else (10,)
        count, rows, first_time, step = take("IIdd")
        has_labels = 0 < count <= MAX_CHANNELS and 0 < name_length <= MAX_NAME_LENGTH
        if not (has_labels and step > 0 and math.isfinite(abs(first_time) + step * (rows + 1))):
            raise ValueError("its header makes no sense")
        self.rows: int = rows
        self.first_time: float = first_time
        self.step: float = step
        self._scale = None if kind == UNPACKED else np.reshape(take(f"{2 * count}f"), (2, count))
        if self._scale is not None and not (
            np.isfinite(self._scale).all() and self._scale[0].all()
        ):
            raise ValueError("its scale factors make no sense")
        file.seek(take("I")[0], os.SEEK_CUR)  # past the description
        labels = [take(f"{name_length}s")[0].decode("latin-1") for _ in range(2 * (count + 1))]
        self.names: list[str] = [name.strip() for name in labels[: count + 1]]
        self.units: list[str] = [unit.strip().strip("()") for unit in labels[count + 1 :]]
        self._type = np.dtype("<f8" if kind == UNPACKED else "<i2")
        self._start, self._row_size = file.tell(), count * self._type.itemsize
        if (found := (size - self._start) // self._row_size) < rows:
            raise ValueError(f"it holds {found} of its {rows} time steps")


def read_outb(path: Path) -> Series:
    file = OutbFile(path)
    return Series(
        dict(zip(file.names, file.read(0, file.rows).T, strict=True)),
        dict(zip(file.names, file.units, strict=True)),
    )


def write_outb(path: Path, series: Series, description: str) -> None:
    time, *columns = series.channels.values()
    channels = [(name, series.units[name]) for name in list(series.channels)[1:]]
    with path.open("wb") as file:
        file.write(outb_header(channels, len(time), time[0], time[1] - time[0], description))
        file.write(np.stack(columns, axis=1, dtype="<f8").data)
