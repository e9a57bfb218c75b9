"""Reads and writes OpenFAST's binary output.

openfast-io has a reader too, but it unpacks every value into a Python object. For one default run
that takes more memory than all the rest of windftc.
"""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windftc.errors import WindftcError
from windftc_discon.logfile import outb_header
from windftc_tools.model import Array

# The first field of a file. Format 1, with packed times, has not been written since FAST 8.
PACKED, UNPACKED, PACKED_WITH_NAME_LENGTH = 2, 3, 4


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


def read_outb(path: Path) -> Series:
    try:
        return _parse(path.read_bytes())
    except OSError as error:
        raise WindftcError(f"{path}: cannot read the output: {error.strerror}.") from None
    except (struct.error, ValueError) as error:
        cause = "its header is cut short" if isinstance(error, struct.error) else error
        raise WindftcError(f"{path}: not a whole OpenFAST .outb file: {cause}.") from None


def write_outb(path: Path, series: Series, description: str) -> None:
    time, *columns = series.channels.values()
    channels = [(name, series.units[name]) for name in list(series.channels)[1:]]
    with path.open("wb") as file:
        file.write(outb_header(channels, len(time), time[0], time[1] - time[0], description))
        file.write(np.stack(columns, axis=1, dtype="<f8").data)


def _parse(raw: bytes) -> Series:
    position = 0

    def take(layout: str) -> tuple[Any, ...]:
        nonlocal position
        values = struct.unpack_from("<" + layout, raw, position)
        position += struct.calcsize("<" + layout)
        return values

    (kind,) = take("h")
    if kind not in (PACKED, UNPACKED, PACKED_WITH_NAME_LENGTH):
        raise ValueError(f"its format number is {kind}")
    (name_length,) = take("H") if kind == PACKED_WITH_NAME_LENGTH else (10,)
    count, rows, first_time, step = take("IIdd")
    if not 0 < count < len(raw) or not 0 < step < np.inf or not np.isfinite(first_time):
        raise ValueError("its header makes no sense")
    slopes = np.array(take(f"{count}f")) if kind != UNPACKED else None
    offsets = np.array(take(f"{count}f")) if kind != UNPACKED else None
    take(f"{take('I')[0]}x")  # the description
    names, units = (
        [take(f"{name_length}s")[0].decode("latin-1").strip() for _ in range(count + 1)]
        for _ in range(2)
    )
    dtype = np.dtype("<f8" if kind == UNPACKED else "<i2")
    if (found := (len(raw) - position) // (count * dtype.itemsize)) < rows:
        raise ValueError(f"it holds {found} of its {rows} time steps")
    data = np.frombuffer(raw, dtype, rows * count, position).reshape(rows, count)
    if slopes is not None and offsets is not None:
        if not (np.isfinite([slopes, offsets]).all() and slopes.all()):
            raise ValueError("its scale factors make no sense")
        data = (data - offsets) / slopes
    columns = [first_time + step * np.arange(rows), *data.T.copy()]
    return Series(
        dict(zip(names, columns, strict=True)),
        {name: unit.strip("()") for name, unit in zip(names, units, strict=True)},
    )
