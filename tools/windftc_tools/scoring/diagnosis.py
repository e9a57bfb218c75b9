"""Sets a diagnoser's verdicts against the fault schedule. docs/scoring.md defines each figure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windftc.core.signals import BLADES
from windftc.diagnosis.base import HEALTHY, VERDICTS
from windftc.diagnosis.isolation.hydraulic import remaining_kinds
from windftc.diagnosis.settings import EXTRA_LAG, KINDS, PITCH, DiagnoserSettings
from windftc.hardware.fault_settings import FaultSettings, PitchRunawaySettings, StuckBladeSettings
from windftc_tools.formats.outb import Series
from windftc_tools.scoring.components import component_of, has_fault
from windftc_tools.scoring.readings import codes_of, time_at
from windftc_tools.scoring.status import gave_up_blades, status_changes
from windftc_tools.scoring.supervision import in_production

GRACE = 5.0  # s after a fault's end in which its effect may still raise the alarm
# A verdict has held if it stood for this share of the time after it was given, which forgives a
# short lapse, and if its alarm was down this soon after the fault. The second is generous: the
# verdicts of the cases pitch_faults and noisy_faults clear within 10 s.
HELD_SHARE = 0.95
LONGEST_CLEARING = 60.0  # s
# A name at the last moment has held nothing. It must come in the first half of the fault's time,
# or this soon after the fault has reached its full size.
LONGEST_NAMING = 60.0  # s

# Verdicts that are true of several faults. For those they are neither wrong nor the fault's name.
UNSPECIFIC = {
    "slow_actuator": ("high_air_content", "pump_wear", "hydraulic_leakage", "bearing_friction"),
    "imbalance": ("pitch_misalignment", "added_mass", "ice", "erosion"),
    "power_deficit": ("sensor_scaled", "sensor_offset", "sensor_drift"),
}
# A fault at one of these can cause a `power_deficit`, though most are too small to be seen so.
COSTS_POWER = ("all rotor blades", "wind vane", "yaw drive")


@dataclass(frozen=True)
class Change:
    """A new verdict."""

    time: float
    before: str
    after: str

    @property
    def is_name(self) -> bool:
        return self.after not in ("healthy", "unknown", "ambiguous")


@dataclass(frozen=True)
class FaultScore:
    """What became of one fault. The first name that it was given counts, right or wrong."""

    watched: bool
    detected_at: float | None = None
    time_to_detect: float | None = None
    isolated_at: float | None = None
    time_to_isolate: float | None = None
    isolated_as: str | None = None
    already_up: bool = False  # a false or stale alarm, when the fault began
    share_alarmed: float | None = None
    share_unspecific: float | None = None
    share_right: float | None = None
    cleared: bool | None = None
    time_to_clear: float | None = None
    held: bool = False
    extra_lag: float | None = None  # s; the last estimate before the fault began to fade
    kinds: list[str] | None = None  # that this estimate had not ruled out
    size: float | None = None  # the last estimate under its own name, before it began to fade
    size_unit: str | None = None
    remaining: list[str] | None = None  # the places between which the evidence could not decide
    after_stop: bool = False  # it was not watched, because the turbine never produced in its time


@dataclass(frozen=True)
class DiagnoserScore:
    faults: list[FaultScore]
    false_alarms: int
    wrong_isolations: int
    blamed: list[str]  # the sound components that it gave a fault's name
    located: list[float | None]  # each fault's delay until its component had a name, any name


@dataclass(frozen=True)
class History:
    """The verdicts on one place, in a run that ends at `end`."""

    changes: list[Change]
    end: float

    def alarm_raised_before(self, time: float) -> float | None:
        """Return when the alarm was raised that was up just before `time`, if one was."""
        earlier = [change for change in self.changes if change.time < time]
        if not earlier or earlier[-1].after == "healthy":
            return None
        return max(change.time for change in earlier if change.before == "healthy")

    def healthy_after(self, time: float) -> float:
        returns = (c.time for c in self.changes if c.time >= time and c.after == "healthy")
        return next(returns, math.inf)

    def time_with(self, verdicts: set[str], start: float, end: float) -> float:
        untils = [change.time for change in self.changes[1:]] + [self.end]
        return sum(
            max(min(until, end) - max(change.time, start), 0.0)
            for change, until in zip(self.changes, untils, strict=False)
            if change.after in verdicts
        )


def verdict_changes(series: Series, channel: str) -> list[Change]:
    codes = np.append(HEALTHY, codes_of(series, channel))
    return [
        Change(time_at(series, i), VERDICTS[codes[i]], VERDICTS[codes[i + 1]])
        for i in np.flatnonzero(np.diff(codes))
    ]


def score_diagnoser(
    diagnoser: DiagnoserSettings, faults: Sequence[FaultSettings], series: Series
) -> DiagnoserScore:
    groups = [_by_place(fault) for fault in faults]
    parts = [part for group in groups for part in group]
    changes = {
        target: [_as_meant(change, target, parts) for change in verdict_changes(series, channel)]
        for target, channel in diagnoser.verdict_channels().items()
    }
    if gave_up_blades(status_changes(diagnoser, series)):
        changes = {target: found for target, found in changes.items() if target not in PITCH}
    place = {id(part): diagnoser.place_of(part.target, part.verdict) for part in parts}
    false_alarms = wrong_isolations = 0
    accused: list[tuple[float, str]] = []
    for target, history in changes.items():
        for change in history:
            due = _verdicts_due(
                [part for part in parts if target in (part.target, place[id(part)])], change.time
            )
            if change.after == "power_deficit" and _costs_power(parts, change.time):
                continue
            is_false = change.before == "healthy" and not due
            if change.after == "ambiguous":
                remaining = _ambiguous_at(changes, change.time)
                is_false &= not any(
                    part.target in remaining and _is_present(part, change.time, GRACE)
                    for part in parts
                )
            elif change.after == "unknown" and not due:
                accused.append((change.time, target))
            false_alarms += is_false
            wrong_isolations += change.is_name and change.after not in due
            accused += [(change.time, component_of(target, change.after))] * change.is_name
    end = time_at(series, -1)
    scores = [
        _score_fault(
            fault,
            [part for part in parts if part is not fault and place[id(part)] == at],
            History(changes[at], end),
        )
        if (at := place[id(fault)]) is not None and at in changes
        else FaultScore(watched=False)
        for fault, *_ in groups
    ]
    scores = [
        _with_size(_with_slowing(score, fault, diagnoser, series), fault, diagnoser, series)
        for score, (fault, *_) in zip(scores, groups, strict=True)
    ]
    scores = [_with_remaining(*pair, changes) for pair in zip(scores, faults, strict=True)]
    scores = [_unless_stopped(*pair, series) for pair in zip(scores, faults, strict=True)]

    def is_rightly(time: float, component: str, among: Sequence[FaultSettings]) -> bool:
        present = (part for part in among if _is_present(part, time, GRACE))
        return any(has_fault(component, part, place[id(part)]) for part in present)

    accused.sort()
    blamed = dict.fromkeys(name for time, name in accused if not is_rightly(time, name, parts))
    located = [
        next((round(t - group[0].start, 6) for t, c in accused if is_rightly(t, c, group)), None)
        for group in groups
    ]
    return DiagnoserScore(scores, false_alarms, wrong_isolations, list(blamed), located)


def _ambiguous_at(changes: dict[str, list[Change]], time: float) -> list[str]:
    standing = {
        place: next((c.after for c in reversed(history) if c.time <= time), "healthy")
        for place, history in changes.items()
    }
    return [place for place, verdict in standing.items() if verdict == "ambiguous"]


def _with_remaining(
    score: FaultScore, fault: FaultSettings, changes: dict[str, list[Change]]
) -> FaultScore:
    own = [c for c in changes.get(fault.target, []) if _is_present(fault, c.time)]
    if score.isolated_at is not None or not own or own[-1].after != "ambiguous":
        return score
    return replace(score, remaining=_ambiguous_at(changes, own[-1].time))


def _unless_stopped(score: FaultScore, fault: FaultSettings, series: Series) -> FaultScore:
    """A stopped turbine hides most faults. One that it meets again in production is watched."""
    times = series["Time"]
    if not score.watched or score.detected_at is not None or fault.start > times[-1]:
        return score
    first, last = np.searchsorted(times, [fault.start, _end(fault)])
    has_produced = in_production(series)[max(first - 1, 0) : last + 1].any()
    return score if has_produced else FaultScore(watched=False, after_stop=True)


def _with_slowing(
    score: FaultScore, fault: FaultSettings, diagnoser: DiagnoserSettings, series: Series
) -> FaultScore:
    estimates = diagnoser.estimate_channels(fault.target) if score.watched else {}
    if score.detected_at is None or EXTRA_LAG not in estimates:
        return score
    lags, times = series[estimates[EXTRA_LAG][0]], series["Time"]
    rows = np.flatnonzero((lags != 0) & (times >= fault.start) & (times < _end(fault) - fault.ramp))
    if not rows.size:
        return score
    kinds = remaining_kinds(round(series[estimates[KINDS][0]][rows[-1]]))
    return replace(score, extra_lag=round(float(lags[rows[-1]]), 6), kinds=kinds)


def _with_size(
    score: FaultScore, fault: FaultSettings, diagnoser: DiagnoserSettings, series: Series
) -> FaultScore:
    channel = diagnoser.size_channel(fault.target, fault.verdict)
    if channel is None or score.isolated_as != fault.kind:
        return score
    verdicts, times = series[diagnoser.verdict_channels()[fault.target]], series["Time"]
    is_named = np.rint(verdicts) == VERDICTS.index(fault.verdict)
    rows = np.flatnonzero(is_named & (times >= fault.start) & (times < _end(fault) - fault.ramp))
    if not rows.size:
        return score
    return replace(score, size=round(float(series[channel[0]][rows[-1]]), 6), size_unit=channel[1])


def _by_place(fault: FaultSettings) -> Sequence[FaultSettings]:
    """List a fault once for each of its places. It is scored at the first."""
    if isinstance(fault, PitchRunawaySettings) and fault.blade == "all":
        return [fault.model_copy(update={"blade": blade + 1}) for blade in range(BLADES)]
    return fault.parts() or (fault,)


def _as_meant(change: Change, target: str, faults: list[FaultSettings]) -> Change:
    """A blade that runs to an angle to stick there has run away, so either name is right."""
    present = [f for f in faults if f.target == target and _is_present(f, change.time, GRACE)]
    if change.after != "pitch_runaway" or any(f.kind == "pitch_runaway" for f in present):
        return change
    has_run = any(isinstance(f, StuckBladeSettings) and f.angle_deg is not None for f in present)
    return replace(change, after="stuck_blade") if has_run else change


def _score_fault(fault: FaultSettings, rivals: list[FaultSettings], history: History) -> FaultScore:
    """`rivals` are the other faults at the same place."""
    if fault.start > history.end:
        return FaultScore(watched=True)
    own = [c for c in history.changes if c.after != "healthy" and _is_about(fault, rivals, c)]
    already_up = False
    if (raised := history.alarm_raised_before(fault.start)) is not None:
        # A standing alarm earns nothing until it has cleared. If it is rightly up for another
        # fault it cannot clear, and then a new name is the only way to tell of this one.
        is_due = any(
            _is_present(rival, raised, GRACE) and _is_present(rival, fault.start, GRACE)
            for rival in rivals
        )
        cleared_at, already_up = history.healthy_after(fault.start), not is_due
        own = [c for c in own if c.time > cleared_at or (is_due and c.is_name)]
    score = FaultScore(
        True, already_up=already_up, share_alarmed=0.0, share_unspecific=0.0, share_right=0.0
    )
    if not own:
        return score
    score = _with_delays(score, fault, own)
    score = _with_shares(score, fault, history, own[0].time)
    outlasted, cleared = _clearing(fault, rivals, history)
    return replace(
        score,
        cleared=cleared,
        time_to_clear=outlasted if cleared else None,
        held=outlasted <= LONGEST_CLEARING and _name_stood(score, fault, rivals, history),
    )


def _with_delays(score: FaultScore, fault: FaultSettings, own: list[Change]) -> FaultScore:
    detected_at, unspecific = own[0].time, _unspecific(fault)
    score = replace(
        score, detected_at=detected_at, time_to_detect=round(detected_at - fault.start, 6)
    )
    named = next((c for c in own if c.is_name and c.after not in unspecific), None)
    if named is None:
        return replace(score, isolated_as=next((c.after for c in own if c.is_name), "unknown"))
    return replace(
        score,
        isolated_at=named.time,
        time_to_isolate=round(named.time - fault.start, 6),
        isolated_as=_as_kind(named.after, fault),
    )


def _with_shares(
    score: FaultScore, fault: FaultSettings, history: History, detected_at: float
) -> FaultScore:
    end = min(_end(fault), history.end)

    def share(verdicts: set[str]) -> float:
        time = history.time_with(verdicts, detected_at, end)
        return round(time / (end - fault.start), 6) if time else 0.0

    return replace(
        score,
        share_alarmed=share(set(VERDICTS) - {"healthy"}),
        share_unspecific=share(_unspecific(fault)),
        share_right=share({fault.verdict}),
    )


def _clearing(
    fault: FaultSettings, rivals: list[FaultSettings], history: History
) -> tuple[float, bool | None]:
    """Return for how long the alarm was seen to outlast the fault, and whether it came down.

    That can be seen until the run ends, or the place has another fault.
    """
    end = _end(fault)
    until = min([history.end, *(rival.start for rival in rivals if _end(rival) > end)])
    if until <= end:
        return 0.0, None
    alarms = [c for c in history.changes if c.after != "healthy"]
    last = max(c.time for c in alarms if c.time < min(end + GRACE, until) or c is alarms[0])
    down = history.healthy_after(last)
    return round(max(min(down, until) - end, 0.0), 6), down <= until


def _name_stood(
    score: FaultScore, fault: FaultSettings, rivals: list[FaultSettings], history: History
) -> bool:
    """Did the right name stand until the fault began to fade? It may give way to a rival's."""
    if score.isolated_at is None or score.isolated_as != fault.kind:
        return False
    start, end = score.isolated_at, min(_end(fault) - fault.ramp, history.end)
    right = history.time_with({fault.verdict}, start, end) + sum(
        history.time_with({rival.verdict}, max(start, rival.start), min(end, _end(rival) + GRACE))
        for rival in rivals
        if rival.verdict != fault.verdict
    )
    halfway = (fault.start + min(_end(fault), history.end)) / 2
    is_in_time = start <= max(halfway, fault.start + fault.ramp + LONGEST_NAMING)
    return is_in_time and bool(score.share_right) and right >= HELD_SHARE * (end - start)


