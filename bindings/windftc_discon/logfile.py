"""The library's own copy of its channels, in OpenFAST's uncompressed .outb format.

OpenFAST offers room for logging channels in the swap array, but reads them only if it was compiled
with LOAD_DLL_TWICE_FOR_LOGGING_CHANNELS, which no release is. So the library keeps this file too.
"""

import atexit
import contextlib
import itertools
import struct
import sys
from array import array
from pathlib import Path
from typing import Any, Final

from windftc.core.errors import WindftcError
from windftc.core.part import Channel

SUFFIX: Final = ".windftc.outb"
BUFFERED_ROWS: Final = 256
ROW_COUNT_AT: Final = 6  # bytes into the header; the first time follows it

OPEN: Final[dict[Path, "LogFile"]] = {}  # in all copies of the library


def outb_header(
    channels: list[Channel], rows: int, first_time: float, step: float, description: str
) -> bytes:
    """Return the header that precedes `rows` rows of one double for each channel."""
    labels = ["Time", *(name for name, _ in channels), "(s)", *(f"({u})" for _, u in channels)]
    text = description.encode("ascii")
    head = struct.pack("<hiiddi", 3, len(channels), rows, first_time, step, len(text))
    return head + text + "".join(f"{label:10.10}" for label in labels).encode("latin-1")


def store(values: list[float], row: Any) -> None:
    """Copy `values` to a memoryview of as many floats or doubles. shortcuts.h has this in C."""
    row[:] = array(row.format, values)


class LogFile:
    """A file that is whole after every flush, so a run that is killed leaves most of its log."""

    def __init__(self, path: Path, channels: list[Channel], step: float, resume: bool) -> None:
        self.path = path.absolute()
        self.channels = channels
        self.step = step
        self.resume = resume
        self.row_size = 8 * len(channels)
        self.buffer = bytearray(BUFFERED_ROWS * self.row_size)
        numbers, width = memoryview(self.buffer).cast("d"), len(channels)
        self.rows: list[Any] = [numbers[width * row :][:width] for row in range(BUFFERED_ROWS)]
        self.buffered = 0
        self.written = 0
        self.first_time = 0.0
        other = OPEN.get(self.path)
        if other is not None and not resume:
            other._make_way()
        OPEN[self.path] = self

    def append(self, time: float, values: list[float]) -> None:
        if self.written == 0 and self.buffered == 0:
            self._begin(time)
        store(values, self.rows[self.buffered])
        self.buffered += 1
        if self.buffered == BUFFERED_ROWS:
            self.flush()

    def flush(self) -> None:
        if self.buffered > 0:
            self._write("r+b")

    def close(self) -> None:
        if OPEN.get(self.path) is self:
            del OPEN[self.path]
        self.flush()

    def _make_way(self) -> None:
        """Move to a numbered file, since a later turbine has been given the same run name."""
        taken, stem = self.path, self.path.name.removesuffix(SUFFIX)
        for number in itertools.count(1):
            self.path = taken.with_name(f"{stem}-{number}{SUFFIX}")
            if self.path not in OPEN and not self.path.exists():
                break
        OPEN[self.path] = self
        with contextlib.suppress(OSError):  # its next write reports a file that is gone
            taken.rename(self.path)
            print(
                f"windftc: two turbines have the run name {stem}. The earlier one's channels "
                f"are now in {self.path}.",
                file=sys.stderr,
            )

    def _begin(self, time: float) -> None:
        """Start a new file, or after a restart keep the rows from before `time`."""
        self.first_time = time
        if self.resume and self.path.is_file():
            with self.path.open("rb") as file:
                found = file.read(len(self._header(0))).ljust(ROW_COUNT_AT + 12)
            rows, self.first_time = struct.unpack_from("<id", found, ROW_COUNT_AT)
            earlier = (time - self.first_time) / self.step
            if found == self._header(rows) and 0.0 < earlier < rows + 0.5:
                self.written = round(earlier)
            else:
                self.first_time = time
        self._write("r+b" if self.written else "wb")

    def _header(self, rows: int) -> bytes:
        return outb_header(self.channels, rows, self.first_time, self.step, "windftc's channels")

    def _write(self, mode: str) -> None:
        header = self._header(self.written + self.buffered)
        try:
            with self.path.open(mode) as file:
                file.seek(len(header) + self.written * self.row_size)
                file.write(self.buffer[: self.buffered * self.row_size])
                file.truncate()
                file.seek(0)
                file.write(header)
        except OSError as error:
            raise WindftcError(
                f"{self.path}: cannot write the controller's channels: {error.strerror}. "
                "To run without them, set 'log_file: false'."
            ) from None
        self.written += self.buffered
        self.buffered = 0


def _flush_all() -> None:
    for file in list(OPEN.values()):
        with contextlib.suppress(WindftcError):
            file.flush()


atexit.register(_flush_all)  # a host in Python may end without a last call
