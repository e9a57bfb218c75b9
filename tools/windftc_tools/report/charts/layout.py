"""Describes plots to the page's scripts, which read these fields by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from windftc_tools.report.charts.source import Source


@dataclass(frozen=True)
class Line:
    channel: str
    label: str
    colour: str
    source: int = 0  # its place in the stack's sources


@dataclass(frozen=True)
class Panel:
    title: str
    lines: Sequence[Line]


@dataclass(frozen=True)
class Band:
    start: float
    end: float
    label: str
    colour: str


@dataclass(frozen=True)
class Level:
    """What one code of a channel means. Without a colour it gets no band."""

    label: str
    colour: str | None = None


@dataclass(frozen=True)
class Lane:
    """A strip above the panels. It has its own bands, or one for each stretch of a channel."""

    label: str
    bands: Sequence[Band] = ()
    channel: str | None = None
    source: int = 0


@dataclass(frozen=True)
class Mark:
    """A frequency, and the range in which it moves."""

    label: str
    at: float
    low: float
    high: float


@dataclass(frozen=True)
class Clock:
    """That of a log whose times are no plain seconds."""

    lead: float  # s from the axis's time to the clock's, which counts from 1970
    has_dates: bool
    has_hours: bool


@dataclass(frozen=True)
class Stack:
    """Panels that share one axis, of time or of frequency."""

    sources: Sequence[Source]
    panels: Sequence[Panel]
    is_spectral: bool = False
    lanes: Sequence[Lane] = ()
    shading: Sequence[Band] = ()
    marks: Sequence[Mark] = ()
    levels: Mapping[str, Sequence[Level]] = field(default_factory=dict)  # by channel
    residuals: Sequence[str] = ()  # channels for a logarithmic axis, with a threshold at 1
    clock: Clock | None = None
