"""Scores a finished run. This is the one place where verdicts meet the fault schedule."""

from dataclasses import asdict
from typing import Any

from windftc import __version__
from windftc.diagnosis.joint_settings import joint_of
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.scoring import limits, performance, supervision
from windftc_tools.scoring.board import link_statistics
from windftc_tools.scoring.diagnosis import DiagnoserScore, score_diagnoser
from windftc_tools.scoring.heading import mean_heading, turned_to
from windftc_tools.scoring.status import status_changes

SUMMARY_FORMAT = 1

Summary = dict[str, Any]


def score_diagnosis(case: Case, series: Series) -> dict[str, DiagnoserScore]:
    return {d.kind: score_diagnoser(d, case.faults, series) for d in case.diagnosis}


def score_joint(case: Case, series: Series) -> DiagnoserScore | None:
    """Score the verdicts on which the controller acted, where several diagnosers were joined."""
    joint = joint_of(case.diagnosis)
    return None if joint is None else score_diagnoser(joint, case.faults, series)


def summarise(case: Case, series: Series, engine: str, engine_version: str) -> Summary:
    """Return the contents of summary.json."""
    settled = series.since(case.skip)
    heading = mean_heading(settled)
    settled = turned_to(settled, heading)
    scores = score_diagnosis(case, series)
    faults = [
        {
            "kind": fault.kind,
            "target": fault.target,
            "blade": getattr(fault, "blade", None),
            "start": fault.start,
            "end": fault.end,
            "occurred": bool(fault.start <= series["Time"][-1]),
            "diagnosis": {name: asdict(score.faults[index]) for name, score in scores.items()},
        }
        for index, fault in enumerate(case.faults)
    ]
    return {
        "format": SUMMARY_FORMAT,
        "engine": engine,
        "engine_version": engine_version,
        "windftc_version": __version__,
        "scored_from": case.skip,
        "scored_heading_deg": heading,
        "faults": faults,
        "false_alarms": {name: score.false_alarms for name, score in scores.items()},
        "wrong_isolations": {name: score.wrong_isolations for name, score in scores.items()},
        "joint_diagnosis": asdict(joint) if (joint := score_joint(case, series)) else None,
        "status": {d.kind: status_changes(d, series) for d in case.diagnosis},
        "safe_stop": supervision.first_trip(series),
        "supervisor": supervision.states(series),
        "motored_at": performance.motored_at(series, case.ratings),
        "limits": limits.peaks(case, series),
        "board": link_statistics(case, series),
        "indices": performance.indices(settled, case.ratings),
        "damage_equivalent_loads": performance.fatigue_loads(settled),
        "pitch_travel_deg": performance.pitch_travel(settled),
        "stats": performance.statistics(settled),
        "units": series.units,
    }
