"""Finds each channel's column and unit in a recording, with the help of the user's map."""

import functools
import re
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from pydantic import Field, create_model, model_validator

from windftc.case.file import CaseFile
from windftc.core.errors import WindftcError
from windftc.core.settings import Settings, suggest
from windftc_tools.formats.logs import times, units
from windftc_tools.formats.logs.record import TimeColumns
from windftc_tools.formats.logs.recording import Recording
from windftc_tools.replay.signals import CHANNELS, COLLECTIVE, DEMANDS, RUN_COLUMNS

TIME, DATE = "Time", "Date"
TIME_NAMES = (TIME, "Timestamp", "DateTime", "Date/Time", "Zeit", "Uhrzeit", "Zeitstempel")
DATE_NAMES = (DATE, "Datum")
DIMENSIONS = {TIME: units.TIME, COLLECTIVE: units.PITCH}
DIMENSIONS |= {name: channel.dimension for name, channel in CHANNELS.items()}
MOST_NAMES_SHOWN = 30


class Named(Settings):
    """Where a channel is, as `{column: name, ...}` or as the column's name alone."""

    column: str | None = Field(default=None, min_length=1)

    @model_validator(mode="wrap")
    @classmethod
    def _name_alone(cls, entry: Any, validate: Any) -> Any:
        return validate({"column": entry} if isinstance(entry, str) else entry)


class Entry(Named):
    unit: str | None = None
    mean: bool | None = None  # over the interval that ends at the row's time


class TimeEntry(Named):
    unit: str | None = None
    format: str = ""


class Source(NamedTuple):
    column: int
    unit: str
    factor: float  # to SI
    is_mean: bool


class Lack(NamedTuple):
    """Why a recording does not give a channel. One that is there may still lack a clear unit."""

    cause: str
    is_there: bool

    def refuse(self) -> NoReturn:
        raise WindftcError(self.cause)


class ChannelMap:
    """A channel that the map leaves out is looked for under its own names."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        given = _read_map(path)
        self.time: TimeEntry = given.pop(TIME)
        self.entries: dict[str, Entry] = given
        collective = given.pop(COLLECTIVE)
        for name in DEMANDS:
            if given[name] == Entry():
                given[name] = collective
        self.names = {TIME: TIME_NAMES, DATE: DATE_NAMES}
        self.names |= {name: channel.names for name, channel in CHANNELS.items()}
        self.stated = {
            name: e.column for name, e in (given | {TIME: self.time}).items() if e.column
        }
        self.names |= {name: (column,) for name, column in self.stated.items()}
        self._wanted = {_fold(name) for names in self.names.values() for name in names}

    def is_wanted(self, header: str) -> bool:
        return not self._wanted.isdisjoint(_spellings(header))

    def has_own_name(self, channel: str, recording: Recording, source: Source) -> bool:
        """Say whether the channel's column is called as the channel is."""
        return _fold(channel) in _spellings(recording.names[source.column])

    def time_columns(self, recording: Recording, may_guess: bool = False) -> TimeColumns:
        """With `may_guess`, a file without any of the time's names has it in its first column."""
        found = [self._column(name, recording) for name in (DATE, TIME)]
        for each in found:
            if isinstance(each, Lack) and each.is_there:
                each.refuse()
        columns = list(dict.fromkeys(each for each in found if isinstance(each, int)))
        if not columns and (may_guess or "" in recording.names):  # as pandas names its index
            columns = [recording.names.index("") if "" in recording.names else 0]
        if not columns:
            self._absent(TIME, recording).refuse()
        claims = _claims(self.time.unit, recording, columns[-1])
        factors = {f for unit in claims.values() if (f := units.TIME.factor(unit)) is not None}
        if len(factors) > 1:
            _ambiguous(TIME, recording, columns[-1], claims).refuse()
        return TimeColumns(columns, next(iter(factors), None), self.time.format)

    def find(self, channel: str, recording: Recording) -> Source | Lack:
        column = self._column(channel, recording)
        if isinstance(column, Lack):
            return column
        entry, dimension = self.entries[channel], CHANNELS[channel].dimension
        claims = _claims(entry.unit, recording, column)
        if not any(claims.values()) and is_table_of_run(recording):
            claims["a run's"] = CHANNELS[channel].run_unit
        known = {by: f for by, unit in claims.items() if (f := dimension.factor(unit)) is not None}
        if len(set(known.values())) != 1:
            return _ambiguous(channel, recording, column, claims)
        by, factor = next(iter(known.items()))
        is_mean = column in recording.means if entry.mean is None else entry.mean
        return Source(column, claims[by], factor, is_mean)

    def _column(self, channel: str, recording: Recording) -> int | Lack:
        for name in self.names[channel]:
            key = _fold(name)
            found = [i for i, header in enumerate(recording.names) if key in _spellings(header)]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = f"{found[0] + 1} and {found[1] + 1}"
                cause = f"{recording.name}: columns {numbers} are both called {name}. Rename one."
                return Lack(cause, True)
        if channel in self.stated:
            raise WindftcError(
                f"{self.path}: {channel}: {recording.name} has no column '{name}'. "
                f"{suggest(name, recording.names)[:600]}"
            )
        return self._absent(channel, recording)

    def _absent(self, channel: str, recording: Recording) -> Lack:
        meaning = CHANNELS[channel].meaning if channel in CHANNELS else "the time"
        unit = next(iter(DIMENSIONS.get(channel, units.TIME).units))
        names = ", ".join(header[:40] for header in recording.names[:MOST_NAMES_SHOWN])
        return Lack(
            f"{recording.name}: the diagnosers need {meaning}, and no column is called {channel}. "
            f"Name its column in a map (--map), as in '{channel}: {{column: NAME, unit: {unit}}}'"
            f"{f', or {COLLECTIVE} for all blades' * (channel in DEMANDS)}. The columns are {names}"
            f"{' and more' * (len(recording.names) > MOST_NAMES_SHOWN)}.",
            False,
        )


