"""The design load cases of IEC 61400-1, by the reference load basis in DTU's WindEnergyToolbox.

Each lists its situations at a site. Times count from the end of a run's lead-in.
An event's loads depend on where the blades are, so its runs start at several azimuths.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Literal

from windftc_tools.loads.site import Site

Keys = dict[str, Any]
Statistic = Literal["maximum", "mean", "mean of the upper half"]

YEAR = 365.25 * 24 * 3600  # s
TEN_MINUTES, EVENT_RUN, START_RUN = 600.0, 100.0, 300.0  # s that are scored
EVENT = 10.0  # s; when a fault, a gust or a command comes

YAW_ERRORS = {-10.0: 0.25, 0.0: 0.5, 10.0: 0.25}  # in degrees, and each one's share of the time
LARGE_YAW_ERRORS = {-20.0: 0.5, 20.0: 0.5}
ASKEW = 50 * 3600 / YEAR  # the share of the time with a large yaw error
STARTS_A_YEAR = (1000, 50, 50)  # and stops, at cut-in, rated and cut-out wind
# Of an event. With three blades, four put one blade or another at every 30° of the revolution.
LEAST_AZIMUTHS = 4

PITCH_FAULTS: dict[str, Keys] = {
    "blade 1 runs to fine pitch": {"kind": "pitch_runaway", "blade": 1},
    "blade 1 runs to feather": {"kind": "pitch_runaway", "blade": 1, "to": "feather"},
    "all blades run to fine pitch": {"kind": "pitch_runaway", "blade": "all"},
    "blade 1 sticks": {"kind": "stuck_blade", "blade": 1},
}


@dataclass(frozen=True)
class Situation:
    """What one run meets, or several that differ only in their seed and their first azimuth.

    Runs with the same `speed` and `group` give one statistic, and `detail` tells them apart.
    """

    speed: float
    group: str = ""
    detail: str = ""
    turbulence: str | None = None
    gust: Keys = field(default_factory=dict)  # which begins at EVENT
    yaw_error: float | None = None  # which is held, so the yaw drive rests
    fault: Keys = field(default_factory=dict)
    command: str = ""
    at: float = EVENT  # of the fault or the command
    length: float = EVENT_RUN
    yearly: float = 0.0  # how many such runs a year holds, for fatigue

    @property
    def event(self) -> float | None:
        """When its gust, fault or command begins. Plain production has none."""
        return EVENT if self.gust or self.fault or self.command else None

    @property
    def should_produce(self) -> bool:
        """Whether nothing in it calls for a stop."""
        return not (self.gust or self.fault or self.command.endswith("stop"))

    def runs(self, seeds: int) -> int:
        return seeds if self.event is None else max(seeds, LEAST_AZIMUTHS)


@dataclass(frozen=True)
class Dlc:
    """A load case without a safety factor counts for fatigue, and one with it for the extremes."""

    title: str
    situations: Callable[[Site], Iterator[Situation]]
    seeds: int | None = None  # for each situation, if the wind is turbulent
    factor: float | None = None
    statistic: Statistic = "maximum"


def _production(
    site: Site, turbulence: str, yaw_errors: dict[float, float], share: float
) -> Iterator[Situation]:
    for speed, error in product(site.speeds, yaw_errors):
        yield Situation(
            speed,
            detail=f"yaw error {error:g}°",
            turbulence=turbulence,
            yaw_error=error,
            length=TEN_MINUTES,
            yearly=share * site.share(speed) * yaw_errors[error] * YEAR / TEN_MINUTES,
        )


def _coherent_gust(site: Site) -> Iterator[Situation]:
    turns = {"clockwise": 1, "anticlockwise": -1}
    for speed, turn in product(sorted([*site.near_rated, site.rated]), turns):
        yield Situation(speed, detail=turn, gust={"kind": "ecd", "sign": turns[turn]})


def _extreme_shear(site: Site) -> Iterator[Situation]:
    for speed, plane, sign in product(site.speeds, ("vertical", "horizontal"), (1, -1)):
        gust = {"kind": "ews", "plane": plane, "sign": sign}
        yield Situation(speed, detail=f"{plane}, sign {sign}", gust=gust)


def _grid_loss(site: Site) -> Iterator[Situation]:
    for speed, error in product(site.speeds, YAW_ERRORS):
        detail, fault = f"yaw error {error:g}°", {"kind": "grid_loss"}
        yield Situation(speed, detail=detail, turbulence="ntm", yaw_error=error, fault=fault)


def _pitch_faults(site: Site) -> Iterator[Situation]:
    above_rated = [speed for speed in site.speeds if speed >= site.rated] or [site.cut_out]
    for speed, name in product(above_rated, PITCH_FAULTS):
        yield Situation(speed, name, turbulence="ntm", fault=PITCH_FAULTS[name])


def _in_gust(site: Site, delays: tuple[float, ...], **what: Any) -> Iterator[Situation]:
    gust = {"kind": "eog"}
    for speed, delay in product([*site.near_rated, site.cut_out], delays):
        detail = f"{delay:g} s into the gust"
        yield Situation(speed, detail=detail, gust=gust, at=EVENT + delay, **what)


def _routine(site: Site, command: str, length: float) -> Iterator[Situation]:
    speeds = (site.speeds[0], site.rated, site.cut_out)
    for speed, yearly in zip(speeds, STARTS_A_YEAR, strict=True):
        yield Situation(speed, command=command, length=length, yearly=yearly)


def _emergency_stop(site: Site) -> Iterator[Situation]:
    for speed in (*site.near_rated, site.cut_out):
        yield Situation(speed, turbulence="ntm", command="emergency_stop")


NORMAL, ABNORMAL = 1.35, 1.1  # partial safety factors for loads
UPPER_HALF: Statistic = "mean of the upper half"
PRODUCTION = "1.2"  # which gives the annual energy

DLCS = {
    PRODUCTION: Dlc("Production", lambda site: _production(site, "ntm", YAW_ERRORS, 1 - ASKEW), 6),
    "1.3": Dlc(
        "Extreme turbulence",
        lambda site: _production(site, "etm", YAW_ERRORS, 0),
        6,
        NORMAL,
        "mean",
    ),
    "1.4": Dlc("Coherent gust with a turn", _coherent_gust, factor=NORMAL),
    "1.5": Dlc("Extreme shear", _extreme_shear, factor=NORMAL),
    "2.1": Dlc("Grid loss", _grid_loss, 4, NORMAL, UPPER_HALF),
    "2.2": Dlc("Pitch faults", _pitch_faults, 12, ABNORMAL, UPPER_HALF),
    "2.3": Dlc(
        "Grid loss in a gust",
        lambda site: _in_gust(site, (2.5, 4, 5.25), fault={"kind": "grid_loss"}),
        factor=ABNORMAL,
    ),
    "2.4": Dlc(
        "Large yaw error", lambda site: _production(site, "ntm", LARGE_YAW_ERRORS, ASKEW), 3
    ),
    "3.1": Dlc("Start", lambda site: _routine(site, "start", START_RUN)),
    "4.1": Dlc("Normal stop", lambda site: _routine(site, "normal_stop", EVENT_RUN)),
    "4.2": Dlc(
        "Normal stop in a gust",
        lambda site: _in_gust(site, (0.1, 2.5, 4, 5, 8, 10), command="normal_stop"),
        factor=NORMAL,
    ),
    "5.1": Dlc("Emergency stop", _emergency_stop, 12, NORMAL, UPPER_HALF),
}
