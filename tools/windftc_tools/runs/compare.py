"""Sets several laws, cases or finished runs side by side on identical wind and waves."""

import itertools
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from windftc.case.file import CaseFile, dotted
from windftc.case.idle import refuse
from windftc.core.errors import WindftcError
from windftc_tools.case.law_aliases import law_overrides
from windftc_tools.case.loading import read_case, refuse_in_all, shipped_cases
from windftc_tools.case.schema import Case
from windftc_tools.environment.wind import settle_generator
from windftc_tools.formats.outb import Series, read_outb
from windftc_tools.report.tables import Cell, linked_diagnosis_rows
from windftc_tools.report.verdict import Headline, headline
from windftc_tools.runs.runner import check_run_folder
from windftc_tools.scoring import SUMMARY_FORMAT, Summary
from windftc_tools.scoring.metrics import MEASURES

# A fair comparison holds these the same. The ratings are among them, since JP1 counts from them.
SHARED_KEYS = ("turbine", "duration", "seed", "wind", "waves", "ratings")


@dataclass(frozen=True)
class Run:
    label: str
    case: Case
    summary: Summary
    series: Series


def is_run_folder(item: str) -> bool:
    return Path(item, "summary.json").is_file()


def load_run(folder: Path, label: str) -> Run:
    path = folder / "summary.json"
    try:
        summary = json.loads(path.read_bytes())
        if summary["format"] > SUMMARY_FORMAT:
            raise WindftcError(f"{path}: a later release of windftc wrote it. Upgrade this one.")
        for measure in MEASURES.values():
            measure.read(summary)
        headline(summary)
        linked_diagnosis_rows(summary)
    except (ValueError, KeyError, TypeError) as error:
        raise WindftcError(f"{path}: not a whole summary of a run: {error!r}") from None
    case = CaseFile(folder / "case.yaml").validate(Case)  # which runs none of the code it names
    return Run(label, case, summary, read_outb(folder / "timeseries.outb"))


def plan_comparison(
    items: Sequence[str], overrides: Sequence[str], laws: Sequence[str], vary: str | None
) -> dict[str, Run | Case]:
    """Return the finished runs, and the cases that are still to run, by label."""
    if any(map(is_run_folder, items)) and (overrides or laws or vary):
        raise WindftcError("finished runs cannot be changed. Name a case to run it again.")
    stems = [Path(item).stem for item in items]
    planned: dict[str, Run | Case] = {}
    for item, stem in zip(items, stems, strict=True):
        if is_run_folder(item):
            planned[item] = load_run(Path(item), item)
        elif Path(item).is_dir() and item.lower() not in shipped_cases():
            raise WindftcError(f"{item}: this is not the folder of a finished run.")
        else:
            name = stem if stems.count(stem) == 1 else item
            for change, case in plan_variants(item, overrides, laws, vary).items():
                planned[f"{name} {change}".strip() if len(items) > 1 else change or name] = case
    return planned


def plan_variants(
    name: str, overrides: Sequence[str], laws: Sequence[str], vary: str | None
) -> dict[str, Case]:
    """Return a case for each law and each value of `key.path=a,b,c`, by what it changes."""
    schedule = getattr(read_case(name, overrides)[0].control.pitch, "schedule", "demand")
    key, _, values = (vary or "").partition("=")
    if vary and not values:
        raise WindftcError(f"--vary {vary}: write it as key.path=first,second.")
    variants, idle = {}, []
    for law, value in itertools.product(laws or [""], values.split(",")):
        changes = law_overrides(law, schedule) if law else []
        _check_survival(overrides, law, changes, key)
        changes += [f"{key}={value}"] if vary else []
        label = " ".join(filter(None, (law, f"{key.split('.')[-1]}={value}" if vary else "")))
        variants[label], refusals = read_case(name, [*overrides, *changes])
        refuse({path: text for path, text in refusals.items() if dotted(path) == key.lower()})
        idle.append(refusals)
    refuse_in_all(idle)
    return variants


def _check_survival(overrides: Sequence[str], law: str, changes: list[str], varied: str) -> None:
    """Refuse a `--set` that `--law` or `--vary` would undo. The schedule carries over to a law."""
    replacers = {change.partition("=")[0]: f"--law {law}" for change in changes}
    replacers |= {varied.lower(): "--vary"} if varied else {}
    for override in overrides:
        key = override.partition("=")[0].strip().lower()
        for replaced, option in replacers.items():
            is_carried = key == "control.pitch.schedule" and option != "--vary"
            if f"{key}.".startswith(f"{replaced}.") and not is_carried:
                raise WindftcError(
                    f"--set {override}: has no effect, because {option} replaces {replaced}."
                )


