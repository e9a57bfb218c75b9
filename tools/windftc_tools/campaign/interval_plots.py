"""Draws a table of confidence intervals, with a panel for each measure."""

import math
import textwrap

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from windftc_tools.campaign.section import Section
from windftc_tools.report.palette import LINES
from windftc_tools.report.plots import Picture, as_picture

PANELS_ACROSS = 4


def draw_intervals(section: Section) -> Picture:
    rows, count = section.rows, len(section.columns)
    across, down = min(count, PANELS_ACROSS), math.ceil(count / PANELS_ACROSS)
    figure = Figure(figsize=(10, down * (0.8 + 0.2 * len(rows))), layout="constrained")
    panels = figure.subplots(down, across, sharey=True, squeeze=False).flatten()
    for panel in panels[count:]:
        panel.remove()
    for panel, (measure, title) in zip(panels, section.columns.items(), strict=False):
        cells = {y: row.cells[measure] for y, row in enumerate(rows) if measure in row.cells}
        ends = {y: cell for y, cell in cells.items() if cell.low is not None}
        lows, highs = [c.low for c in ends.values()], [c.high for c in ends.values()]
        panel.hlines(list(ends), lows, highs, color=LINES[0], lw=1.4)
        panel.plot([cell.mean for cell in cells.values()], list(cells), "o", color=LINES[0], ms=4)
        panel.set_title(title, fontsize=9, parse_math=False)
        panel.xaxis.set_major_locator(MaxNLocator(3))
        if measure in section.shares:
            panel.set(xlim=(-0.05, 1.05), xticks=(0, 0.5, 1))
            panel.xaxis.set_major_formatter(PercentFormatter(1))
        else:
            panel.ticklabel_format(axis="x", useOffset=False)
        panel.tick_params(labelsize=8)
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    # Only what tells the rows apart is written beside them.
    varying = [i for i in range(len(section.keys)) if len({row.labels[i] for row in rows}) > 1]
    for panel in panels[::across]:
        labels = (" · ".join(row.labels[i] for i in varying) for row in rows)
        shortened = [textwrap.shorten(label, 70, placeholder="…") for label in labels]
        panel.set_yticks(range(len(rows)), shortened, parse_math=False)
    if len(varying) == 1:  # a bare number would not say what it is
        figure.supylabel(section.keys[varying[0]][-20:], fontsize=8, parse_math=False)
    panels[0].set_ylim(len(rows) - 0.5, -0.5)
    return as_picture(figure, section.title, "")
