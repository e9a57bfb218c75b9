"""Packs channels into few bytes. assets/data.js unpacks them.

A channel is two lists of whole numbers: its rows, and the codes of its values. Each list is stored
as its differences, with the sign in the lowest bit. The lowest bytes of them all come first, then
the second bytes, and so on, since zlib shrinks the higher ones to almost nothing.
"""

import base64
import math
import zlib
from typing import Any

import numpy as np

from windftc_tools.report.charts.source import Kept
from windftc_tools.report.charts.thinning import Rows

LEVELS = 1e5  # across a channel's range, at most. Its quantum is a power of ten, so at least 1e4
FINEST = 1e-12  # of a channel's size: below this a quantum would show only rounding errors
RELATIVE_QUANTUM = 1e-4  # of each value, for a channel on a logarithmic axis
LARGEST = 1e300  # stands for an infinite value
GAP = 0  # the code of NaN


class Packer:
    def __init__(self) -> None:
        self.bytes = bytearray()

    def add(self, channel: Kept, knee: float | None = None) -> dict[str, Any]:
        """Take a channel, and return what the page needs to find and decode it.

        With a `knee` it stores asinh(value / knee), which keeps the digits of all values above it.
        """
        values, is_gap = channel.values.clip(-LARGEST, LARGEST), np.isnan(channel.values)
        values = values if knee is None else np.arcsinh(values / knee)
        known = values[~is_gap]
        low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)
        quantum = RELATIVE_QUANTUM if knee else _quantum(low, high)
        base = round(low / quantum) - 1
        codes = np.where(is_gap, GAP, np.rint(values / quantum) - base).astype(np.int64)
        return {
            "unit": channel.unit,
            "whole": channel.is_whole,
            "count": len(codes),
            "rows": self._put(channel.rows),
            "codes": self._put(codes),
            "base": base,
            "quantum": quantum,
            "knee": knee,
        }

    def text(self) -> str:
        # Such bytes have runs and no longer repeats, and to look only for runs is much faster.
        compressor = zlib.compressobj(1, strategy=zlib.Z_RLE)
        return base64.b64encode(compressor.compress(self.bytes) + compressor.flush()).decode()

    def _put(self, numbers: Rows) -> tuple[int, int]:
        """Return where the list begins, and how many bytes each number has."""
        steps = np.diff(numbers, prepend=0)
        unsigned = ((steps << 1) ^ (steps >> 63)).astype("<u4")
        offset, width = len(self.bytes), math.ceil(int(unsigned.max()).bit_length() / 8)
        self.bytes += unsigned.view(np.uint8).reshape(-1, 4).T[:width].tobytes()
        return offset, width


def _quantum(low: float, high: float) -> float:
    size = max(abs(low), abs(high), 1 / LARGEST)
    extent = max((high - low or size) / LEVELS, FINEST * size)
    return float(f"1e{math.ceil(math.log10(extent))}")
