"""Sums over a sliding window, for least squares."""

from typing import ClassVar

from windftc.core.part import Part
from windftc.core.signals import samples_in


class SlidingSums(Part):
    """Keeps `width` sums for each of the last blocks of time (Blesa et al., 2014, section 2.6)."""

    state: ClassVar[tuple[str, ...]] = ("sums", "head", "filled", "samples")

    def __init__(self, width: int, block_time: float, blocks: int, step: float) -> None:
        self.width = width
        self.block_samples = samples_in(block_time, step)
        self.slots = blocks + 1  # one is being filled
        self.sums = [0.0] * (width * self.slots)
        self.head = 0
        self.filled = 0
        self.samples = 0

    def clear(self) -> None:
        self.filled = 0
        self._open()

    def add(self, terms: list[float]) -> bool:
        """Add one sample's terms, and say whether they completed a block."""
        sums, first = self.sums, self.head * self.width
        for index in range(self.width):
            sums[first + index] += terms[index]
        self.samples += 1
        if self.samples < self.block_samples:
            return False
        self.head = (self.head + 1) % self.slots
        self.filled = min(self.filled + 1, self.slots - 1)
        self._open()
        return True

    def total(self, blocks: int) -> list[float]:
        """Return the sums over the newest `blocks`, or over all if there are fewer."""
        total = [0.0] * self.width
        self.extend(total, 0, min(blocks, self.filled))
        return total

    def extend(self, total: list[float], counted: int, blocks: int) -> None:
        """Extend a total of the newest `counted` blocks to one of the newest `blocks`."""
        sums, width = self.sums, self.width
        newest = (self.head - 1 - counted) % self.slots * width
        for index in range(width):
            value, place = total[index], newest + index
            for _ in range(counted, blocks):
                value += sums[place]
                place = place - width if place >= width else place - width + len(sums)
            total[index] = value

    def _open(self) -> None:
        self.samples = 0
        for index in range(self.width):
            self.sums[self.head * self.width + index] = 0.0


def scaled_misfit(squares: float, products: float, shape: float, largest: float) -> float:
    """Return the least Σ(r - k·g)² for 0 ≤ k ≤ `largest`, given Σr², Σr·g and Σg²."""
    scale = min(max(products / (shape + 1e-300), 0.0), largest)
    return squares - scale * (2.0 * products - scale * shape)
