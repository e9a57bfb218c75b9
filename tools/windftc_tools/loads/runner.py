"""Takes a load set from its plan to its report, leaving out the runs that are finished."""

from collections.abc import Sequence
from pathlib import Path

from windftc_tools.campaign.dispatch import Dispatcher
from windftc_tools.campaign.runner import check_decks, finish_runs
from windftc_tools.campaign.store import REPORT, TABLE, Store
from windftc_tools.campaign.task import Run, Software
from windftc_tools.engines import Engine
from windftc_tools.loads.measure import measure_loads
from windftc_tools.loads.outcomes import Outcome, read_outcome
from windftc_tools.loads.plan import Entry, Plan
from windftc_tools.loads.report import render_loads
from windftc_tools.loads.results import ENERGY, EXTREMES, FATIGUE, Findings, LoadResults
from windftc_tools.system.files import write_whole

CONFIRMATIONS = "openfast"  # the folder of their runs, inside the load set's


def run_loads(
    plan: Plan,
    engine: Engine,
    folder: Path | None,
    workers: int | None,
    scheduler: str | None,
    confirm_in: Engine | None = None,
) -> LoadResults:
    cases = [entry.case for entry in plan.entries]
    dispatcher = Dispatcher(cases, workers, scheduler)
    for each in filter(None, (engine, confirm_in)):
        check_decks(plan.path, cases, each)
    folder = folder or Path("runs", f"{plan.path.stem}-loads")
    files = (REPORT, TABLE, EXTREMES, FATIGUE, ENERGY)
    store = Store(folder, Software(engine.name, engine.version), files)
    with store.resumable():
        wanted = [(entry, seed) for entry in plan.entries for seed in entry.seeds]
        outcomes = _finish(wanted, store, dispatcher)
        findings = {
            name: Findings([run for run in outcomes if run.entry.controller == name], plan)
            for name in plan.controllers
        }
        results = LoadResults(plan, folder, store.software, findings)
        if confirm_in:
            _confirm(results, confirm_in, dispatcher)
        results.write_tables()
        write_whole(folder / REPORT, render_loads(results))
    return results


def _confirm(results: LoadResults, engine: Engine, dispatcher: Dispatcher) -> None:
    store = Store(results.folder / CONFIRMATIONS, Software(engine.name, engine.version))
    driving = results.driving_runs()
    with store.opened():
        again = _finish([(run.entry, run.seed) for run in driving], store, dispatcher)
        store.write_manifest(finished=True)
    results.confirmed_by = store.software
    results.confirmations = dict(zip(driving, again, strict=True))


def _finish(
    wanted: Sequence[tuple[Entry, int]], store: Store, dispatcher: Dispatcher
) -> list[Outcome]:
    """Do the runs that the folder lacks, and return all of them."""
    keys = {entry: store.add_case(entry.case) for entry in dict(wanted)}
    labels = {key: f"{entry.controller}: {entry.label}" for entry, key in keys.items()}
    cases = {(keys[entry], seed): entry.case for entry, seed in wanted}
    runs = [
        Run(key, case.model_copy(update={"seed": seed}), store.software, measure_loads)
        for (key, seed), case in cases.items()
    ]
    finish_runs(runs, store, dispatcher, lambda run: f"{labels[run.key]}, seed {run.case.seed}")
    return [read_outcome(store, entry, keys[entry], seed) for entry, seed in wanted]
