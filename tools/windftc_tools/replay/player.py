"""Feeds a record to a case's diagnosers, a block at a time."""

import contextlib
import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from windftc.assembly import build_bank, nominal_for
from windftc.core.errors import CaseError, WindftcError
from windftc.diagnosis.likelihood.blade import LOOP_SETTLING, SETTLING
from windftc.diagnosis.likelihood.learning import blade as learnt
from windftc.diagnosis.likelihood.settings import LikelihoodSettings
from windftc.diagnosis.playback import INPUTS
from windftc.diagnosis.rotor.settings import RotorSettings
from windftc.diagnosis.settings import PITCH, DiagnoserSettings
from windftc.diagnosis.zonotope.settings import ZonotopeSettings
from windftc.own.settings import OwnDiagnoserSettings
from windftc_tools.arrays import Array
from windftc_tools.case.schema import Case
from windftc_tools.replay.alarms import Alarm, Alarms
from windftc_tools.replay.feed import Feed, NotFinite, Worker
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.own import own_feed
from windftc_tools.replay.period import Period
from windftc_tools.replay.rows import BREAK, SLOT, TIME, Span, Tally, stretches, with_neighbours
from windftc_tools.replay.sampling import Sampling
from windftc_tools.replay.signals import DEMANDS, MOMENTS, PITCHES, TWINS, needs
from windftc_tools.replay.source import Log
from windftc_tools.replay.survey import Survey
from windftc_tools.replay.track import Plan, Track
from windftc_tools.replay.trend import Trend
from windftc_tools.replay.trials import MEMORY, Trials

COMPILED_FROM = 5000  # rows; fewer take less time than the compiled code's process needs to start
LEAST_NEIGHBOURS = 16
NO_LAG = 0.3  # of the data sheet's lag; a pitch that lags less is its demand's copy


class Played(NamedTuple):
    slots: Array
    table: Array  # with a column for each of the player's `channels`
    alarms: list[Alarm]


