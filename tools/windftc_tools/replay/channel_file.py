"""Writes the diagnosers' channels of a replay."""

import math
from typing import BinaryIO

import numpy as np

from windftc.core.part import Channel
from windftc_discon.logfile import outb_header
from windftc_tools.arrays import Array
from windftc_tools.replay.survey import Survey

MOST_ROWS = 2**22  # 58 hours at 20 Hz. A longer record's rows each stand for several
MOST_PADDING = 8  # times the record's rows, so that long gaps do not fill the disk
FEW_ROWS = 2**16  # which are never too many


class ChannelFile:
    """The format has even steps, so gaps are NaN. A row for several steps holds their greatest."""

    def __init__(self, file: BinaryIO, channels: list[Channel], survey: Survey) -> None:
        most = min(MOST_ROWS, max(MOST_PADDING * survey.rows_on_grid, FEW_ROWS))
        self.span = math.ceil(survey.slots / most)
        rows = math.ceil(survey.slots / self.span)
        file.write(outb_header(channels, rows, survey.first, survey.step * self.span, "A replay"))
        self.file, self.start, self.width = file, file.tell(), len(channels)
        self.last_index, self.last_row = -1, np.full(self.width, np.nan)

    def add(self, slots: Array, table: Array) -> None:
        """Take rows whose slots follow on each other."""
        indices = (slots // self.span).astype(int)
        table = np.fmax.reduceat(table, np.flatnonzero(np.diff(indices, prepend=-1)))
        if indices[0] == self.last_index:
            table[0] = np.fmax(table[0], self.last_row)
            self.file.seek(self.start + 8 * self.width * self.last_index)
        for first in range(self.last_index + 1, indices[0], FEW_ROWS):
            self.file.write(
                np.full((min(FEW_ROWS, indices[0] - first), self.width), np.nan, "<f8").data
            )
        self.file.write(np.ascontiguousarray(table, "<f8").data)
        self.last_index, self.last_row = int(indices[-1]), table[-1]
