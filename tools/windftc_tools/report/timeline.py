"""The lanes above the plots: when each fault acted, and what diagnosers and the supervisor said."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from windftc.diagnosis.base import HEALTHY, STATUSES, VERDICTS, WATCHING
from windftc.diagnosis.settings import DiagnoserSettings
from windftc.hardware.fault_settings import FaultSettings
from windftc.supervisor.causes import CAUSES, NOTHING
from windftc.supervisor.machine import STATES
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.report.charts.layout import Band, Lane, Level
from windftc_tools.report.charts.source import Source
from windftc_tools.report.palette import KINDS, OTHER_KIND
from windftc_tools.report.verdict import spoken

FEW_LANES = 3  # up to so many, a place without a fault or an alarm gets its lane too
GREY, RED = KINDS["unknown"], KINDS["hydraulic_leakage"]
STATE_COLOURS = (GREY, "#56b4e9", "#009e73", OTHER_KIND, RED)
SUPERVISION = {"SupState": "Supervisor", "SafeStop": "Cause of the stop"}


def levels(diagnosers: Iterable[DiagnoserSettings]) -> dict[str, Sequence[Level]]:
    """Name the codes of each channel that holds codes."""
    verdicts = [Level(spoken(verdict), KINDS.get(verdict, OTHER_KIND)) for verdict in VERDICTS]
    verdicts[HEALTHY] = Level("no alarm")  # which is not "healthy" while it learns, for one
    statuses = [Level(spoken(s), None if s == STATUSES[WATCHING] else GREY) for s in STATUSES]
    causes = [Level(spoken(cause), RED) for cause in CAUSES]
    causes[NOTHING] = Level("none")
    found: dict[str, Sequence[Level]] = {
        "SupState": [Level(*pair) for pair in zip(STATES, STATE_COLOURS, strict=True)],
        "SafeStop": causes,
    }
    for diagnoser in diagnosers:
        found |= dict.fromkeys(diagnoser.verdict_channels().values(), verdicts)
        found |= {diagnoser.status_channel: statuses} if diagnoser.status_channel else {}
    return found


def event_times(runs: Iterable[tuple[Case, Series]]) -> list[float]:
    """List the times that a reader will zoom in on, the most important first."""
    starts, answers, others = list[float](), list[float](), list[float]()
    for case, series in runs:
        starts += [fault.start for fault in case.faults]
        others += [fault.end for fault in case.faults if fault.end is not None]
        others += [case.wind.event.start] if case.wind.event else []
        for channel in levels(case.diagnosis).keys() & series.channels.keys():
            changes = series["Time"][1:][np.diff(series[channel]) != 0].tolist()
            others += changes
            # The first two changes after a fault's start are most often its alarm and its name.
            for index in np.searchsorted(changes, [fault.start for fault in case.faults]):
                answers += changes[index : index + 2]
    return [*starts, *sorted(answers), *sorted(others)]


def fault_bands(faults: Sequence[FaultSettings], end: float) -> list[Band]:
    return [
        Band(
            fault.start,
            min(fault.end or end, end),
            f"{spoken(fault.kind)}, {fault.target}",
            KINDS.get(fault.kind, OTHER_KIND),
        )
        for fault in sorted(faults, key=lambda fault: fault.start)
        if fault.start < end
    ]


def fault_lanes(bands: Sequence[Band]) -> list[Lane]:
    """Faults that overlap get lanes of their own."""
    lanes: list[list[Band]] = []
    for band in bands:
        if (free := next((lane for lane in lanes if lane[-1].end <= band.start), None)) is None:
            lanes.append(free := [])
        free.append(band)
    return [Lane("Faults", lane) for lane in lanes]


def faulty_places(case: Case) -> set[str]:
    return {fault.target for fault in case.faults if fault.start < case.duration}


def eventful_places(
    diagnoser: DiagnoserSettings, source: Source, faulty: Collection[str]
) -> list[str]:
    return [
        place
        for place, channel in diagnoser.verdict_channels().items()
        if (place in faulty and channel in source.channels) or _has_code(source, channel)
    ]


def verdict_lanes(
    diagnosers: Sequence[DiagnoserSettings], source: Source, faulty: Collection[str], most: int
) -> list[Lane]:
    """If there are over `most` places, leave out those that were watched and stayed quiet."""
    has_room = sum(len(diagnoser.verdict_channels()) for diagnoser in diagnosers) <= most
    lanes = []
    for diagnoser in diagnosers:
        eventful = eventful_places(diagnoser, source, faulty)
        lanes += [
            Lane(f"{diagnoser.kind}, {place}", channel=channel)
            for place, channel in diagnoser.verdict_channels().items()
            if channel in source.channels  # an earlier release may not have watched the place
            and (has_room or place in eventful or np.isnan(source.channels[channel].values).any())
        ]
        if diagnoser.status_channel and _has_code(source, diagnoser.status_channel):
            lanes.append(Lane(f"{diagnoser.kind}, status", channel=diagnoser.status_channel))
    return lanes


def supervision_lanes(source: Source) -> list[Lane]:
    return [
        Lane(label, channel=channel)
        for channel, label in SUPERVISION.items()
        if channel in source.channels and (channel == "SupState" or _has_code(source, channel))
    ]


def _has_code(source: Source, channel: str) -> bool:
    return channel in source.channels and bool((source.channels[channel].values > 0).any())
