"""One table of a campaign's report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from windftc_tools.campaign.intervals import Interval
from windftc_tools.report.page import four_figures


@dataclass(frozen=True)
class Row:
    labels: tuple[str, ...]
    cells: dict[str, Interval]


@dataclass(frozen=True)
class Section:
    """A table of intervals: `keys` heads its labels, and `columns` its measures."""

    title: str
    note: str
    keys: Sequence[str]
    columns: dict[str, str]
    rows: list[Row]
    shares: frozenset[str]

    def text(self, row: Row, measure: str) -> tuple[str, str]:
        """Return a cell's mean, and its interval."""
        if (cell := row.cells.get(measure)) is None:
            return "–", ""
        if cell.low is None or cell.high is None:
            return four_figures(cell.mean), "one run"
        if measure in self.shares:
            return (
                f"{cell.mean * cell.runs:.0f} of {cell.runs}",
                f"{cell.low:.1%} to {cell.high:.1%}",
            )
        # Two digits of the interval's width, so that its ends differ.
        width = cell.high - cell.low
        scale = width if width > 1e-9 * abs(cell.mean) else abs(cell.mean) / 100
        digits = min(8, max(0, 1 - math.floor(math.log10(scale)))) if scale else 0
        mean, low, high = (f"{value:z,.{digits}f}" for value in (cell.mean, cell.low, cell.high))
        return mean, f"{low} to {high}"
