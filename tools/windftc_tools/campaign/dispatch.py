"""Sends runs to this machine's cores or to a cluster, and keeps each result as it comes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing

from windftc.core.errors import WindftcError
from windftc_discon.build import library_path
from windftc_discon.compiled import expect_steps
from windftc_tools.campaign.cluster import run_on_cluster
from windftc_tools.campaign.local import run_locally, usable_cores
from windftc_tools.campaign.progress import Progress
from windftc_tools.campaign.store import Store
from windftc_tools.campaign.task import Batch, Failure, Run
from windftc_tools.case.schema import Case

MOST_FAILURES_SHOWN = 10


class Dispatcher:
    def __init__(self, cases: Sequence[Case], workers: int | None, scheduler: str | None) -> None:
        if workers is not None and scheduler is not None:
            raise WindftcError("a cluster has its own workers. Give either workers or a scheduler.")
        if workers is not None and workers < 1:
            raise WindftcError(f"a campaign needs at least one worker, not {workers}.")
        if any(case.control.serial for case in cases):
            if scheduler is not None or (workers or 1) > 1:
                cause = "a board serves one run at a time. Use one worker."
                raise WindftcError(f"control.serial: {cause}")
            workers = 1
        self.workers = workers or usable_cores()
        self.scheduler = scheduler
        self.mean_steps = sum(case.steps for case in cases) // max(len(cases), 1)

    def announce(self, store: Store, keys: set[str], total: int, done: int) -> Progress:
        """Say how much is left to do of the runs of the cases with these keys."""
        progress = Progress(total, done)
        where = self.scheduler or f"{self.workers} core{'s' * (self.workers > 1)}"
        progress.say(f"Runs: {total:,}. Finished before: {done:,}. The rest go to {where}.")
        if others := store.other_runs(keys):
            progress.say(f"Of other keys or other code, so kept and left out: {others:,}.")
        return progress

    def run(
        self,
        batches: Iterator[Batch],
        store: Store,
        progress: Progress,
        describe: Callable[[Run], str],
        on_kept: Callable[[Run], None] = lambda _: None,
    ) -> None:
        if progress.done == progress.total:
            return
        if self.scheduler is None:
            library_path()  # a build shows its message here, and a failed one stops the campaign
            expect_steps(self.mean_steps * (progress.total - progress.done))
            outcomes = run_locally(batches, self.workers, store.scratch)
        else:
            outcomes = run_on_cluster(batches, self.scheduler)
        with closing(outcomes):
            for run, result in outcomes:
                store.keep(run, result)
                on_kept(run)
                if isinstance(result, Failure) and progress.failed < MOST_FAILURES_SHOWN:
                    progress.say(f"Failed: {describe(run)}: {result.cause}")
                progress.advance(failed=isinstance(result, Failure))
