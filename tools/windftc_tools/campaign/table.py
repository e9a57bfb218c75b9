"""A campaign's tidy table, with a row for each measure of each run, and its intervals."""

import json
import math
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from windftc.core.errors import WindftcError
from windftc_tools.campaign.channels import require_channels
from windftc_tools.campaign.grid import Grid, Point, describe
from windftc_tools.campaign.intervals import COUNT, YES_OR_NO, Interval, interval
from windftc_tools.campaign.store import INTERVALS, TABLE, Store
from windftc_tools.scoring import Summary, limits
from windftc_tools.scoring.metrics import MEASURES
from windftc_tools.system.files import csv_file


class Quantity(NamedTuple):
    """What a value is a value of. The first two are empty where they do not apply."""

    diagnoser: str
    fault: str
    measure: str
    unit: str


FAILED = Quantity("", "", "failed", YES_OR_NO)
STOPPED = Quantity("", "", "safe_stop", YES_OR_NO)
PAST_LIMIT = Quantity("", "", "past_limit", YES_OR_NO)
BOARD_HELD = Quantity("", "", "board_held", "steps")
# What became of a verdict, with its unit. A run has those that apply to it.
FOLLOWED = {"share_right": "share", "held": YES_OR_NO, "cleared": YES_OR_NO, "time_to_clear": "s"}
WATCHING = "watching"  # the status at a run's end; without it, no alarm means little
Estimates = dict[Quantity, Interval]


@dataclass(frozen=True)
class Results:
    """A campaign whose every run has finished or failed. Its rows stay on the disk."""

    grid: Grid
    store: Store
    keys: list[str]  # of the grid's points

    @property
    def columns(self) -> list[str]:
        return [*self.grid.axes, "case", "seed", *Quantity._fields, "value"]

    def rows(self) -> Iterator[tuple[object, ...]]:
        for point, key in zip(self.grid.points, self.keys, strict=True):
            for seed, quantity, value in self._values(key):
                yield *point.labels, key, seed, *quantity, value

    def failures(self) -> Iterator[tuple[Point, int, Path]]:
        """Yield each failed run's point, seed and log."""
        for point, key in zip(self.grid.points, self.keys, strict=True):
            for seed in self.grid.seeds:
                if not self.store.summary_path(key, seed).exists():
                    yield point, seed, self.store.log_path(key, seed)

    def runs_past_limits(self) -> int:
        values = (each for key in self.keys for each in self._values(key))
        return sum(bool(value) for _, quantity, value in values if quantity == PAST_LIMIT)

    def write_tables(self) -> list[Estimates]:
        """Write both tables, and return the intervals of each point."""
        folder, estimates = self.store.folder, list[Estimates]()
        header = [*self.grid.axes, "case", *Quantity._fields, *Interval._fields]
        with (
            csv_file(folder / TABLE, self.columns) as add_row,
            csv_file(folder / INTERVALS, header) as add_interval,
        ):
            for point, key in zip(self.grid.points, self.keys, strict=True):
                samples: dict[Quantity, array[float]] = defaultdict(lambda: array("d"))
                for seed, quantity, value in self._values(key):
                    add_row((*point.labels, key, seed, *quantity, value))
                    samples[quantity].append(value)
                estimates.append({q: interval(values, q.unit) for q, values in samples.items()})
                for quantity, estimate in estimates[-1].items():
                    add_interval((*point.labels, key, *quantity, *estimate))
            self.check_channels()
        return estimates

    def _values(self, key: str) -> Iterator[tuple[int, Quantity, float]]:
        for seed in self.grid.seeds:
            path = self.store.summary_path(key, seed)
            yield seed, FAILED, float(not path.exists())
            if path.exists():
                try:
                    values = list(measure(json.loads(path.read_bytes()), self.grid.channels))
                except (ValueError, KeyError, TypeError) as error:
                    raise damaged(path, error) from None
                yield from ((seed, quantity, float(value)) for quantity, value in values)

    def first_summary(self, key: str) -> Path | None:
        paths = (self.store.summary_path(key, seed) for seed in self.grid.seeds)
        return next(filter(Path.exists, paths), None)

    def check_channels(self) -> None:
        paths = filter(None, map(self.first_summary, self.keys if self.grid.channels else ()))
        if known := {name for path in paths for name in _statistics(path)}:
            require_channels(self.grid, known)

    def repeats(self) -> list[str]:
        """Tell of seeds and points that gave the very same run, judged by the first two seeds."""
        found, first_with = [], dict[int, str]()
        for point, key in zip(self.grid.points, self.keys, strict=True):
            paths = [self.store.summary_path(key, seed) for seed in self.grid.seeds[:2]]
            if not all(map(Path.exists, paths)):
                continue
            runs = tuple(json.dumps(_statistics(path)) for path in paths)
            name = describe(self.grid.axes, point.labels) or "the case"
            if len(set(runs)) < len(runs):
                found.append(f"The seed changes nothing in {name}, so its intervals mean nothing.")
            if (twin := first_with.setdefault(hash(runs), name)) != name:
                found.append(f"'{twin}' and '{name}' gave the same run.")
        return found


