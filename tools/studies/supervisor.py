"""The figures of docs/results/supervisor.md: python -m tools.studies.supervisor [PART...].

`manoeuvres` and `confirmed` need OpenFAST. The seeds are not those on which anything was tuned.
"""

import sys
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from windftc.supervisor.stops import IDLING_SPEED
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import summarise
from windftc_tools.scoring.supervision import first_trip, states

from . import in_parallel, print_table

Keys = dict[str, Any]

PLATFORMS = ("onshore", "jacket", "barge")
DRIVES = ("modelled", "hydraulic", "electric")
DIAGNOSERS = [
    "likelihood",
    "deviation",
    "interval_bank",
    "zonotope",
    "gradient",
    "disturbance",
    "uio",
    "smo",
]
NOISE = {"pitch": {"noise_deg": 0.05}}
RATED_RPM = 12.1
MEGA = 1000.0  # kN·m
WINDS = (12, 14, 16, 18, 20, 22, 24)
FAULTS = {"Stuck": {"kind": "stuck_blade"}, "Runaway": {"kind": "pitch_runaway"}}
CUSTOMARY_DELAY = 0.2  # s
FIRST_FAULT = 20.0  # s, when the start's transient has gone
REVOLUTION = 5.0  # s
GOLDEN = 0.618034  # its multiples spread the faults evenly over a revolution
DELAYS = (0.0, 0.2, 0.5, 1.0, 2.0, 3.0)
WAYS = {"feather": "#777777", "balanced": "#0072b2"}
LOADS = {"hub": "Hub", "tower": "Tower base", "blade": "Blade root"}
MARK_COLOURS = ("#009e73", "#000000", "#d55e00", "#e69f00", "#cc79a7")
PICTURE = Path(__file__).parents[2] / "docs" / "results" / "detection_delay.png"


def turbulent(speed: float) -> Keys:
    return {"speed": speed, "turbulence": "B", "generator": "builtin"}


def peak(series: Series, one: str, other: str) -> float:
    return float(np.hypot(series[one], series[other]).max())


def alarms(series: Series) -> int:
    verdicts = [values for name, values in series.channels.items() if "Verdict" in name]
    return sum(int((np.diff(np.sign(codes), prepend=0) > 0).sum()) for codes in verdicts)


def _manoeuvre(job: tuple[str, float]) -> list[str]:
    """A start from rest, or with no wind speed a grid loss at the foot of a gust's main rise."""
    turbine, speed = job
    keys: Keys = {"duration": 75, "start": "rest", "wind": turbulent(speed)}
    if not speed:
        wind = {"speed": 13.4, "turbulence": 0, "event": {"kind": "eog", "start": 15}}
        keys = {"duration": 34, "wind": wind, "faults": [{"kind": "grid_loss", "start": 19}]}
    keys |= {"turbine": turbine, "seed": 101, "supervisor": True, "sensors": NOISE}
    keys |= {"diagnosis": ["likelihood", "interval_bank", "deviation"]}
    if speed and turbine == "jacket":  # a start needs no brake, and with one the jacket is slow
        keys["supervisor"] = {"brake": 0}
    run = simulate(Case.model_validate(keys), "openfast")
    return [
        turbine,
        f"Start at {speed} m/s" if speed else "Grid loss at 19 s",
        ", ".join(
            f"{change['state']} at {change['at']:.0f} s" for change in (states(run) or [])[1:]
        ),
        f"{run['RotSpeed'].max() / RATED_RPM:.2f}",
        f"{peak(run, 'YawBrTAxp', 'YawBrTAyp'):.1f}",
        f"{peak(run, 'TwrBsMxt', 'TwrBsMyt') / MEGA:.0f}",
        str(alarms(run)),
    ]


def manoeuvres() -> None:
    header = ["Platform", "Event", "States", "Top speed", "Tower top, m/s²", "Tower base", "Alarms"]
    print_table(header, in_parallel(_manoeuvre, product(PLATFORMS, (6, 12, 20, 0))))


class Stop(NamedTuple):
    """One run. With no `delay` the loop is closed through `likelihood` and the safe stop."""

    number: int  # chooses the wind, the seed, the blade and the azimuth
    fault: str
    way: str
    delay: float | None = CUSTOMARY_DELAY
    turbine: str = "onshore"
    engine: str = "builtin"
    duration: float = 60.0

    @property
    def start(self) -> float:
        return round(FIRST_FAULT + REVOLUTION * (self.number * GOLDEN % 1), 1)

    def keys(self) -> Keys:
        stop: Keys = {
            "kind": "safe_stop",
            "strategy": "balanced" if "balanced" in self.way else "feather",
        }
        supervisor: Keys = {"brake": 0} if "no brake" in self.way else {}
        if self.delay is not None:
            order = "normal_stop" if self.way == "normal stop" else "emergency_stop"
            supervisor["commands"] = [{"kind": order, "at": self.start + self.delay}]
            stop |= {"deviation_deg": None}
        return {
            "turbine": self.turbine,
            "duration": self.duration,
            "seed": 101 + self.number,
            "wind": turbulent(WINDS[self.number % len(WINDS)]),
            "sensors": NOISE,
            "faults": [FAULTS[self.fault] | {"blade": 1 + self.number % 3, "start": self.start}],
            "diagnosis": ["likelihood"] if self.delay is None else [],
            "tolerance": [stop],
            "supervisor": supervisor,
        }


