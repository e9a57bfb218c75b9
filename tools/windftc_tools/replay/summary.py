"""Puts a replay into words: what was read, what was judged, and what could not have been seen."""

import math

from windftc.core.units import DEGREE
from windftc.diagnosis.base import (
    DOES_NOT_FIT,
    STATUSES,
    UNKNOWN,
    VERDICTS,
    WATCHING,
)
from windftc.diagnosis.isolation.hydraulic import remaining_kinds
from windftc.diagnosis.settings import EXTRA_LAG, KINDS
from windftc_discon.compiled import compiled_packages
from windftc_tools.replay.findings import Findings
from windftc_tools.replay.mapping import is_table_of_run
from windftc_tools.replay.player import Player
from windftc_tools.replay.signals import MOMENTS
from windftc_tools.replay.track import Track
from windftc_tools.report.status import TOWER_ALONE, WARNINGS, sized, slowing
from windftc_tools.report.verdict import Headline, counted, spoken

ENOUGH = 0.9  # of the time, that must be judged for an all-clear
MANY_ROWS = 10**6  # which take about as long uncompiled as the library takes to build
SKIPPED = {
    "broken": "Skipped for a wrong count of cells",
    "repeated": "Skipped as repeats of the row before",
    "back": "Skipped since their time had passed, or was out of place",
}


def extent(player: Player) -> str:
    survey, files = player.survey, len(player.record.files)
    first, last = player.written(survey.first_shown), player.written(survey.last_shown)
    ends = (
        f"{first} to {last}"
        if first and not player.record.restarts
        else f"{survey.first:.12g} to {survey.last:.12g} s"
    )
    return (
        f"{survey.tally.counts['read']:,} rows{f' of {files:,} files' * (files > 1)} in steps of "
        f"{survey.step:g} s, from {ends}"
    )


def headline(player: Player, findings: Findings) -> list[Headline]:
    """No alarm is good news only where all was judged, and every trial's fault was seen."""
    lines = []
    for track in player.tracks:
        kind = track.plan.settings.kind
        if not track.plan.needs:
            lines.append(
                Headline(f"{kind} judged nothing. {' '.join(unwatched(player, track))}", False)
            )
            continue
        shares = [track.judged[place] / player.survey.slots for place in track.plan.needs]
        low, high = _percent(min(shares)), _percent(max(shares))
        judged = f"It judged {low if low == high else f'{low} to {high}'} of the time."
        if not max(shares) and track.status == WATCHING:
            judged = "It judged nothing, since no stretch was long enough to settle in."
        if track.status != WATCHING:
            judged += " " + WARNINGS[STATUSES[track.status]]
        elif track.plan.learning:
            judged += f" It learnt the first {track.plan.learning:g} s as healthy."
        raised, lacking = findings.raised[kind], unwatched(player, track)
        sight, saw_all = _sight(player, kind)
        words = [f"{kind} raised {counted(raised, 'alarm')}.", judged, *lacking, *_slowed(track)]
        words += [TOWER_ALONE] * ("rotor" in track.verdicts)
        words += _sized(track)
        words += [sight] * bool(max(shares) and sight and track.status != DOES_NOT_FIT)
        is_good = not raised and not lacking and saw_all and min(shares) >= ENOUGH
        is_good = is_good and track.status == WATCHING
        lines.append(Headline(" ".join(words), is_good))
    return lines


def _slowed(track: Track) -> list[str]:
    """Tell of each blade that is slow at the end."""
    found = []
    for place, column in track.verdicts.items():
        estimates = track.plan.settings.estimate_channels(place)
        if EXTRA_LAG in estimates and track.latest[column] > UNKNOWN:
            lag, kinds = (track.latest[track.index[estimates[k][0]]] for k in (EXTRA_LAG, KINDS))
            if lag > 0:
                found.append(
                    f"At the end {place} has {slowing(lag, remaining_kinds(round(kinds)))}."
                )
    return found


def _sized(track: Track) -> list[str]:
    """Tell of each blade's imbalance at the end."""
    found = []
    for place, column in track.verdicts.items():
        if math.isnan(code := track.latest[column]):
            continue
        if channel := track.plan.settings.size_channel(place, VERDICTS[round(code)]):
            size = sized(VERDICTS[round(code)], track.latest[track.index[channel[0]]], channel[1])
            found.append(f"At the end, {place}: {size}.")
    return found


def was_blind(player: Player) -> bool:
    """Say whether some place was never judged or was given up, or some trial's fault never seen."""
    places = (t.judged[place] for t in player.tracks for place in t.verdicts)
    unseen = any(not t.seen[fault] for t in player.trials.values() for fault in t.tried)
    return not all(places) or unseen or any(t.status == DOES_NOT_FIT for t in player.tracks)


def unwatched(player: Player, track: Track) -> list[str]:
    settings, places = track.plan.settings, dict[str, list[str]]()
    for place in settings.verdict_channels():
        if place not in track.plan.needs:
            places.setdefault(_listed(player.lacking(settings, place)), []).append(place)
    return [f"Not judged for lack of {names}: {_listed(each)}." for names, each in places.items()]


