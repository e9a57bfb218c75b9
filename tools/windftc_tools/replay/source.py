"""Reads a record's channels in SI, and refuses a file with more than a stray bad cell."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np

from windftc.core.errors import WindftcError
from windftc_tools.arrays import Array
from windftc_tools.formats.logs.opening import open_recordings
from windftc_tools.formats.logs.record import Record, Timed
from windftc_tools.formats.logs.recording import WHOLE_ROW, Flaw
from windftc_tools.replay import rows
from windftc_tools.replay.mapping import ChannelMap, Lack, Source
from windftc_tools.replay.period import Period
from windftc_tools.replay.rows import Tally
from windftc_tools.replay.signals import CHANNELS, MOMENTS, UNYAWED

STRAY_SHARE = 1e-3  # of the rows so far; with more bad ones, the file is not what it seems
NO_READING = (-7999.0, -9999.0, -99999.0)  # what loggers write in place of a reading


class Log:
    """A record, with the place of each channel in each of its files."""

    def __init__(self, paths: Sequence[Path], channel_map: ChannelMap) -> None:
        recordings = open_recordings(paths, channel_map.is_wanted)
        self.record = Record(recordings, channel_map.time_columns)
        self.sources = [
            {name: channel_map.find(name, file.recording) for name in CHANNELS}
            for file in self.record.files
        ]
        self.found: dict[str, tuple[int, Source]] = {}  # in the first file that has it
        for index, sources in enumerate(self.sources):
            self.found = {
                n: (index, s) for n, s in sources.items() if isinstance(s, Source)
            } | self.found
        # A column of another name is a sensor's, and sensors turn with the nacelle.
        as_openfast = {
            name
            for name, (file, source) in self.found.items()
            if channel_map.has_own_name(name, self.record.files[file].recording, source)
        }
        self.turned = {
            name: [part for part in parts if part in as_openfast]
            for name, parts in UNYAWED.items()
            if as_openfast.issuperset(parts[:3])
        }

    def has(self, name: str) -> bool:
        return all(part in self.found for part in self.parts(name))

    def is_there(self, name: str) -> bool:
        """Say whether a channel has a column, though perhaps no clear unit."""
        return any(isinstance(s[name], Source) or s[name].is_there for s in self.sources)  # type: ignore[union-attr]

    def lack(self, name: str) -> Lack | None:
        """Return what is wrong with a channel in the first file in which anything is."""
        lacks = [s for sources in self.sources if isinstance(s := sources[name], Lack)]
        return next((lack for lack in lacks if lack.is_there), lacks[0] if lacks else None)

    def parts(self, name: str) -> list[str]:
        """Name the columns that a channel comes from. It may be turned from other axes."""
        if name in self.turned:
            return self.turned[name]
        if name in self.found or name not in MOMENTS:
            return [name]
        flapwise, edgewise, pitch = (
            f"RootMyb{name[-1]}",
            f"RootMxb{name[-1]}",
            f"PitchMeas{name[-1]}",
        )
        is_flapwise_alone = name.startswith("RootMyc") and edgewise not in self.found
        return [pitch, flapwise] if is_flapwise_alone else [pitch, flapwise, edgewise]

    def where(self, row: Array) -> str:
        return self.record.files[int(row[rows.FILE])].recording.where(row[rows.LINE])

    def read(
        self, names: Sequence[str], needed: Collection[str], period: Period, tally: Tally
    ) -> Iterator[Array]:
        """Yield the rows in `period`. Only the `needed` channels' bad cells can refuse a file."""
        parts = dict.fromkeys(part for name in names for part in self.parts(name))
        chosen = [
            {n: s for n in parts if isinstance(s := each[n], Source)} for each in self.sources
        ]
        columns = [list(dict.fromkeys(s.column for s in each.values())) for each in chosen]
        seen, bad = 0, Counter[tuple[int, int]]()
        for timed in self.record.blocks(columns, period.first_file(self.record)):
            block, sources = timed.block, chosen[timed.file]
            read = dict(zip(columns[timed.file], block.values, strict=True))
            values = {n: self._in_si(n, s, read[s.column], timed) for n, s in sources.items()}
            seen += len(block.numbers)
            spare = set(read) - {s.column for name, s in sources.items() if name in needed}
            for column, flaw in block.flaws.items():
                bad[timed.file, column] += flaw.times
                # A logger that stops leaves one row cut short.
                allowed = max(STRAY_SHARE * seen, column == WHOLE_ROW)
                if column not in spare and bad[timed.file, column] > allowed:
                    raise WindftcError(flaw.first)
                tally.add("broken" if column == WHOLE_ROW else "unread", flaw.times, flaw.first)
            chunk = np.zeros((rows.HEAD + len(names), len(block.numbers)))
            chunk[rows.TIME], chunk[rows.SHOWN] = timed.time, timed.shown
            chunk[rows.FILE], chunk[rows.LINE] = timed.file, block.numbers
            chunk[rows.BREAK] = timed.breaks
            for index, name in enumerate(names):
                chunk[rows.HEAD + index] = self._channel(name, values)
            if period.is_over(chunk):
                return
            if (chunk := period.within(chunk)).size:
                tally.add("read", chunk.shape[1])
                yield chunk

    def _in_si(self, name: str, source: Source, values: Array, timed: Timed) -> Array:
        channel = CHANNELS[name]
        values = np.where(np.isin(values, NO_READING), np.nan, values)
        largest = min(channel.dimension.largest, 1e30) / source.factor
        if (wrong := np.flatnonzero(np.abs(values) > largest)).size:
            recording = self.record.files[timed.file].recording
            cause = (
                f"{recording.where(timed.block.numbers[wrong[0]])}: "
                f"{recording.names[source.column]}: {values[wrong[0]]:g} {source.unit} cannot be "
                f"{channel.meaning}. Is the unit right?"
            )
            timed.block.flaws.setdefault(source.column, Flaw(wrong.size, cause))
            values[wrong] = np.nan
        return values * source.factor

    def _channel(self, name: str, values: dict[str, Array]) -> Array | float:
        """A blade's axes are the rotor's, turned by the pitch, as in ElastoDyn."""
        parts = self.parts(name)
        if not values.keys() >= set(parts):
            return math.nan
        if len(parts) == 1:
            return values[name]
        if name in self.turned:
            x, y, *yaws = (values[part] for part in parts)
            vector = (x + 1j * y) * np.exp(-1j * sum(yaws))
            return np.asarray(vector.real if name == parts[0] else vector.imag)
        pitch, flapwise = values[parts[0]], values[parts[1]]
        edgewise = values[parts[2]] if len(parts) > 2 else 0.0
        if name.startswith("RootMyc"):
            return np.asarray(np.cos(pitch) * flapwise - np.sin(pitch) * edgewise)
        return np.asarray(np.sin(pitch) * flapwise + np.cos(pitch) * edgewise)