def _statistics(path: Path) -> dict[str, object]:
    try:
        return dict(json.loads(path.read_bytes())["stats"])
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(path, error) from None


def damaged(path: Path, error: Exception) -> WindftcError:
    return WindftcError(
        f"{path}: this run's summary is damaged: {error!r}. Delete the file, and start the "
        "campaign again."
    )


def measure(summary: Summary, channels: Sequence[str]) -> Iterator[tuple[Quantity, float]]:
    """Yield what a run's summary holds of each measure."""
    yield from _diagnosis(summary)
    if "SafeStop" in summary["stats"]:
        yield STOPPED, summary["safe_stop"] is not None
    if "limits" in summary:
        yield PAST_LIMIT, bool(limits.exceeded(summary["limits"]))
    if board := summary.get("board"):
        yield BOARD_HELD, sum(board["held_steps"].values())
    for name, figure in MEASURES.items():
        if not math.isnan(value := figure.read(summary)):
            yield Quantity("", "", name, figure.label.rpartition(", ")[2]), value
    wanted = {name.lower() for name in channels}
    for name, statistics in summary["stats"].items():
        if name.lower() in wanted:
            for statistic, value in statistics.items():
                yield Quantity("", "", f"{name}.{statistic}", summary["units"][name]), value


def _diagnosis(summary: Summary) -> Iterator[tuple[Quantity, float]]:
    for diagnoser in summary["false_alarms"]:
        for name in ("false_alarms", "wrong_isolations"):
            yield Quantity(diagnoser, "", name, COUNT), summary[name][diagnoser]
        if "status" in summary:
            last = [change["status"] for change in summary["status"][diagnoser][-1:]]
            yield Quantity(diagnoser, "", WATCHING, YES_OR_NO), last in ([], [WATCHING])
        for number, fault in enumerate(summary["faults"], start=1):
            score = fault["diagnosis"][diagnoser]
            if not (fault["occurred"] and score["watched"]):
                continue
            label = f"{number}: {fault['kind']}, {fault['target']}"
            detected = score["detected_at"] is not None
            isolated = score["isolated_as"] == fault["kind"]
            yield Quantity(diagnoser, label, "detected", YES_OR_NO), detected
            yield Quantity(diagnoser, label, "isolated", YES_OR_NO), isolated
            for name, happened in (("time_to_detect", detected), ("time_to_isolate", isolated)):
                if happened:
                    yield Quantity(diagnoser, label, name, "s"), score[name]
            for name, unit in FOLLOWED.items():
                if score.get(name) is not None:
                    yield Quantity(diagnoser, label, name, unit), score[name]