class Player:
    """Making one reads the record once, and refuses what cannot be replayed. It plays once."""

    def __init__(
        self,
        paths: Sequence[Path],
        case: Case,
        channel_map: ChannelMap,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        self.log = Log(paths, channel_map)
        self.case = case = _suited_to(self.log, case)
        self.record = self.log.record
        duplicated = case.sensors.duplicated
        self.inputs = [name for name in INPUTS if duplicated or name not in TWINS.values()]
        has_own = any(isinstance(each, OwnDiagnoserSettings) for each in case.diagnosis)
        needed = self._needed(has_own)
        wanted = self.inputs if has_own else {*needed, *DEMANDS, *PITCHES, *MOMENTS, "GenTqDem"}
        names = [name for name in self.inputs if name in wanted and self.log.has(name)]
        self.survey = Survey(self.log, names, needed, Period(self.record, start, end), case)
        self.step = self.survey.step
        self.lacks = {name: cause for name in self.inputs if (cause := self._lack(name))}
        self.plans = [self.plan(each) for each in case.diagnosis]
        if not any(plan.needs for plan in self.plans):
            first = case.diagnosis[0]
            raise WindftcError(
                self.lacks[self.lacking(first, next(iter(first.verdict_channels())))[0]]
            )
        self.channels = [
            c for plan in self.plans for c in build_bank(plan.case, plan.step).channels()
        ]
        self.tracks: list[Track] = []
        self.trials: dict[str, Trials] = {}
        self.trend = Trend(case, self.survey.sampling, self.survey.first, self.survey.last)

    @property
    def alarm_fields(self) -> tuple[str, ...]:
        return Alarm._fields if self.record.notation.has_clock else Alarm._fields[:-1]

    def lacking(self, settings: DiagnoserSettings, place: str) -> list[str]:
        names = needs(settings, place, self.case.sensors.duplicated)
        return [name for name in names if name in self.lacks]

    def plan(self, settings: DiagnoserSettings) -> Plan:
        case, sampling = (
            self.case.model_copy(update={"diagnosis": (settings,)}),
            self.survey.sampling,
        )
        inputs = [name for name in self.survey.names if name not in self.lacks]
        if isinstance(settings, OwnDiagnoserSettings):
            places = dict.fromkeys(settings.verdict_channels(), inputs) if inputs else {}
            return Plan(settings, case, Sampling(self.step), inputs, places, 0.0)
        if settings.fits_its_step or (
            isinstance(settings, ZonotopeSettings) and settings.residuals
        ):
            sampling = Sampling(self.step)
        elif sampling.is_coarse:
            try:
                build_bank(case, self.step / sampling.parts)
            except CaseError:  # as interval observers do, it may need shorter steps
                sampling = dataclasses.replace(sampling, longest_step=sampling.longest_step / 2)
        stems = settings.needed_moments or ("RootMyc", "RootMxc") * settings.reads_moments
        inputs = [name for name in inputs if name not in MOMENTS or name[:-1] in stems]
        places = {
            place: needs(settings, place, case.sensors.duplicated)
            + [name for name in inputs if name in MOMENTS and place == f"blade {name[-1]}"]
            for place in settings.watched
            if not self.lacking(settings, place)
        }
        settling = LOOP_SETTLING if case.actuators.position_loop == "measured" else SETTLING
        plan = Plan(settings, sampling.with_margins(case), sampling, inputs, places, settling)
        if isinstance(settings, LikelihoodSettings) and settings.learns:
            settling = max(learnt.SETTLING, learnt.SETTLING_BLOCKS * self.step)
            return plan._replace(settling=settling, learning=settings.learning_time)
        return plan

    def stretches(self) -> Iterator[Span]:
        """Read the record again, in stretches without a break."""
        tally, around = Tally(), max(round(MEMORY / self.step), LEAST_NEIGHBOURS)
        for span in with_neighbours(self.survey.rows(tally), around):
            yield from stretches(span)
        if tally.counts["read"] != self.survey.tally.counts["read"]:
            raise WindftcError(f"{self.record.name}: it changed while it was read.")

    def play(self) -> Iterator[Played]:
        """Run the diagnosers and their trials, and fit the trend."""
        survey, row, alarms = self.survey, 0, Alarms()
        with Worker(survey.rows_on_grid >= COMPILED_FROM) as worker:
            self.tracks = [self.track(plan, worker) for plan in self.plans]
            for track in self.tracks:
                settings = track.plan.settings
                is_ours = not isinstance(settings, OwnDiagnoserSettings)
                if is_ours and set(PITCH) & set(track.plan.needs):
                    self.trials[settings.kind] = Trials(track, survey.rows_on_grid)
            for rows, own in self.stretches():
                usable = {n: v for n, v in survey.columns(rows).items() if n not in self.lacks}
                self.trend.add(rows[TIME], usable, own)
                end = row + own.stop - own.start
                inner = {e - row for each in self.trials.values() for e in each.edges(row, end)}
                edges = [0, *sorted(inner), end - row]
                for first, last in itertools.pairwise(edges):
                    part = Span(rows, slice(own.start + first, own.start + last))
                    yield self._play(part, row + first, alarms)
                row = end

    def track(self, plan: Plan, worker: Worker) -> Track:
        is_own = isinstance(plan.settings, OwnDiagnoserSettings)
        feed = (
            own_feed(plan.case, plan.step, self.lacks)
            if is_own
            else Feed(worker, plan.case, plan.step)
        )
        return Track(plan, feed, self.survey.starts_at_rest())

    def run(self, track: Track, span: Span) -> Array:
        """Return one track's log of a stretch's own rows."""
        rows, own = span
        if not track.plan.needs:
            return np.full((own.stop - own.start, len(track.index)), np.nan)
        if rows[BREAK, own.start]:
            track.cut()
        try:
            return track.play(self.survey.columns(rows), own, int(rows[SLOT, 0]))
        except NotFinite as error:
            raise WindftcError(
                f"{self.log.where(rows[:, own.start + error.row])}: a diagnoser's result is not "
                "finite. Check the values up to here, and their units."
            ) from None

    def _play(self, span: Span, row: int, alarms: Alarms) -> Played:
        rows, own = span

        def when(index: int) -> tuple[float, str]:
            time, shown = self.survey.time_of(rows[:, own.start + index])
            return time, self.written(shown)

        tables = []
        for track in self.tracks:
            kind = track.plan.settings.kind
            if trials := self.trials.get(kind):
                if rows[BREAK, own.start]:
                    trials.cut()
                columns, slot = self.survey.columns(rows), int(rows[SLOT, 0])
                with contextlib.suppress(NotFinite):  # the track says where
                    trials.play(columns, own, slot, row, alarms.standing(kind))
            tables.append(self.run(track, span))
            alarms.add(track, tables[-1], when)
        is_last = row + own.stop - own.start == self.survey.rows_on_grid
        ready = alarms.release() if is_last else alarms.release(rows[TIME, own.stop - 1])
        return Played(rows[SLOT, own], np.hstack(tables), ready)

    def written(self, shown: float) -> str:
        return self.record.notation.written(shown) if self.record.notation.has_clock else ""

    def _needed(self, has_own: bool) -> set[str]:
        """Name the channels of the places that have columns for all of theirs."""
        log, found, first = self.log, set[str](), None
        for settings in self.case.diagnosis:
            if isinstance(settings, OwnDiagnoserSettings):
                continue
            for place in settings.watched:
                names = needs(settings, place, self.case.sensors.duplicated)
                if absent := [name for name in names if not (log.has(name) or log.is_there(name))]:
                    first = first or log.lack(absent[0])
                else:
                    found.update(names)
            if settings.reads_moments:
                found.update(part for n in MOMENTS for part in log.parts(n) if log.is_there(part))
                found.update(name for name in MOMENTS if log.is_there(name))
        for name in sorted(found):
            if (lack := log.lack(name)) and lack.is_there:
                lack.refuse()
        if first and not found and not has_own:
            first.refuse()
        return found

    def _lack(self, name: str) -> str | None:
        """Say why a channel cannot be used, if it cannot."""
        if not self.log.has(name):
            lack = self.log.lack(name)
            return lack.cause if lack else None
        if name in self.survey.names and not self.survey.filled[name]:
            return f"{self.record.name}: the column of {name} is empty."
        if name in DEMANDS and self._is_copied(name, PITCHES[DEMANDS.index(name)]):
            return (
                f"{self.record.name}: the pitch follows BlPitchC{name[-1]} with no lag, so this "
                "output shows no actuator. Turn ElastoDyn's PitchDOF on, or with windftc's library "
                "in the deck replay RUN.windftc.outb."
            )
        return None

    def _is_copied(self, demand: str, pitch: str) -> bool:
        """OpenFAST's BlPitchC has passed any actuator that is in the controller's library."""
        file, source = self.log.found[demand]
        header, start = self.record.files[file].recording.names[source.column], self.survey.start
        if not header.lower().startswith("blpitchc") or pitch not in start:
            return False
        lagging = nominal_for(self.case, self.step).lag * np.diff(start[demand]) / self.step
        off = (start[pitch] - start[demand])[1:]
        return bool(np.nansum(off**2) < NO_LAG**2 * np.nansum(lagging**2))


def _suited_to(log: Log, case: Case) -> Case:
    """Tell `rotor` what the log does not measure. No channel holds the yaw drive's signals."""
    has_moments = all(log.has(name) or log.is_there(name) for name in MOMENTS)
    diagnosis = tuple(
        each.model_copy(
            update={"root_moments": each.root_moments and has_moments, "yaw_drive": False}
        )
        if isinstance(each, RotorSettings)
        else each
        for each in case.diagnosis
    )
    return case.model_copy(update={"diagnosis": diagnosis})


def checkpoints_after(player: Player, settings: DiagnoserSettings) -> Any:
    """Run one diagnoser through the record, and return its `to_checkpoint()`."""
    with Worker(player.survey.rows_on_grid >= COMPILED_FROM) as worker:
        track = player.track(player.plan(settings), worker)
        for span in player.stretches():
            player.run(track, span)
        return track.feed.checkpoints()[0]