class Peaks(NamedTuple):
    """From the fault's start to the run's end. Moments are resultants, in MN·m."""

    hub: float
    tower: float
    blade: float
    shaft: float
    speed: float  # over the rated one
    slow_after: float  # s from the stop's start until the rotor stays below the idling speed
    tower_before: float  # up to the stop's start, which no stop can lower
    delay: float


def _fly(stop: Stop) -> Peaks:
    run = simulate(Case.model_validate(stop.keys()), stop.engine).since(stop.start)
    time, tower = run["Time"], np.hypot(run["TwrBsMxt"], run["TwrBsMyt"]) / MEGA
    began = int(np.flatnonzero(run["SafeStop"])[0])
    is_fast = np.abs(run["RotSpeed"]) > IDLING_SPEED * RATED_RPM
    return Peaks(
        peak(run, "LSSTipMys", "LSSTipMzs") / MEGA,
        tower.max(),
        max(peak(run, f"RootMxb{blade}", f"RootMyb{blade}") for blade in (1, 2, 3)) / MEGA,
        np.abs(run["RotTorq"]).max() / MEGA,
        run["RotSpeed"].max() / RATED_RPM,
        np.inf if is_fast[-1] else time[is_fast][-1] - time[began],
        tower[: began + 1].max(),
        time[began] - stop.start,
    )


def _peaks(stops: list[Stop]) -> Peaks:
    """Return each figure as an array over the runs."""
    return Peaks(*np.transpose(in_parallel(_fly, stops)))


def _compare(title: str, numbers: range, ways: list[str], **keys: Any) -> None:
    def rows() -> Iterator[list[str]]:
        for fault in FAULTS:
            sets = {way: _peaks([Stop(n, fault, way, **keys) for n in numbers]) for way in ways}
            base: Any = sets["feather"]
            for way, found in sets.items():
                cells = [fault, way]
                for name, pick in (("hub", np.mean), ("tower", np.mean), ("blade", np.max)):
                    value, other = pick(getattr(found, name)), pick(getattr(base, name))
                    change = f" ({value / other - 1:+.0%})" if found is not base else ""
                    cells.append(f"{value:.1f}{change}")
                cells += [f"{np.max(found.shaft):.1f}", f"{np.max(found.speed):.2f}"]
                cells += [f"{np.max(found.slow_after):.0f}", f"{np.mean(found.tower_before):.1f}"]
                yield [*cells, f"{np.median(found.delay):.2f}"]

    print(f"\n{title}, {len(numbers)} runs of each\n")
    header = ["Fault", "Stop", "Hub", "Tower base", "Worst blade", "Worst shaft", "Top speed"]
    print_table([*header, "Slow after, s", "Tower base before", "Delay, s"], rows())


def balanced() -> None:
    both = ["feather", "balanced"]
    _compare("Onshore", range(21), [*both, "balanced, no brake", "normal stop"])
    _compare("Onshore, closed loop", range(14), both, delay=None, duration=80.0)
    _compare("Barge", range(14), both, turbine="barge")


def confirmed() -> None:
    both = ["feather", "balanced"]
    _compare("Onshore, OpenFAST", range(1, 7), both, engine="openfast", duration=42.0)


def _detections(number: int) -> list[float]:
    """Return the delays of likelihood's alarm and name, of deviation, and of the safe stop."""
    stop = Stop(number, "Runaway", "feather", None, duration=35.0)
    watched = stop.keys() | {"diagnosis": ["likelihood", "deviation"], "tolerance": []}
    free = simulate(Case.model_validate(watched | {"supervisor": False}), "builtin")
    tripped = simulate(Case.model_validate(stop.keys() | {"diagnosis": []}), "builtin")
    blade = 1 + number % 3
    verdicts = free[f"LkVerdict{blade}"]
    signs = [verdicts > 0, verdicts > 1, free[f"DvVerdict{blade}"] > 0, tripped["SafeStop"] > 0]
    return [free["Time"][sign.argmax()] - stop.start if sign.any() else np.inf for sign in signs]


def delay() -> None:
    numbers = range(7)
    names = ["likelihood's alarm", "likelihood's name", "deviation", "the safe stop's monitor"]
    marks = dict(zip(names, np.median(in_parallel(_detections, numbers), axis=0), strict=True))
    curves = {}
    for way in WAYS:
        sets = [
            _peaks([Stop(n, "Runaway", way, d, duration=40.0) for n in numbers]) for d in DELAYS
        ]
        for name in LOADS:
            loads = np.array([getattr(found, name) for found in sets])
            curves[way, name] = loads.mean(axis=1).round(1), loads.max(axis=1).round(1)
    print(marks, curves)
    _draw_delays(marks, curves)


