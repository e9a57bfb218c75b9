"""A campaign's folder, which keeps every finished run. docs/campaigns.md shows its layout."""

import csv
import hashlib
import itertools
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from windftc.core.errors import WindftcError
from windftc_tools.campaign.sources import file_digest
from windftc_tools.campaign.task import Failure, Run, Software
from windftc_tools.case.schema import Case
from windftc_tools.scoring import Summary
from windftc_tools.system.files import PARTIAL, write_whole

FOLDER_FORMAT = 1
MANIFEST, LOCK = "campaign.json", "campaign.lock"
TABLE, INTERVALS, REPORT = "table.csv", "intervals.csv", "report.html"
RESULTS = (REPORT, INTERVALS, TABLE)
EARLIER = "earlier"


class Store:
    def __init__(
        self, folder: Path, software: Software, results: tuple[str, ...] = RESULTS
    ) -> None:
        self.folder = folder
        self.software = software
        self.results = results
        self.scratch = folder.absolute() / "scratch"

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Take the folder for this campaign alone, and mark it as unfinished."""
        self._check_format()
        self.folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.folder / LOCK)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise WindftcError(f"{self.folder}: another campaign is running here.") from None
        try:
            self.write_manifest(finished=False)
            self._set_results_aside()
            shutil.rmtree(self.scratch, ignore_errors=True)  # a killed campaign leaves it
            self.scratch.mkdir(exist_ok=True)
            yield
        finally:
            shutil.rmtree(self.scratch, ignore_errors=True)
            lock.release()

    @contextmanager
    def resumable(self) -> Iterator[None]:
        """Open the folder, and mark it as finished if the work ends well."""
        with self.opened():
            try:
                yield
            except BaseException as error:
                kept = f"Finished runs are kept in {self.folder}."
                error.add_note(f"{kept} Start it again to resume.")
                raise
            self.write_manifest(finished=True)

    def write_manifest(self, finished: bool) -> None:
        manifest = {"format": FOLDER_FORMAT, "finished": finished} | asdict(self.software)
        write_whole(self.folder / MANIFEST, json.dumps(manifest, indent=1) + "\n")

    def add_case(self, case: Case) -> str:
        """Return the key under which a case's runs are kept. It changes with all that they do."""
        keys = case.model_dump(mode="json", exclude={"seed", "description"})
        identity = json.dumps([_with_contents(keys), asdict(self.software)], sort_keys=True)
        key = hashlib.sha256(identity.encode()).hexdigest()[:12]
        self.case_path(key).parent.mkdir(parents=True, exist_ok=True)
        case.save(self.scratch / "case.yaml")
        (self.scratch / "case.yaml").replace(self.case_path(key))
        return key

    def case_path(self, key: str) -> Path:
        return self.folder / "cases" / key / "case.yaml"

    def summary_path(self, key: str, seed: int) -> Path:
        return self.case_path(key).with_name(f"seed-{seed}.json")

    def log_path(self, key: str, seed: int) -> Path:
        return self.summary_path(key, seed).with_suffix(".log")

    def keep(self, run: Run, result: Summary | Failure) -> None:
        log = self.log_path(run.key, run.case.seed)
        if isinstance(result, Failure):
            write_whole(log, f"{result.cause}\n\n{result.log}")
        else:
            write_whole(self.summary_path(run.key, run.case.seed), json.dumps(result) + "\n")
            log.unlink(missing_ok=True)

    def other_runs(self, keys: set[str]) -> int:
        """Count the finished runs of cases, or of code, that the campaign no longer has."""
        return sum(path.parent.name not in keys for path in self.folder.glob("cases/*/seed-*.json"))

    def _set_results_aside(self) -> None:
        """They replace those in earlier/, unless that table has runs which theirs lacks."""
        results = [name for name in self.results if (self.folder / name).exists()]
        earlier = self.folder / EARLIER
        if results and _runs_in(earlier / TABLE) - _runs_in(self.folder / TABLE):
            places = (self.folder / f"{EARLIER}-{number}" for number in itertools.count(1))
            earlier.rename(next(place for place in places if not place.exists()))
        for name in results:
            earlier.mkdir(exist_ok=True)
            (self.folder / name).replace(earlier / name)

    def _check_format(self) -> None:
        path = self.folder / MANIFEST
        if not path.exists():
            ours = {self.folder / LOCK, *self.folder.glob(f"{MANIFEST}*{PARTIAL}")}
            if self.folder.is_dir() and set(self.folder.iterdir()) - ours:
                raise WindftcError(
                    f"{self.folder}: this folder holds files, and no campaign. Choose another."
                )
            return
        try:
            manifest = json.loads(path.read_bytes())
            is_later = manifest["format"] > FOLDER_FORMAT
            is_ours = is_later or "windftc_version" in manifest
        except (ValueError, KeyError, TypeError):
            is_ours = False
        if not is_ours:
            raise WindftcError(f"{path}: this is not the record of a campaign's folder.")
        if is_later:
            raise WindftcError(f"{path}: a later release of windftc wrote it. Upgrade this one.")


def _runs_in(table: Path) -> set[tuple[str | None, str | None]]:
    if not table.is_file():
        return set()
    with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return {(row.get("case"), row.get("seed")) for row in csv.DictReader(file)}


def _with_contents(value: Any) -> Any:
    """Let each file that a case names, as `path` or as `path:name`, stand for its contents."""
    if isinstance(value, dict):
        return {key: _with_contents(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_contents(item) for item in value]
    if isinstance(value, str) and os.path.isabs(value):
        for path in (value, value.rpartition(":")[0]):
            if os.path.isfile(path):
                return [file_digest(path), value.removeprefix(path)]
    return value
