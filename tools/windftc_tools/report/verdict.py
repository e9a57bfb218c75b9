"""Puts a run's diagnosis into words, for the report and the terminal."""

from dataclasses import dataclass
from typing import Any

from windftc.diagnosis.base import LEARNING, LOADS_NOT_SENSED, STATUSES, WAITING
from windftc_tools.report.page import four_figures
from windftc_tools.report.status import WARNINGS, slowing
from windftc_tools.scoring import Summary, limits
from windftc_tools.scoring.status import StatusChange, gave_up_blades


@dataclass(frozen=True)
class Headline:
    text: str
    is_good: bool


def spoken(kind: str) -> str:
    return kind.replace("_", " ")


def headline(summary: Summary, with_diagnosis: bool = True) -> list[Headline]:
    """Return a sentence for each passed limit, diagnoser, stop, MPC that fell back and board.

    None is green if the turbine came to harm.
    """
    lines = _diagnosis_headline(summary) if with_diagnosis else []
    harm = _passed_limits(summary.get("limits", {}))
    if (time := summary.get("motored_at")) is not None:
        text = f"The generator drove the rotor backwards from {time:g} s, so this run is not sound."
        harm.insert(0, text)
    if failures := round(summary["stats"].get("MpcFails", {}).get("max", 0)):
        lines.append(Headline(f"The MPC fell back to GSPI in {counted(failures, 'solve')}.", False))
    if stop := summary.get("safe_stop"):
        lines.append(Headline(f"A safe stop began at {stop['at']:g} s, on {stop['cause']}.", False))
    if states := summary.get("supervisor"):
        lines.append(_supervisor_headline(states))
    if board := summary.get("board"):
        lines.append(_board_headline(board))
    if harm:
        return [Headline(text, False) for text in (*harm, *(line.text for line in lines))]
    return lines


def _passed_limits(peaks: limits.Peaks) -> list[str]:
    lines = []
    for name in limits.exceeded(peaks):
        peak, unit = peaks[name], "rpm" if name == limits.SPEED else "kN·m"
        value, limit = (four_figures(each or 0.0) for each in (peak["peak"], peak["limit"]))
        lines.append(
            f"The {limits.label_of(name)} reached {value} {unit} at {peak['at']:g} s, "
            f"past its limit of {limit} {unit}."
        )
    return lines


def _supervisor_headline(states: list[dict[str, Any]]) -> Headline:
    last = states[-1]
    since = f"from {last['at']:g} s" if len(states) > 1 else "throughout"
    cause = f", on {last['cause']}" if last["cause"] else ""
    is_planned = all(state["cause"] in (None, "command") for state in states)
    return Headline(f"The supervisor's state was {last['state']} {since}{cause}.", is_planned)


def _board_headline(board: dict[str, Any]) -> Headline:
    trip, steps = board["round_trip_ms"], counted(board["steps"], "step")
    text = (
        f"The board missed {counted(board['missed_deadlines'], 'deadline')} of "
        f"{board['deadline_ms']:g} ms in {steps}. Round trip: median {trip['median']:.2f} ms, "
        f"95% {trip['p95']:.2f} ms, 99% {trip['p99']:.2f} ms, longest {trip['max']:.2f} ms."
    )
    if held := {cause: count for cause, count in board["held_steps"].items() if count}:
        causes = ", ".join(f"{count} {spoken(cause)}" for cause, count in held.items())
        text += f" The last demand was held in {counted(sum(held.values()), 'step')}: {causes}."
    if behind := board["steps_behind_clock"]:
        text += (
            f" The simulation was behind the wall clock in {counted(behind, 'step')}, "
            f"by up to {board['largest_lag_ms']:.0f} ms."
        )
    return Headline(text, not held and not behind)


def _diagnosis_headline(summary: Summary) -> list[Headline]:
    occurred = [fault for fault in summary["faults"] if fault["occurred"]]
    if not summary["false_alarms"]:
        text = f"No diagnoser ran, and the run had {counted(len(occurred), 'fault')}."
        return [Headline(text, not occurred)]
    lines = []
    for name, false_alarms in summary["false_alarms"].items():
        wrong = summary["wrong_isolations"][name]
        faults = [fault for fault in occurred if not fault["diagnosis"][name].get("after_stop")]
        scores = [fault["diagnosis"][name] for fault in faults]
        named = [s for s, f in zip(scores, faults, strict=True) if s["isolated_as"] == f["kind"]]
        detected = sum(score["detected_at"] is not None for score in scores)
        found = (
            f"detected {detected} of {counted(len(faults), 'fault')} and correctly named "
            f"{len(named)}"
            if faults
            else "watched a healthy turbine"
        )
        errors = f"{counted(false_alarms, 'false alarm')} and {counted(wrong, 'wrong isolation')}"
        # A summary from before verdicts were followed cannot show that they held.
        held = sum(score.get("held", False) for score in named)
        lapsed = sum(score.get("held") is False for score in named)
        lapses = f" {counted(lapsed, 'verdict')} did not hold." if lapsed else ""
        if late := len(occurred) - len(faults):
            lapses += f" It did not watch {counted(late, 'fault')} of the stopped turbine."
        is_good = held == len(occurred) and false_alarms == wrong == 0
        line = Headline(f"{name} {found}, with {errors}.{lapses}", is_good)
        lines.append(_with_status(line, name, summary.get("status", {}).get(name, []), occurred))
    if joint := summary.get("joint_diagnosis"):
        lines.append(_joint_headline(joint, [fault["occurred"] for fault in summary["faults"]]))
    return lines


