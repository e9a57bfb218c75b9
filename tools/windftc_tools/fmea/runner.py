"""Takes a matrix from its plan to its report, leaving out the runs that are finished."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from windftc.core.errors import WindftcError
from windftc_tools.campaign.dispatch import Dispatcher
from windftc_tools.campaign.runner import check_decks, finish_runs
from windftc_tools.campaign.store import REPORT, TABLE, Store
from windftc_tools.campaign.table import damaged
from windftc_tools.campaign.task import Run, Software
from windftc_tools.engines import Engine, choose_engine
from windftc_tools.engines.limits import check_benchmark_step
from windftc_tools.fmea.measure import KEYS, measure_effects
from windftc_tools.fmea.plan import Plan, Trial, openfast_obstacle
from windftc_tools.fmea.report import render_fmea
from windftc_tools.fmea.results import CONFIRMED, SUMMARY, FmeaResults, Matrix
from windftc_tools.fmea.rows import Row, added, describe_fault, effects, severity
from windftc_tools.report.verdict import counted
from windftc_tools.scoring import Summary
from windftc_tools.system.files import write_whole

CONFIRMATIONS = "openfast"  # the folder of their runs, inside the matrix's
MOST_CONFIRMED = 10


def run_fmea(
    plan: Plan,
    folder: Path | None,
    workers: int | None,
    scheduler: str | None,
    confirm: bool = False,
) -> FmeaResults:
    engine, cases = plan.engine, [trial.case for trial in plan.trials]
    dispatcher = Dispatcher(cases, workers, scheduler)
    openfast = _engine_to_confirm(plan, engine) if confirm else None
    check_benchmark_step(plan.case)
    # A deck is mended for a fault that moves one blade, and that has a notice.
    samples = {any(fault.moves_blade for fault in case.faults): case for case in cases}
    for each in filter(None, (engine, openfast)):
        check_decks(plan.path, list(samples.values()), each)
    folder = folder or Path("runs", f"{plan.path.stem}-fmea")
    modes = {mode.label for trial in plan.trials for mode in trial.modes}
    print(
        f"Faults: {len(modes):,}, in {counted(len(cases), 'row')}. "
        f"Left out, as the report explains: {len(plan.left_out)}.",
        file=sys.stderr,
    )
    store = Store(
        folder, Software(engine.name, engine.version), (REPORT, TABLE, SUMMARY, CONFIRMED)
    )
    with store.resumable():
        results = FmeaResults(plan, folder, _finish(plan.trials, store, dispatcher))
        if openfast:
            _confirm(results, openfast, dispatcher)
        results.write_tables()
        write_whole(folder / REPORT, render_fmea(results))
    return results


def _engine_to_confirm(plan: Plan, engine: Engine) -> Engine:
    if engine.name == "openfast":
        raise WindftcError("--confirm: every run is in OpenFAST already. Use '--engine builtin'.")
    if "openfast" not in plan.case.traits.engines:
        raise WindftcError(f"--confirm: the {plan.case.turbine} turbine does not run in OpenFAST.")
    if all(reasons := [openfast_obstacle(trial.case) for trial in plan.trials]):
        raise WindftcError(f"--confirm: no row can be repeated, since {reasons[0]}")
    return choose_engine("openfast", plan.case)


def _confirm(results: FmeaResults, engine: Engine, dispatcher: Dispatcher) -> None:
    worst: list[Trial] = []
    for trial in results.matrix.rows:
        if len(worst) < MOST_CONFIRMED:
            (results.unconfirmed if openfast_obstacle(trial.case) else worst).append(trial)
    store = Store(results.folder / CONFIRMATIONS, Software(engine.name, engine.version))
    with store.opened():
        results.confirmed = _finish(worst, store, dispatcher)
        store.write_manifest(finished=True)


def _finish(trials: Sequence[Trial], store: Store, dispatcher: Dispatcher) -> Matrix:
    """Do the runs that the folder lacks, and return the rows."""
    keys: dict[int, str] = {}  # by the identity of a case, which many trials may share
    runs: dict[str, tuple[str, Run]] = {}
    for trial in trials:
        for label, case in trial.cases.items():
            if id(case) not in keys:
                key = keys[id(case)] = store.add_case(case)
                runs.setdefault(key, (label, Run(key, case, store.software, measure_effects)))
    finish_runs([run for _, run in runs.values()], store, dispatcher, lambda run: runs[run.key][0])
    rows = {
        trial: _row(trial, [keys[id(case)] for case in trial.cases.values()], store)
        for trial in trials
    }
    failures = {
        label: store.log_path(key, run.case.seed)
        for key, (label, run) in runs.items()
        if not store.summary_path(key, run.case.seed).exists()
    }
    return Matrix(
        store.software, dict(sorted(rows.items(), key=lambda r: severity(r[1]))), failures
    )


def _row(trial: Trial, keys: list[str], store: Store) -> Row:
    """A row has failed if its own run or its healthy twin has. The others leave empty cells."""
    row = describe_fault(trial) | {"engine": store.software.engine}
    row |= dict(zip(("case", "bare_case", "healthy_case"), keys, strict=False))
    paths = [store.summary_path(key, trial.case.seed) for key in keys]
    run, bare, healthy, collective = map(_read, paths)
    if run and healthy:
        row |= effects(trial.case.faults[0].start, run, healthy)
        if bare and collective:
            row |= added(run, bare, healthy, collective)
    return row


def _read(path: Path) -> Summary | None:
    if not path.exists():
        return None
    try:
        summary = json.loads(path.read_bytes())
        return {key: summary[key] for key in KEYS}
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(path, error) from None