def check_comparable(planned: Mapping[str, Run | Case], engine: str) -> None:
    """`engine` is the one that will run the cases."""
    if len(planned) < 2:
        raise WindftcError(
            "there is only one run to compare. Add --law, --vary, or another case or run."
        )
    cases = {label: p.case if isinstance(p, Run) else p for label, p in planned.items()}
    engines = {
        label: p.summary["engine"] if isinstance(p, Run) else engine for label, p in planned.items()
    }
    (first_label, first), *others = ((label, settle_generator(c)) for label, c in cases.items())
    for label, case in others:
        differing = [key for key, value in _shared(case).items() if value != _shared(first)[key]]
        differing += ["engine"] * (engines[label] != engines[first_label])
        if differing:
            raise WindftcError(
                f"{label} and {first_label} differ in {' and '.join(differing)}. A comparison "
                "needs the same engine, turbine, wind, waves and ratings."
            )


def _shared(case: Case) -> dict[str, object]:
    keys = case.model_dump()  # which leaves out those with no effect
    return {key: keys[key] for key in SHARED_KEYS} | {"skip": case.skip}


def places_for(labels: Iterable[str], folder: Path, items: Sequence[str]) -> dict[str, Path]:
    """Return the folder of each new run, once it is sure that none would replace what must stay."""
    places = {label: folder / folder_name(n, label) for n, label in enumerate(labels, start=1)}
    for place in places.values():
        check_run_folder(place)
        if place.resolve() in (Path(item).resolve() for item in items):
            raise WindftcError(
                f"{place}: a new run would replace this one, which is being compared. Choose "
                "another folder with --out."
            )
    return places


def folder_name(number: int, label: str) -> str:
    return f"{number}-{re.sub(r'[^A-Za-z0-9.+=-]+', '_', label)[:60]}"


def comparison_table(runs: Sequence[Run]) -> list[list[str]]:
    """Return a header and a row for each measure. Later runs show their change from the first."""
    rows = [["", *(run.label for run in runs)]]
    for measure in MEASURES.values():
        first, *others = (measure.read(run.summary) for run in runs)
        if any(abs(value) > 0 for value in (first, *others)):
            rows.append([measure.label, _cell(first), *(_cell(value, first) for value in others)])
    if any("MpcFails" in run.summary["stats"] for run in runs):
        counts = (run.summary["stats"].get("MpcFails", {}).get("max") for run in runs)
        rows.append(["Failed MPC solves", *("–" if n is None else f"{n:.0f}" for n in counts)])
    if any(boards := [run.summary.get("board") for run in runs]):
        held = (str(sum(board["held_steps"].values())) if board else "–" for board in boards)
        rows.append(["Steps without the board's answer", *held])
    return rows


def detection_rows(runs: Sequence[Run]) -> list[dict[str, Cell]]:
    """Return a row for each fault, run and diagnoser, with those of one fault together."""
    if not _has_diagnosis(runs):
        return []
    by_fault: dict[tuple[Cell, ...], list[dict[str, Cell]]] = {}
    for run in runs:
        for row in linked_diagnosis_rows(run.summary):
            fault = {column: row.pop(column) for column in ("Fault", "Where", "When")}
            whose = {"Run": Cell(run.label), "Diagnoser": Cell("none")}
            by_fault.setdefault(tuple(fault.values()), []).append(fault | whose | row)
    rows = list(itertools.chain(*by_fault.values()))
    columns = max(rows, key=len, default=())
    return [{column: row.get(column, Cell("–")) for column in columns} for row in rows]


def headlines(runs: Sequence[Run]) -> list[Headline]:
    """Return each run's own verdicts. That no diagnoser ran is left out if it is true of all."""
    return [
        Headline(f"{run.label}: {line.text}", line.is_good)
        for run in runs
        for line in headline(run.summary, _has_diagnosis(runs))
    ]


def _has_diagnosis(runs: Sequence[Run]) -> bool:
    return any(run.summary["false_alarms"] for run in runs)


def _cell(value: float, first: float = 0.0) -> str:
    if math.isnan(value):
        return "–"
    return f"{value:.5g}" + (f" ({value / first - 1:+.0%})" if abs(first) > 0 else "")