def _sight(player: Player, kind: str) -> tuple[str, bool]:
    if (trials := player.trials.get(kind)) is None:
        return "Which faults it could have seen was not tried.", False
    if not (tried := max(trials.tried.values(), default=0)):
        return "", False
    never = [spoken(fault) for fault in trials.tried if not trials.seen[fault]]
    some = [f"{spoken(f)} in {n} of {tried}" for f, n in trials.seen.items() if n]
    words = []
    if some:
        words.append(
            f"In trials with a fault added to one of these blades, it saw {_listed(some)}."
        )
    if never:
        words.append(f"It could not have seen {_listed(never, 'or')} in this record.")
    return " ".join(words), trials.seen == trials.tried


def notes(player: Player) -> list[str]:
    return [*_rate_notes(player), *_row_notes(player), *_channel_notes(player)]


def speed_hint(player: Player) -> list[str]:
    if player.survey.rows_on_grid < MANY_ROWS or compiled_packages() is not None:
        return []
    return ["The diagnosers run uncompiled. After 'windftc lib' they run several times as fast."]


def _rate_notes(player: Player) -> list[str]:
    survey, found = player.survey, []
    sampling, rate = survey.sampling, f"{1 / survey.step:.4g} Hz"
    if not any(plan.sampling.hold == sampling.hold for plan in player.plans):
        if sampling.is_coarse:
            found.append(f"At {rate}, a fault that lasts only a few rows cannot be seen.")
        return found
    if survey.is_held:
        found.append(
            f"The blades fit a demand that is held for a whole row, so the controller is taken to "
            f"run at {rate}, and not at the case's time_step."
        )
    if sampling.is_coarse:
        found.append(
            f"At {rate} the log has only some of the controller's demands, which come every "
            f"{sampling.hold:g} s by the case's time_step. Those between are interpolated."
        )
    if survey.jitter:
        found.append(f"The stamps jitter by {1e3 * survey.jitter:.2g} ms. The rows count as even.")
    if sampling.totals and (total := sampling.totals["pitch"]) > 1.02 * sampling.noises["pitch"]:
        found.append(
            f"With a margin for what the rows leave unknown, the pitch noise counts as "
            f"{total / DEGREE:.2g}°, and not as {sampling.noises['pitch'] / DEGREE:.2g}°."
        )
    if sampling.hides_names:
        found.append(
            f"{rate} can show that a blade or a sensor is off, but not why, so every alarm is "
            "'unknown'. A slow converter, or a fault of a few seconds, cannot be seen."
        )
    elif sampling.hides_sticking("pitch"):
        found.append("A stuck pitch sensor then shows only once its blade moves.")
    return found


def _row_notes(player: Player) -> list[str]:
    survey, record = player.survey, player.record
    counts, first, found = survey.tally.counts, survey.tally.first, []
    if counts["missing"]:
        found.append(
            f"Missing: {_rows(counts['missing'])} in {_many(counts['gaps'], 'gap')}, the first "
            f"before {first['missing']}."
        )
    for kind, words in SKIPPED.items():
        if counts[kind]:
            found.append(f"{words}: {_rows(counts[kind])}, the first at {first[kind].rstrip('.')}.")
    if counts["unread"]:
        found.append(
            f"Taken as empty: {_many(counts['unread'], 'cell')}, the first at {first['unread']}"
        )
    if counts["bridged"]:
        found.append(
            f"Bridged from their neighbours: {_rows(counts['bridged'])} with missing values."
        )
    empty = {name: survey.rows_on_grid - survey.filled[name] for name in sorted(survey.needed)}
    if empty := {name: n for name, n in empty.items() if n and name in survey.names}:
        found.append(
            f"Left unjudged for missing values: up to {_rows(max(empty.values()))} of "
            f"{_listed(list(empty))}."
        )
    if record.clock_changes:
        changes = _listed([player.written(shown) for shown in record.clock_changes[:4]])
        found.append(f"The clock was changed by an hour before {changes}. The time runs on.")
    if record.restarts:
        found.append(f"The time begins again in {_many(record.restarts, 'file')}, laid end to end.")
    return found


def _channel_notes(player: Player) -> list[str]:
    found = []
    if any(is_table_of_run(file.recording) for file in player.record.files):
        found.append("The file has a run's columns and no units, so a run's units are taken.")
    if any(plan.settings.reads_moments for plan in player.plans):
        found.append(moments(player))
    if any(plan.settings.kind == "rotor" for plan in player.plans):
        found.append("In a replay, rotor does not watch the yaw drive.")
    return found


def moments(player: Player) -> str:
    used = [name for name in MOMENTS if name not in player.lacks]
    if not used:
        return "The log has no root moments, so a drive that yields to its load is not allowed for."
    counts = {len(player.log.parts(name)) for name in used}
    return (
        f"Root moments found: {_listed(used)}."
        + " Some are turned by the pitch from the flapwise and edgewise ones." * (3 in counts)
        + " Without an edgewise moment, only the flapwise one's part is known." * (2 in counts)
    )


def _percent(share: float) -> str:
    return f"{math.floor(1000 * share) / 10:g}%"


def _many(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _rows(count: int) -> str:
    return _many(count, "row")


def _listed(words: list[str], joint: str = "and") -> str:
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)