def _joint_headline(joint: dict[str, Any], occurred: list[bool]) -> Headline:
    scores = [score for score, has in zip(joint["faults"], occurred, strict=True) if has]
    detected = sum(score["detected_at"] is not None for score in scores)
    found = f"detected {detected} of {counted(len(scores), 'fault')} and " if scores else ""
    blamed = f"the sound {', '.join(joint['blamed'])}" if joint["blamed"] else "no sound component"
    is_good = detected == len(scores) and not joint["blamed"] and not joint["false_alarms"]
    return Headline(f"Joined, the diagnosers {found}blamed {blamed}.", is_good)


def _with_status(
    line: Headline, name: str, changes: list[StatusChange], faults: list[dict[str, Any]]
) -> Headline:
    """Say when a diagnoser did not watch. A time without an alarm is no good news then."""
    if not changes:
        return line
    last, words, is_good = changes[-1], [line.text], line.is_good
    if last["status"] == STATUSES[LEARNING] or gave_up_blades(changes):
        errors = line.text.partition(", with ")[2]
        elsewhere = f" Elsewhere it had {errors}" if gave_up_blades(changes) else ""
        return Headline(f"{name}: {WARNINGS[last['status']]}{elsewhere}", False)
    if changes[0]["status"] == STATUSES[LEARNING]:
        words.append(f"It learnt the first {last['at']:.0f} s as healthy, and did not judge them.")
        if any(fault["start"] < last["at"] - 1 for fault in faults):
            words.append("A fault began in that time, so it may have been learnt.")
            is_good = False
    if changes[0]["status"] == STATUSES[WAITING] and len(changes) > 1:
        words.append(f"It judged the blades from {changes[1]['at']:.0f} s on.")
    if warning := WARNINGS.get(last["status"]):
        words.append(warning)
    # To be blind for a failed sensor that it has named is no failure of the diagnoser's.
    is_excused = last["status"] == STATUSES[LOADS_NOT_SENSED] and bool(faults)
    return Headline(" ".join(words), is_good and (is_excused or not warning))


def diagnosis_rows(summary: Summary) -> list[dict[str, str]]:
    """Return a table with a row for each fault and diagnoser."""
    rows: list[dict[str, str]] = []
    for fault in summary["faults"]:
        start, end = fault["start"], fault["end"]
        about = {
            "Fault": spoken(fault["kind"]),
            "Where": fault["target"],
            "When": f"from {start:g} s" if end is None else f"{start:g}–{end:g} s",
        }
        rows += [
            about | {"Diagnoser": name} | _outcome(score, fault)
            for name, score in fault["diagnosis"].items()
        ] or [about]
    return rows


def _outcome(score: dict[str, Any], fault: dict[str, Any]) -> dict[str, str]:
    cells = dict.fromkeys(("Detected", "Named", "Right for", "Cleared"), "–")
    if not fault["occurred"]:
        return cells | {"Detected": "after the run"}
    if not score["watched"]:
        return cells | {"Detected": "not watched" + ": stopped" * score.get("after_stop", False)}
    if score["detected_at"] is None:
        return cells | {"Detected": "no: alarm already up" if score.get("already_up") else "missed"}
    cells |= {"Detected": _after(score["time_to_detect"]), "Named": _naming(score, fault["kind"])}
    if (share := score.get("share_right")) is not None:
        cells["Right for"] = f"{share:.0%} of its time"
    if (cleared := score.get("cleared")) is not None:
        cells["Cleared"] = _after(score["time_to_clear"]) if cleared else "no"
    return cells


def _naming(score: dict[str, Any], kind: str) -> str:
    name = score["isolated_as"]
    if name == "slow_actuator" and score.get("extra_lag") is not None:
        return f"only as slow: {slowing(score['extra_lag'], score['kinds'])}"
    if remaining := score.get("remaining"):
        return f"undecided: {' or '.join(remaining)}" + " or its sensor" * (len(remaining) == 1)
    if score["isolated_at"] is None:
        return name if name == "unknown" else f"only as {spoken(name)}"
    delay = _after(score["time_to_isolate"])
    if score.get("size") is not None:
        return f"{delay}, sized at {score['size']:.3g} {score['size_unit']}"
    return delay if name == kind else f"wrongly, as {spoken(name)}, {delay}"


def _after(delay: float) -> str:
    return f"after {delay:.{2 if delay < 1 else 1}f} s"


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'s' if number > 1 else ''}"
