"""Takes a campaign from its grid to its report, leaving out the runs that are finished."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from windftc.core.errors import CaseError, notify
from windftc_tools.campaign.channels import check_channels
from windftc_tools.campaign.dispatch import MOST_FAILURES_SHOWN, Dispatcher
from windftc_tools.campaign.grid import Grid, describe
from windftc_tools.campaign.report import render_campaign
from windftc_tools.campaign.store import REPORT, Store
from windftc_tools.campaign.table import Results
from windftc_tools.campaign.task import Batch, Run, Software, wind_of
from windftc_tools.case.schema import Case
from windftc_tools.engines import Engine
from windftc_tools.engines.builtin.deck import open_deck
from windftc_tools.engines.limits import check_benchmark_step
from windftc_tools.engines.openfast import program_for
from windftc_tools.engines.own_deck.mending import mend
from windftc_tools.engines.own_deck.supervision import (
    check_brake_runs,
    check_supervision,
    within_brake_rating,
)
from windftc_tools.system.files import write_whole
from windftc_tools.turbines.own_deck import OwnDeck

# A wind takes about 20 MB, and many would crowd the cache. A campaign with more makes its own.
MOST_CACHED_WINDS = 50


def run_campaign(
    grid: Grid, engine: Engine, folder: Path | None, workers: int | None, scheduler: str | None
) -> Results:
    dispatcher = Dispatcher([point.case for point in grid.points], workers, scheduler)
    folder = folder or Path("runs", f"{grid.path.stem}-campaign")
    check_channels(grid)
    for point in grid.points:
        check_benchmark_step(point.case)
    check_decks(grid.path, [point.case for point in grid.points], engine)
    store = Store(folder, Software(engine.name, engine.version))
    with store.resumable():
        results = Results(grid, store, [store.add_case(point.case) for point in grid.points])
        _run_the_rest(results, dispatcher)
        estimates = results.write_tables()
        for repeat in results.repeats()[:MOST_FAILURES_SHOWN]:
            notify(repeat)
        write_whole(folder / REPORT, render_campaign(results, estimates))
    return results


def check_decks(path: Path, cases: list[Case], engine: Engine) -> None:
    """Refuse a deck here, and not in every run. `path` is the file that names the cases."""
    for case in (case for case in cases if case.has_own_turbine):
        check_supervision(OwnDeck(Path(case.turbine)), case)
    if engine.name != "openfast":
        for case in (case for case in cases if case.has_own_turbine):
            within_brake_rating(open_deck(case), case)
        return
    for turbine, case in {case.turbine: case for case in cases}.items():
        if (version := program_for(case).version) != engine.version:
            raise CaseError(
                f"{path}: a campaign runs in one OpenFAST, here {engine.version}, and "
                f"{turbine} needs {version}. Give that turbine a campaign of its own."
            )
    for case in cases:
        if case.has_own_turbine:
            deck = OwnDeck(Path(case.turbine))
            check_brake_runs(deck, case.duration)
            mend(deck, case)  # these two for their notices, which workers cannot show
            within_brake_rating(deck, case)


def finish_runs(
    runs: Sequence[Run], store: Store, dispatcher: Dispatcher, label: Callable[[Run], str]
) -> None:
    """Do those of the runs that the folder lacks, wind by wind."""
    by_wind: dict[object, list[Run]] = defaultdict(list)
    for run in runs:
        if not store.summary_path(run.key, run.case.seed).exists():
            by_wind[wind_of(run.case)].append(run)
    winds = {(wind_of(run.case), run.case.seed) for run in runs}
    batches = (Batch(each, len(winds) <= MOST_CACHED_WINDS) for each in by_wind.values())
    done = len(runs) - sum(map(len, by_wind.values()))
    progress = dispatcher.announce(store, {run.key for run in runs}, len(runs), done)
    dispatcher.run(batches, store, progress, label)


def _run_the_rest(results: Results, dispatcher: Dispatcher) -> None:
    grid, store = results.grid, results.store
    points = dict(zip(results.keys, grid.points, strict=True))
    done = sum(
        store.summary_path(key, seed).exists() for key in results.keys for seed in grid.seeds
    )
    progress = dispatcher.announce(store, set(results.keys), grid.runs, done)
    untried = {key for key in results.keys if results.first_summary(key) is None}

    def check_channels_once(run: Run) -> None:
        if untried == {run.key}:  # a deck or a library tells its channels only by running
            results.check_channels()
        untried.discard(run.key)

    def which(run: Run) -> str:
        return describe((*grid.axes, "seed"), (*points[run.key].labels, str(run.case.seed)))

    batches = _batches({key: point.case for key, point in points.items()}, results)
    dispatcher.run(batches, store, progress, which, check_channels_once)


def _batches(cases: dict[str, Case], results: Results) -> Iterator[Batch]:
    """Yield the runs that are not finished, seed by seed and wind by wind."""
    store, seeds = results.store, results.grid.seeds
    by_wind: dict[object, list[str]] = defaultdict(list)
    for key, case in cases.items():
        by_wind[wind_of(case)].append(key)
    caches_wind = len(by_wind) * len(seeds) <= MOST_CACHED_WINDS
    for seed in seeds:
        for keys in by_wind.values():
            runs = [
                Run(key, cases[key].model_copy(update={"seed": seed}), store.software)
                for key in keys
                if not store.summary_path(key, seed).exists()
            ]
            if runs:
                yield Batch(runs, caches_wind)