def has_columns_of_run(recording: Recording) -> bool:
    names = (units.name_and_unit(name)[0] for name in recording.names)
    return "\n".join(RUN_COLUMNS) in "\n".join(names)


def is_table_of_run(recording: Recording) -> bool:
    """pandas leaves the units out when it saves `api.read(run)`, but the columns give it away."""
    return "\n".join(RUN_COLUMNS) in "\n".join(recording.names) and not any(recording.units)


def _claims(stated: str | None, recording: Recording, column: int) -> dict[str, str]:
    return {
        "the map": stated or "",
        "its name": units.name_and_unit(recording.names[column])[1],
        "the file's units": recording.units[column].strip("()[] -"),
    }


def _ambiguous(channel: str, recording: Recording, column: int, claims: dict[str, str]) -> Lack:
    dimension = DIMENSIONS[channel]
    about = f"{recording.name}: the unit of the column '{recording.names[column]}' is ambiguous"
    if known := [f"{unit} by {by}" for by, unit in claims.items() if dimension.factor(unit)]:
        return Lack(f"{about}: it is {' and '.join(known)}. Correct the wrong one.", True)
    stated = next(filter(None, reversed(claims.values())), None)
    cause = f"{stated!r} is not one of" if stated else "the file gives none of"
    return Lack(
        f"{about}: {cause} {', '.join(dimension.units)}. Give it in a map (--map), as in "
        f"'{channel}: {{unit: {next(iter(dimension.units))}}}'.",
        True,
    )


def _read_map(path: Path | None) -> dict[str, Any]:
    kinds = dict.fromkeys(DIMENSIONS, Entry) | {TIME: TimeEntry, DATE: Named}
    if path is None:
        return {name: kind() for name, kind in kinds.items()}
    fields: dict[str, Any] = {name.lower(): (kind, kind()) for name, kind in kinds.items()}
    given = CaseFile(path).validate(create_model("Map", __base__=Settings, **fields))
    entries = {name: getattr(given, name.lower()) for name in kinds}
    for name, dimension in DIMENSIONS.items():
        if (unit := entries[name].unit) is not None and dimension.factor(unit) is None:
            raise WindftcError(
                f"{path}: {name}: unknown unit '{unit}'. Choose from: {', '.join(dimension.units)}."
            )
    time = entries[TIME]
    if time.format and "%" not in time.format and time.format not in times.COUNTS:
        raise WindftcError(
            f"{path}: {TIME}: unknown format '{time.format}'. Give a pattern such as "
            f"'%d/%m/%Y %H:%M:%S.%f', or one of: {', '.join(times.COUNTS)}."
        )
    if time.unit and time.format not in ("", "unix"):
        raise WindftcError(f"{path}: {TIME}: a unit has no effect beside this format. Remove one.")
    if entries[COLLECTIVE] != Entry() and all(entries[name] != Entry() for name in DEMANDS):
        raise WindftcError(f"{path}: {COLLECTIVE} has no effect, since each blade has its own.")
    return entries


def _fold(name: str) -> str:
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", name)).casefold()


@functools.lru_cache(maxsize=4096)
def _spellings(header: str) -> frozenset[str]:
    """A column that is called `Pitch (deg)` answers to `Pitch` too."""
    return frozenset((_fold(header), _fold(units.name_and_unit(header)[0])))
