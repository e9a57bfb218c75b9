"""Chooses the panels that a page opens with. The reader can add any other channel."""

import itertools
from collections.abc import Iterable, Mapping, Sequence

from windftc.core.signals import BLADES
from windftc.diagnosis.settings import DiagnoserSettings
from windftc_tools.formats.outb import Series
from windftc_tools.report.charts.layout import Line, Panel
from windftc_tools.report.charts.source import Source
from windftc_tools.report.palette import KINDS, RUNS
from windftc_tools.report.verdict import spoken
from windftc_tools.scoring import Summary
from windftc_tools.scoring.heading import turned_to

Groups = Mapping[str, Sequence[str]]  # the channels of each panel, by its title

OPERATION = {
    "Wind": ("Wind1VelX",),
    "Power": ("GenPwr",),
    "Generator speed": ("GenSpeed",),
    "Pitch": ("BldPitch1", "BldPitch2", "BldPitch3"),
    "Pitch less demand": ("PitchErr1", "PitchErr2", "PitchErr3"),
}
SUPERVISION = {
    "Torque demands": ("GenTqDem", "BrakeDem"),
    "Yaw rate demand": ("YawRateDem",),
}
LOADS = {
    "Flapwise moment": ("RootMyb1", "RootMyb2", "RootMyb3"),
    "Hub moment": ("LSSTipMys", "LSSTipMzs"),
    "Tower base": ("TwrBsMyt", "TwrBsMxt"),
    "Shaft torque": ("RotTorq",),
}
AT_SEA = {"Waves": ("Wave1Elev",), "Platform": ("PtfmPitch", "PtfmRoll")}


def as_shown(series: Series, summary: Summary) -> Series:
    """Return a run's channels in the axes in which it was scored.

    Add each blade's pitch less the law's own demand, which compensation has it follow.
    """
    series = turned_to(series, summary.get("scored_heading_deg", 0))
    errors = {
        f"PitchErr{blade}": series[f"BldPitch{blade}"]
        - series.channels.get(f"PitchRef{blade}", series[f"PitchDem{blade}"])
        for blade in range(1, BLADES + 1)
    }
    return Series(series.channels | errors, series.units | dict.fromkeys(errors, "deg"))


def grouped(groups: Groups, source: Source) -> list[Panel]:
    """Return a panel for each group of which the source has a channel."""
    panels = [
        Panel(title, _lines({name: name for name in names if name in source.channels}))
        for title, names in groups.items()
    ]
    return [panel for panel in panels if panel.lines]


def overlaid(titles: Mapping[str, str], sources: Sequence[Source]) -> list[Panel]:
    """Return a panel for each channel in `titles`, with a line for each source that has it."""
    colours = list(enumerate(zip(sources, itertools.cycle(RUNS))))
    panels = [
        Panel(
            title,
            [Line(name, s.label, colour, i) for i, (s, colour) in colours if name in s.channels],
        )
        for name, title in titles.items()
    ]
    return [panel for panel in panels if panel.lines]


def diagnosis_panels(
    diagnoser: DiagnoserSettings, places: Iterable[str], source: Source
) -> list[Panel]:
    """Return the residuals at each of these places, and the estimates that ever left zero."""
    panels = []
    for place in places:
        where = f"{diagnoser.kind}, {place}"
        if residuals := diagnoser.residual_channels(place):
            panels.append(Panel(f"Residuals of {where}", _lines(residuals)))
        panels += [
            Panel(f"{label}: {where}", _lines({channel: channel}))
            for label, (channel, _) in diagnoser.estimate_channels(place).items()
            if (abs(source.channels[channel].values) > 0).any()
        ]
    return panels


def residual_channels(diagnosers: Iterable[DiagnoserSettings]) -> list[str]:
    return [
        channel
        for diagnoser in diagnosers
        for place in diagnoser.verdict_channels()
        for channel in diagnoser.residual_channels(place).values()
    ]


def _lines(channels: Mapping[str, str]) -> list[Line]:
    """`channels` are by their labels."""
    return [
        Line(channel, spoken(label), KINDS.get(label, colour))
        for (label, channel), colour in zip(channels.items(), itertools.cycle(RUNS[1:]))
    ]