def _as_kind(verdict: str, fault: FaultSettings) -> str:
    """Return the fault's kind for the right verdict alone, and not if it blames the wrong twin."""
    if verdict == fault.verdict:
        return fault.kind
    return f"first_{verdict}" if verdict == fault.kind else verdict


def _is_about(fault: FaultSettings, rivals: list[FaultSettings], change: Change) -> bool:
    if not _is_present(fault, change.time, GRACE):
        return False
    if change.after == fault.verdict:
        return True
    if change.after in _verdicts_due(rivals, change.time):
        return change.before == "healthy" and change.after in _unspecific(fault)
    # Once the fault has gone, a fault that is present has the better claim.
    return _is_present(fault, change.time) or not any(_is_present(r, change.time) for r in rivals)


def _costs_power(faults: Sequence[FaultSettings], time: float) -> bool:
    return any(f.target in COSTS_POWER and _is_present(f, time, GRACE) for f in faults)


def _end(fault: FaultSettings) -> float:
    return math.inf if fault.end is None else fault.end


def _is_present(fault: FaultSettings, time: float, grace: float = 0.0) -> bool:
    return fault.start <= time < _end(fault) + grace


def _unspecific(fault: FaultSettings) -> set[str]:
    fitting = {verdict for verdict, kinds in UNSPECIFIC.items() if fault.kind in kinds}
    return fitting - {fault.verdict}


def _verdicts_due(faults: Sequence[FaultSettings], time: float) -> set[str]:
    present = [fault for fault in faults if _is_present(fault, time, GRACE)]
    return {verdict for fault in present for verdict in (fault.verdict, *_unspecific(fault))}