def _draw_delays(marks: dict[str, float], curves: dict[tuple[str, str], Any]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    times = sorted(
        (time, name) for name, time in (marks | {"the customary delay": CUSTOMARY_DELAY}).items()
    )
    for panel, (name, title) in zip(figure.subplots(1, 3), LOADS.items(), strict=True):
        for way, colour in WAYS.items():
            mean, worst = curves[way, name]
            panel.plot(DELAYS, mean, "o-", color=colour, ms=3, label=f"{way}, mean")
            panel.plot(DELAYS, worst, "--", color=colour, label=f"{way}, worst")
        for (time, mark), colour in zip(times, MARK_COLOURS, strict=True):
            panel.axvline(time, color=colour, lw=1, label=f"{mark}, {time:.2f} s")
        panel.set(title=title, xlabel="Delay of the stop (s)", ylabel="Peak moment (MN·m)", ylim=0)
        panel.spines[["top", "right"]].set_visible(False)
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    figure.savefig(PICTURE, dpi=130, metadata={"Software": None})


def _hour(number: int) -> tuple[str, Any, float, float, int]:
    turbine = ("onshore", "onshore", "onshore", "jacket", "barge")[number % 5]
    drive = DRIVES[number % 3]
    keys: Keys = {
        "turbine": turbine,
        "duration": 3600,
        "seed": 301 + number,
        "wind": turbulent(5 + 2 * (number % 11)) | {"grid_points": 9},
        "control": {"ipc": number % 4 == 0},
        "actuators": drive,
        "sensors": NOISE,
        "diagnosis": ["likelihood"] if drive == "modelled" else [],
        "tolerance": ["safe_stop"],
        "supervisor": True,
    }
    run = simulate(Case.model_validate(keys), "builtin")
    top_speed, shaking = run["RotSpeed"].max() / RATED_RPM, peak(run, "YawBrTAxp", "YawBrTAyp")
    if trip := first_trip(run):
        print(number, turbine, drive, keys["wind"], trip, flush=True)
    return turbine, trip, top_speed, shaking, alarms(run)


def healthy() -> None:
    hours = in_parallel(_hour, range(100))
    rows = []
    for turbine in PLATFORMS:
        _, trips, speeds, shaking, raised = zip(*(h for h in hours if h[0] == turbine), strict=True)
        figures = [f"{max(speeds):.2f}", f"{max(shaking):.1f}", sum(raised)]
        rows.append([turbine, len(trips), sum(trip is not None for trip in trips), *figures])
    print_table(["Platform", "Hours", "Trips", "Top speed", "Tower top, m/s²", "Alarms"], rows)


def _trip_delay(job: tuple[str, bool, str, int]) -> float:
    drive, ipc, to, number = job
    stop = Stop(number, "Runaway", "feather", None, duration=30.0)
    keys: Keys = stop.keys() | {"diagnosis": [], "supervisor": False, "actuators": drive}
    keys |= {"wind": turbulent(WINDS[2 + number % 5]), "control": {"ipc": ipc}}
    keys["faults"][0]["to"] = to
    trip = first_trip(simulate(Case.model_validate(keys), "builtin"))
    return np.inf if trip is None else trip["at"] - stop.start


def runaways() -> None:
    rows = []
    for drive, ipc in product(DRIVES, (False, True)):
        jobs = product([drive], [ipc], ("fine", "feather"), range(10))
        delays = np.array(in_parallel(_trip_delay, jobs))
        rows.append(
            [drive, ipc, f"{np.median(delays):.2f}", f"{max(delays):.2f}", sum(delays <= 0.5)]
        )
    print_table(["Drive", "IPC", "Median, s", "Longest, s", "Of 20, within 0.5 s"], rows)


def _cycle(job: tuple[str, int]) -> dict[str, int]:
    """Five minutes of production, a grid loss, a restart, a normal stop and another start."""
    drive, number = job
    is_modelled = drive == "modelled"
    commands = [{"kind": "normal_stop", "at": 480}, {"kind": "start", "at": 540}]
    keys = {
        "duration": 660,
        "seed": 101 + number,
        "wind": turbulent((8, 13, 18, 23)[number]) | {"grid_points": 9},
        "actuators": drive,
        "sensors": NOISE,
        "faults": [{"kind": "grid_loss", "start": 330, "end": 340}],
        "diagnosis": DIAGNOSERS
        if is_modelled
        else [{"kind": "likelihood", "learn": 300}, "deviation"],
        "supervisor": {"commands": commands, "restart_delay": 20},
    }
    case = Case.model_validate(keys)
    run = simulate(case, "builtin")
    productions = [change for change in states(run) or [] if change["state"] == "production"]
    return {"starts": len(productions) - 1, **summarise(case, run, "builtin", "")["false_alarms"]}


def quiet() -> None:
    for drive in DRIVES:
        cycles = in_parallel(_cycle, product([drive], range(4)))
        print(drive, {name: sum(cycle[name] for cycle in cycles) for name in cycles[0]})


PARTS: dict[str, Callable[[], None]] = {
    part.__name__: part
    for part in (manoeuvres, runaways, quiet, healthy, balanced, confirmed, delay)
}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or PARTS:
        PARTS[chosen]()
